"""`isakit run`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from isakit.checks import RUNS_OFF_END
from isakit.cli import streams
from isakit.cli.frame import INTERRUPTED, add_machine_option, count, count_in, new_parser
from isakit.errors import Error, printable, refuse
from isakit.files.source import Source
from isakit.loading import load_source
from isakit.program import Program
from isakit.running.vm import ENGINES, VM, Stop

if TYPE_CHECKING:
    from isakit.files.writing import Outputs

EXIT_CODES = {"halt": 0, "fault": 1, "limit": 3, "break": 4, "interrupted": INTERRUPTED}
# How often a program with a screen is asked whether it has begun to show frames.
WATCH_SECONDS = 0.05
TEXT_OPTIONS = {"-m": "machine", "--input": "input", "--state": "state", "--screenshot": "screenshot"}


class Options:
    file: str
    machine: str | None = None
    input: str | None = None
    engine = "auto"
    max_steps: int | None = None
    memory: int | None = None
    trace = profile = realtime = quiet = exit_code = False
    state: str | None = None
    screenshot: str | None = None


def parse_plainly(arguments: list[str]) -> Options | None:
    """The usual calls spare themselves argparse, which takes a third as long as starting Python."""
    options, files, words = Options(), [], iter(arguments)
    for word in words:
        if word == "--quiet":
            options.quiet = True
        elif word in TEXT_OPTIONS and not (text := next(words, "-")).startswith("-"):
            setattr(options, TEXT_OPTIONS[word], text)
        elif word == "--max-steps" and (steps := count_in(next(words, ""))) is not None:
            options.max_steps = steps
        elif word.startswith("-"):
            return None
        else:
            files.append(word)
    if len(files) != 1:
        return None
    options.file = files[0]
    return options


def parse(arguments: list[str]) -> Options:
    parser = new_parser(
        "isakit run",
        "Run a program. It reads standard input, and only its own output goes to standard output.\n"
        "Exit codes: 0 halt, 1 fault, 2 bad file or call, 3 step limit, 4 break, 130 Ctrl-C.",
        "isakit run examples/fml/sunset.asm --screenshot sunset.png",
    )
    parser.add_argument("file", metavar="FILE", help="a source or an image")
    add_machine_option(parser)
    parser.add_argument("--input", metavar="FILE", help="the program's input, in place of standard input")
    parser.add_argument("--engine", choices=ENGINES, help="auto goes native when that pays")
    parser.add_argument("--max-steps", type=count, metavar="N", help="stop after this many steps")
    parser.add_argument("--memory", type=count, metavar="N", help="cells of memory, such as 4096, 64K or 4G")
    parser.add_argument("--trace", action="store_true", help="show each step, and what it changed")
    parser.add_argument("--profile", action="store_true", help="show the steps by label and by line")
    parser.add_argument("--realtime", action="store_true", help="use the real clock, and wait where asked to")
    parser.add_argument("--quiet", action="store_true", help="show no reports or notices")
    parser.add_argument("--exit-code", action="store_true", help="exit with the code that the program gives")
    parser.add_argument("--state", metavar="F.json", help="write the final state, however the run ends")
    parser.add_argument("--screenshot", metavar="F.png", help="write the screen, however the run ends")
    return parser.parse_args(arguments, Options())


def main(arguments: list[str]) -> int:
    options = parse_plainly(arguments) or parse(arguments)
    try:
        program = load_source(Source.read(options.file), options.machine, is_checked=not options.quiet)
    except KeyboardInterrupt:
        streams.note("interrupted before the first step")
        raise
    if options.screenshot and program.description.display is None:
        raise refuse(f"{program.description.name} has no screen for --screenshot")
    outputs = claim_outputs(program, options)
    vm = new_vm(program, options)
    # The run itself says so, if it does go past the end.
    program.warnings = [warning for warning in program.warnings if warning.name != RUNS_OFF_END]
    for notice in () if options.quiet else program.notices:
        streams.note(notice)
    try:
        stop = run(vm, options)
    except KeyboardInterrupt:
        stop = Stop("interrupted")
        streams.write_if_file(vm.output)
    except OSError:  # such as a closed pipe
        save(vm, Stop("interrupted"), options, outputs)
        raise
    if stop.reason in ("fault", "interrupted") or (stop.reason != "halt" and not options.quiet):
        streams.note(stop.message or where_it_stopped(vm, stop))
    if options.profile:
        from isakit.debug.profile import profile_text

        streams.write_report(profile_text(vm))
    save(vm, stop, options, outputs)
    if options.exit_code and stop.exit_code is not None:
        return stop.exit_code % 256
    return EXIT_CODES[stop.reason]


def claim_outputs(program: Program, options: Options) -> Outputs | None:
    if not (options.state or options.screenshot):
        return None
    from isakit.files.writing import Outputs

    outputs = Outputs([*program.files, *filter(None, [options.input])])
    for path in filter(None, (options.state, options.screenshot)):
        outputs.claim(path)
    return outputs


def new_vm(program: Program, options: Options) -> VM:
    # In real time a program may look for input, and go on if there is none yet.
    typed = streams.read_input_if_any if options.realtime and not options.trace else streams.read_input
    read = typed if options.input is None else streams.reader_of(options.input)
    try:
        return VM(
            program,
            read,
            "step" if options.trace else options.engine,
            options.memory,
            realtime=options.realtime,
            on_output=streams.write_output,
            on_report=None if options.quiet else streams.write_report,
            on_batch=None if options.quiet else streams.write_batch,
            on_warning=None if options.quiet else lambda text: streams.note(f"warning: {text}"),
            profile=options.profile,
        )
    except Error as error:
        raise Error(f"{printable(options.file)}: {error}") from None


def run(vm: VM, options: Options) -> Stop:
    def steps_left() -> int | None:
        return None if options.max_steps is None else options.max_steps - vm.steps

    def go_on(seconds: float | None = None) -> Stop:
        while (stop := vm.run(steps_left(), max_seconds=seconds)).reason == "input":
            streams.wait_for_input()
        return stop

    if options.trace:
        from isakit.running.trace import trace

        return trace(vm, options.max_steps, streams.write_report)
    wants_notice = vm.program.description.display and not (options.quiet or options.screenshot)
    while wants_notice:
        stop = go_on(WATCH_SECONDS)
        if vm.frames:
            offer_display(options.file)
            wants_notice = False
        if stop.reason != "limit" or steps_left() == 0:
            return stop
    return go_on()


def offer_display(file: str) -> None:
    from shlex import quote

    command = f"isakit web {printable(quote(file))}"
    streams.note(f"note: this program draws on its screen; see it with `{command}` or --screenshot F.png")


def where_it_stopped(vm: VM, stop: Stop) -> str:
    from isakit.running.stop_text import whereabouts

    event = {"limit": "stopped at the step limit", "break": "stopped at a break"}.get(
        stop.reason, stop.reason
    )
    return whereabouts(vm.program, vm.inspector, f"{event} after {vm.steps:,} step{'s' * (vm.steps != 1)}")


def save(vm: VM, stop: Stop, options: Options, outputs: Outputs | None) -> None:
    if outputs is None:
        return
    import json

    files: dict[str, bytes | str] = {}
    if options.state:
        counts = {"steps": vm.steps, "native_steps": vm.native_steps}
        state = {
            "machine": vm.program.machine,
            "reason": stop.reason,
            "fault": stop.fault,
            "exit_code": stop.exit_code,
            **counts,
        }
        files[options.state] = json.dumps({**state, "registers": dict(vm.registers)}) + "\n"
    if options.screenshot:
        files[options.screenshot] = vm.screenshot()
    outputs.write(files)
