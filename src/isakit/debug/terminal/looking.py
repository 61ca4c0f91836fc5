"""Commands that show where the run stands, and how it got there."""

import re

from isakit.debug.terminal.commands import Group, pick, whole_number
from isakit.debug.terminal.printing import printed
from isakit.debug.terminal.screen import PLACE, WIDTH
from isakit.debug.terminal.shell import Shell
from isakit.debug.terminal.values import list_instructions
from isakit.debug.views import Frame
from isakit.errors import printable, refuse
from isakit.files.writing import Outputs

LOOKING = Group[Shell]("Looking")
SUBJECTS = {
    "args": "locals",
    "breakpoints": "breakpoints",
    "display": "display",
    "frame": "frame",
    "line": "frame",
    "locals": "locals",
    "registers": "registers",
    "stack": "backtrace",
    "watchpoints": "breakpoints",
}
LINES = re.compile(r"(?:(.+):)?([0-9]{1,9})(?:\s*,\s*([0-9]{1,9}))?")
LINES_LISTED, FRAMES_LISTED = 11, 30


def show_frame(shell: Shell, number: int, frame: Frame) -> None:
    place = shell.screen.paint(shell.debugger.code.describe(frame.position), PLACE)
    source = f": {printable(' '.join(frame.line.text.split())[:WIDTH])}" if frame.line else ""
    shell.screen.say(f"#{number:<2} {place}{source}")


@LOOKING.command("backtrace [N]", "bt where", "show the open calls, innermost first")
def backtrace(shell: Shell, text: str) -> None:
    frames = shell.debugger.views.frames(max(whole_number(text, "a count"), 1) if text else FRAMES_LISTED)
    for number, frame in enumerate(frames):
        show_frame(shell, number, frame)
    if hidden := shell.debugger.vm.inspector.depth + 1 - len(frames):
        shell.screen.say(f"({hidden:,} more)")


def select_frame(shell: Shell, number: int) -> None:
    shell.debugger.select_frame(number)
    if number:
        show_frame(shell, number, shell.debugger.views.frames(number + 1)[-1])
    else:
        shell.screen.show_place()
    shell.screen.show_variables()


@LOOKING.command("frame [N]", "f", "show where the run stands, or look at call N of the backtrace")
def frame(shell: Shell, text: str) -> None:
    select_frame(shell, whole_number(text, "a frame's number") if text else shell.debugger.focus.frame)


@LOOKING.command("up [N]", "", "look at the caller, and its variables", repeats=True)
def up(shell: Shell, text: str) -> None:
    select_frame(shell, shell.debugger.focus.frame + whole_number(text or "1", "a count"))


@LOOKING.command("down [N]", "", "look at the call that it made", repeats=True)
def down(shell: Shell, text: str) -> None:
    select_frame(shell, shell.debugger.focus.frame - whole_number(text or "1", "a count"))


@LOOKING.command("info SUBJECT", "i", "gdb's spelling: info registers, breakpoints, locals")
def info(shell: Shell, text: str) -> None:
    if text.split()[0] in ("r", "reg", "registers") and (names := text.split()[1:]):
        shell.screen.say(*[printed(shell.debugger, shell.screen, name) for name in names])
    else:
        shell.execute(SUBJECTS[pick(text, list(SUBJECTS), "subject")])


@LOOKING.command(
    "list [LOCATION]", "l", "show the source around here, or a location", "`list 10,20` shows those lines."
)
def list_source(shell: Shell, text: str) -> str | None:
    debugger, code = shell.debugger, shell.debugger.code
    if numbered := LINES.fullmatch(text):
        file, number = code.find_file(numbered[1]), int(numbered[2])
        if numbered[3]:
            return list_lines(shell, file, number, int(numbered[3]))
    elif line := code.lines.get(debugger.points.locate(text)[0]) if text else debugger.line:
        file, number = line.file, line.number
    else:
        return disassemble(shell, text)
    first = max(number - LINES_LISTED // 2, 1)
    return list_lines(shell, file, first, first + LINES_LISTED - 1)


def list_lines(shell: Shell, file: str, first: int, last: int) -> str:
    length = len(shell.debugger.code.source_lines(file))
    if not 1 <= first <= min(last, length):
        raise refuse(f"{printable(file)} has the lines 1 to {length}")
    shell.screen.show_source(file, range(first, min(last, length) + 1))
    return f"list {file}:{last + 1},{last + LINES_LISTED}"


@LOOKING.command("disassemble [LOCATION]", "disas", "show the instructions that are in memory now")
def disassemble(shell: Shell, text: str) -> str:
    position = shell.debugger.points.locate(text)[0] if text else shell.debugger.vm.inspector.position
    before = 0 if text else LINES_LISTED // 2
    return f"disassemble *{list_instructions(shell, position, before, LINES_LISTED - before)}"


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


@LOOKING.command("dump", "", "show the dump that the machine ends a run with")
def dump(shell: Shell, text: str) -> None:
    machine = shell.debugger.program.description
    if machine.final_report is None:
        raise refuse(f"{machine.name} has no dump; `registers` and `x` show its state")
    shell.screen.say(*shell.debugger.vm.inspector.evaluate(machine.final_report).splitlines())


@LOOKING.command("screenshot FILE", "", "write the machine's screen as a PNG file")
def screenshot(shell: Shell, text: str) -> None:
    Outputs(shell.debugger.program.files).write({text: shell.debugger.vm.screenshot()})
