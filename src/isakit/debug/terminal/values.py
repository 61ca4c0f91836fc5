"""Commands that show values: expressions, memory, registers and variables."""

from isakit.debug.formats import FORMATS
from isakit.debug.terminal.commands import Group, whole_number
from isakit.debug.terminal.printing import printed, split_format
from isakit.debug.terminal.screen import PLACE, WIDTH
from isakit.debug.terminal.shell import Shell
from isakit.debug.terms import word_of
from isakit.errors import printable, refuse

VALUES = Group[Shell]("Values")
EXPRESSIONS = """\
An expression has C's operators, on signed 64-bit numbers, and these operands:
  42  0x2a  $2A  0b101  'a'  numbers
  NAME  $NAME  pc            a variable, register, label or constant; $ insists on the register
  [ADDRESS]  *ADDRESS        the word at an address
  LABEL[N]                   word N of the array at a label
  cell[N]  code[N]           one cell of the memory, or of the memory that holds the program
  STACK[N]  len(STACK)       a slot from the bottom, or with -1 the top; the depth
  signed(X)  &X              an unsigned register or word, read signed; the address of X
  PLACE@N                    N words from a place in memory on, for `print` and `display`"""
MOST_EXAMINED = 1 << 16


@VALUES.command("print EXPRESSION", "p", "show a value; p/x, /d, /u, /t and /c pick the format", EXPRESSIONS)
def show_value(shell: Shell, text: str) -> None:
    shell.screen.say(printed(shell.debugger, shell.screen, text))


@VALUES.command("display [EXPRESSION]", "", "show a value at every stop; display/i shows the instruction")
def display(shell: Shell, text: str) -> None:
    if text:
        printed(shell.debugger, shell.screen, text)
        shell.displays[max(shell.displays, default=0) + 1] = text
    shell.show_displays()


@VALUES.command("undisplay [NUMBER]", "", "stop showing this one, or all")
def undisplay(shell: Shell, text: str) -> None:
    if not text:
        shell.displays.clear()
    elif shell.displays.pop(whole_number(text, "a display's number"), None) is None:
        raise refuse(f"there is no display {text}")


@VALUES.command(
    "x ADDRESS",
    "",
    "show memory; x/16xb ADDRESS is 16 cells in hexadecimal",
    "After the / come a count, a format and a unit, each of which may be left out.\n"
    "Formats: d signed, u unsigned, x hexadecimal, t binary, c character, s string, i instruction.\n"
    "Units: w word, b cell. Enter shows what follows.",
)
def examine(shell: Shell, text: str) -> str:
    given, letters, expression = split_format(text, "".join(FORMATS) + "siwb")
    debugger, count = shell.debugger, int(given or 8)
    if not 1 <= count <= MOST_EXAMINED:
        raise refuse(f"the count is 1 to {MOST_EXAMINED:,}")
    if "i" in letters:
        position = debugger.vm.inspector.position if expression.lower() in ("pc", "$pc") else None
        following = list_instructions(
            shell, debugger.points.locate(f"*{expression}")[0] if position is None else position, 0, count
        )
        return f"x/{given}{letters} {following}"
    address = debugger.evaluate(expression)
    debugger.evaluate(f"cell[{address}]")
    address %= debugger.vm.memory.size
    end = show_string(shell, address) if "s" in letters else show_words(shell, address, count, letters)
    return f"x/{given}{letters} {end}"


def list_instructions(shell: Shell, position: int, before: int, after: int) -> str:
    """Gives the address that follows."""
    listing = shell.debugger.views.disassembly(position, before, after)
    if not listing:
        raise refuse(f"there is no code at address {shell.debugger.code.address_text(position)}")
    shell.screen.show_instructions(listing)
    return shell.debugger.code.address_text(listing[-1].next_position)


def show_words(shell: Shell, address: int, count: int, letters: str) -> int:
    views, screen = shell.debugger.views, shell.screen
    by_cell = "b" in letters or ("c" in letters and "w" not in letters)
    size = 1 if by_cell else word_of(shell.debugger.program.description)[0]
    words = views.words(address, count, size)
    letter = next((letter for letter in letters if letter in FORMATS), None)
    texts = [FORMATS[letter](word.value, word.bits) if letter else str(word.value) for word in words]
    width = max(map(len, texts), default=1)
    columns = next(columns for columns in (8, 4, 2, 1) if columns * (width + 2) <= WIDTH - 24 or columns == 1)
    starts = [address_with_label(shell, word.address or 0) + ":" for word in words[::columns]]
    cells = [
        screen.marked(f"{text:>{width + 1}}", word.is_changed)
        for word, text in zip(words, texts, strict=True)
    ]
    margin = max(map(len, starts), default=0)
    for row, start in enumerate(starts):
        screen.say(screen.paint(f"{start:<{margin}}", PLACE) + "".join(cells[row * columns :][:columns]))
    return address + len(words) * size


def show_string(shell: Shell, address: int) -> int:
    memory = shell.debugger.program.description.memory
    cells = [cell % (1 << memory.bits) for cell in shell.debugger.vm.memory[address : address + 4 * WIDTH]]
    length = cells.index(0) if 0 in cells else len(cells)
    text = b"".join(cell.to_bytes(8).lstrip(b"\0") for cell in cells[:length]).decode(errors="replace")
    shell.screen.say(f'{address_with_label(shell, address)}: "{printable(text)}"' + "..." * (0 not in cells))
    return address + min(length + 1, len(cells))


def address_with_label(shell: Shell, address: int) -> str:
    name = shell.debugger.code.data_name(address)
    text = shell.debugger.vm.program.description.memory.address_text(address)
    return f"{text} <{printable(name)}>" if name else text


@VALUES.command("registers", "regs", "show the registers and stacks")
def registers(shell: Shell, text: str) -> None:
    views, screen = shell.debugger.views, shell.screen
    screen.show_readings(views.registers())
    screen.say(*(f"{group.name} = {screen.slots(group)}" for group in views.stacks()))


@VALUES.command("locals", "", "show the variables of a compiled program")
def variables(shell: Shell, text: str) -> None:
    if readings := shell.debugger.views.variables():
        shell.screen.show_readings(readings)
    else:
        shell.screen.say("there are no variables here")
