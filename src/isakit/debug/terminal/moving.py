"""Commands that move through the run."""

from isakit.debug.terminal.commands import LOCATIONS, Group, whole_number
from isakit.debug.terminal.shell import Shell

MOVING = Group[Shell]("Moving")
RELOADING = (
    "A program whose files have changed is read again. Breakpoints and typed input stay; edits do not."
)


def add_step(name: str, alias: str, summary: str, *, over: bool, by_line: bool, backward: bool) -> None:
    @MOVING.command(f"{name} [N]", alias, summary, repeats=True)
    def step(shell: Shell, text: str) -> None:
        motion = shell.motions.step_over if over else shell.motions.step
        shell.move(motion(whole_number(text or "1", "a count"), backward=backward, by_line=by_line))


add_step("step", "s", "do one line, into calls", over=False, by_line=True, backward=False)
add_step("next", "n", "do one line, over calls", over=True, by_line=True, backward=False)
add_step("stepi", "si", "do one instruction", over=False, by_line=False, backward=False)
add_step("nexti", "ni", "do one instruction, over calls", over=True, by_line=False, backward=False)


@MOVING.command("finish", "fin out", "run until the open call returns", repeats=True)
def finish(shell: Shell, text: str) -> None:
    shell.move(shell.motions.step_out())


@MOVING.command("continue", "c", "run until something stops it; Ctrl-C does", repeats=True)
def resume(shell: Shell, text: str) -> None:
    shell.move(shell.motions.resume())


@MOVING.command("until LOCATION", "u advance", "run to a location", LOCATIONS, repeats=True)
def until(shell: Shell, text: str) -> None:
    shell.move(shell.motions.run_to(text))


@MOVING.command("run", "r", "go to step 0 and continue; input and edits are replayed", RELOADING)
def run(shell: Shell, text: str) -> None:
    shell.screen.say(*shell.debugger.reload())
    shell.debugger.go_to(0)
    shell.move(shell.motions.begin())


@MOVING.command("start", "", "go back to the first line", RELOADING)
def start(shell: Shell, text: str) -> None:
    shell.screen.say(*shell.debugger.reload())
    shell.move(shell.motions.rewind())


add_step("reverse-step", "rs", "undo one line", over=False, by_line=True, backward=True)
add_step("reverse-next", "rn", "undo one line, over calls", over=True, by_line=True, backward=True)
add_step("reverse-stepi", "rsi back", "undo one instruction", over=False, by_line=False, backward=True)
add_step("reverse-nexti", "rni", "undo one instruction, over calls", over=True, by_line=False, backward=True)


@MOVING.command("reverse-finish", "rf", "go back to before the open call", repeats=True)
def reverse_finish(shell: Shell, text: str) -> None:
    shell.move(shell.motions.step_out(backward=True))


@MOVING.command("reverse-continue", "rc", "run backwards until something stops it", repeats=True)
def reverse_continue(shell: Shell, text: str) -> None:
    shell.move(shell.motions.resume(backward=True))


@MOVING.command("goto STEP", "g", "go to a step, behind or ahead", "`goto end` goes to the furthest so far.")
def goto(shell: Shell, text: str) -> None:
    step = shell.debugger.vm.inspector.furthest if text == "end" else whole_number(text, "a step's number")
    shell.move(shell.motions.go_to(step))
