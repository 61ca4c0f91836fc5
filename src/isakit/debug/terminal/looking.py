"""Commands that show the paused machine."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from isakit.debug.formats import FORMATS, in_full
from isakit.debug.terminal.commands import Group, pick, whole_number
from isakit.debug.terminal.screen import PLACE, WIDTH
from isakit.debug.terms import word_of
from isakit.errors import printable, refuse

if TYPE_CHECKING:
    from isakit.debug.terminal.shell import Shell

LOOKING = Group("Looking")
EXPRESSIONS = """\
An expression has C's operators, on signed 64-bit numbers, and these operands:
  42  0x2a  0b101  'a'       numbers
  NAME  $NAME  pc            a variable, register, label or constant; $ insists on the register
  [ADDRESS]  *ADDRESS        the word at an address
  LABEL[N]                   word N of the array at a label
  cell[N]  code[N]           one cell of the memory, or of the memory that holds the program
  STACK[N]  len(STACK)       a slot from the bottom, or with -1 the top; the depth
  signed(X)  &X              an unsigned register or word, read signed; the address of X"""
SUBJECTS = {
    "args": "locals",
    "breakpoints": "breakpoints",
    "frame": "frame",
    "locals": "locals",
    "registers": "registers",
    "stack": "backtrace",
    "watchpoints": "breakpoints",
}
LINES_LISTED, MOST_EXAMINED = 11, 1 << 16


def split_format(text: str, letters: str) -> tuple[str, str, str]:
    """`/8x table` has the count 8, the letters x and the expression."""
    match = re.fullmatch(r"(?:/([0-9]{0,9})(\S*)\s*)?(.*)", text, re.DOTALL)
    assert match
    count, given, expression = match.groups("")
    if wrong := set(given) - set(letters):
        raise refuse(f"`{printable(min(wrong))}` is no format; there are {', '.join(letters)}")
    return count, given, expression


def printed(shell: Shell, text: str) -> str:
    _, letters, expression = split_format(text, "".join(FORMATS))
    debugger, name = shell.debugger, printable(expression)
    for group in debugger.views.stacks():
        if group.name == expression:
            return f"{name} = {shell.screen.slots(group)}"
    value, bits = debugger.evaluate(expression), debugger.term(expression).bits
    if letters:
        return f"{name} = {FORMATS[letters[-1]](value, bits)}"
    held = debugger.views.word(value) if debugger.code.labels_data(expression, value) else None
    return f"{name} = {in_full(value, bits)}" + (f"; [{name}] = {held.value}" if held else "")


@LOOKING.command("print EXPRESSION", "p", "show a value; p/x, /d, /u, /t and /c pick the format", EXPRESSIONS)
def show_value(shell: Shell, text: str) -> None:
    shell.screen.say(printed(shell, text))


@LOOKING.command("display [EXPRESSION]", "", "show a value at every stop", "`undisplay` ends them all.")
def display(shell: Shell, text: str) -> None:
    if text:
        printed(shell, text)
        shell.displays.append(text)
    shell.show_displays()


@LOOKING.command("undisplay", "", "stop doing so")
def undisplay(shell: Shell, text: str) -> None:
    shell.displays.clear()


@LOOKING.command(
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
    address %= len(debugger.vm.memory)
    end = show_string(shell, address) if "s" in letters else show_words(shell, address, count, letters)
    return f"x/{given}{letters} {end}"


def show_words(shell: Shell, address: int, count: int, letters: str) -> int:
    views, screen = shell.debugger.views, shell.screen
    size = (
        1
        if "b" in letters or ("c" in letters and "w" not in letters)
        else word_of(shell.debugger.program.description)[0]
    )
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
    return f"{address} <{printable(name)}>" if name else str(address)


@LOOKING.command("registers", "regs", "show the registers and stacks")
def registers(shell: Shell, text: str) -> None:
    views, screen = shell.debugger.views, shell.screen
    screen.show_readings(views.registers())
    screen.say(*(f"{group.name} = {screen.slots(group)}" for group in views.stacks()))


@LOOKING.command("locals", "", "show the variables of a compiled program")
def variables(shell: Shell, text: str) -> None:
    if readings := shell.debugger.views.variables():
        shell.screen.show_readings(readings)
    else:
        shell.screen.say("there are no variables here")


@LOOKING.command("backtrace [N]", "bt where", "show the open calls, innermost first")
def backtrace(shell: Shell, text: str) -> None:
    debugger = shell.debugger
    frames = debugger.views.frames(max(whole_number(text or "30", "a count"), 1))
    for index, frame in enumerate(frames):
        source = f": {printable(' '.join(frame.line.text.split())[:WIDTH])}" if frame.line else ""
        shell.screen.say(
            f"#{index:<2} {shell.screen.paint(debugger.code.describe(frame.position), PLACE)}{source}"
        )
    if hidden := debugger.vm.inspector.depth + 1 - len(frames):
        shell.screen.say(f"({hidden:,} more)")


@LOOKING.command("frame", "f", "show where the run stands")
def frame(shell: Shell, text: str) -> None:
    shell.screen.show_place()


@LOOKING.command("info SUBJECT", "i", "gdb's spelling: info registers, breakpoints, locals")
def info(shell: Shell, text: str) -> None:
    if text.split()[0] in ("r", "reg", "registers") and (names := text.split()[1:]):
        shell.screen.say(*[printed(shell, name) for name in names])
    else:
        shell.execute(SUBJECTS[pick(text, list(SUBJECTS), "subject")])


@LOOKING.command("list [LOCATION]", "l", "show the source around here, or a location")
def list_source(shell: Shell, text: str) -> str | None:
    debugger, code = shell.debugger, shell.debugger.code
    if numbered := re.fullmatch(r"(?:(.+):)?([0-9]{1,9})", text):
        file, middle = code.find_file(numbered[1]), int(numbered[2])
    elif line := code.lines.get(debugger.points.locate(text)[0]) if text else debugger.line:
        file, middle = line.file, line.number
    else:
        return disassemble(shell, text)
    first, length = max(middle - LINES_LISTED // 2, 1), len(code.source_lines(file))
    if first > length:
        raise refuse(f"{printable(file)} has only {length} lines")
    shell.screen.show_source(file, range(first, min(first + LINES_LISTED, length + 1)))
    return f"list {file}:{first + LINES_LISTED + LINES_LISTED // 2}"


@LOOKING.command("disassemble [LOCATION]", "disas", "show the instructions that are in memory now")
def disassemble(shell: Shell, text: str) -> str:
    position = shell.debugger.points.locate(text)[0] if text else shell.debugger.vm.inspector.position
    before = 0 if text else LINES_LISTED // 2
    return f"disassemble *{list_instructions(shell, position, before, LINES_LISTED - before)}"


def list_instructions(shell: Shell, position: int, before: int, after: int) -> str:
    """Gives the address that follows."""
    listing = shell.debugger.views.disassembly(position, before, after)
    if not listing:
        raise refuse(f"there is no code at address {shell.debugger.code.address_text(position)}")
    shell.screen.show_instructions(listing)
    return shell.debugger.code.address_text(listing[-1].next_position)


@LOOKING.command(
    "who TARGET", "", "find who last wrote a cell or register, without moving", "A TARGET is as for `watch`."
)
def who(shell: Shell, text: str) -> None:
    write = shell.debugger.last_write(text)
    if write is None:
        shell.screen.say(f"no instruction has written to {printable(text)}")
        return
    place = shell.screen.paint(shell.debugger.code.describe(write.position), PLACE)
    shell.screen.say(
        f"{printable(text)} went from {write.old} to {write.new} at step {write.step:,}, {place}"
    )
    if write.line:
        shell.screen.show_source(write.line.file, [write.line.number])


@LOOKING.command("profile [N]", "", "show the N busiest labels and lines up to this step")
def profile(shell: Shell, text: str) -> None:
    rows = whole_number(text or "10", "a count")
    shell.screen.say(*shell.debugger.profile().text(rows).splitlines())


@LOOKING.command("output", "", "show all that the program has written up to this step")
def output(shell: Shell, text: str) -> None:
    shell.screen.write(shell.debugger.vm.output)
    shell.screen.end_line()


@LOOKING.command("screenshot FILE", "", "write the machine's screen as a PNG file")
def screenshot(shell: Shell, text: str) -> None:
    from isakit.files import write_file

    write_file(text, shell.debugger.vm.screenshot())
