"""`isakit test SPEC.toml SUBMISSION...`"""

import argparse
import io
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import partial

from isakit.assembler import Source
from isakit.cli import streams
from isakit.cli.frame import BAD_CALL, PIPE_CLOSED, add_machine_option, count, is_closed_pipe, new_parser
from isakit.grading import Result, grade_each, read_class, read_spec
from isakit.grading.containment import WORKERS
from isakit.grading.destinations import Reports
from isakit.grading.submissions import submissions_of
from isakit.grading.text import Table, explain

REPORTS = {
    "json": ("F", "write the results as JSON"),
    "junit": ("F", "write the results as JUnit XML"),
    "csv": ("F", "write the marks as CSV"),
    "gradescope": ("F", "write one submission's results.json for Gradescope"),
    "feedback": ("DIR", "write a text for each student into this folder"),
}
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = new_parser(
        "isakit test",
        "Run a spec's cases against programs, and give points. Exits 0 only if every case passed.",
        "isakit test examples/assignment/spec.toml --class examples/assignment/class -q --csv marks.csv",
    )
    parser.add_argument("spec", metavar="SPEC.toml", help="the cases")
    parser.add_argument("files", metavar="SUBMISSION", nargs="*", help="a file, or a student's folder or zip")
    parser.add_argument(
        "--class",
        dest="classes",
        metavar="PATH",
        action="append",
        default=[],
        help="a folder or zip of many students, as Moodle, Canvas or GitHub Classroom gives it",
    )
    parser.add_argument("--list", metavar="F", help="also grade the submissions that F names, one a line")
    add_machine_option(parser)
    for name, (metavar, summary) in REPORTS.items():
        parser.add_argument(f"--{name}", metavar=metavar, help=summary)
    parser.add_argument("-j", "--jobs", type=count, default=1, metavar="N", help="grade N at a time")
    parser.add_argument("-q", "--quiet", action="store_true", help="print the table, and not each failure")
    options = parser.parse_intermixed_args(arguments)
    if options.jobs < 1:
        parser.error("--jobs must be 1 or more")
    if options.list:
        options.files += [line.text for line in Source.read(options.list).lines()]
    if not options.files and not options.classes:
        parser.error("name at least one SUBMISSION to grade, or a --class")
    return options


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    spec = read_spec(options.spec, options.machine)
    WORKERS.fork_first()
    students = [each for path in options.classes for each in read_class(spec, path, streams.note)]
    submissions = submissions_of(spec, [*options.files, *students])
    wanted = {name: path for name in REPORTS if (path := getattr(options, name)) is not None}
    table, screen = Table(), Screen()
    with ExitStack() as stack:
        reports = stack.enter_context(Reports(spec, submissions, wanted, options.list, options.classes))
        signals = stack.enter_context(StopSignals())
        write = partial(signals.write_until_stopped, screen)
        with threads(options.jobs) as executor, progress(len(submissions), write) as show:

            def deliver(result: Result) -> None:
                table.add(result)
                reports.add(result)
                show([] if options.quiet else list(explain(spec, result)))

            with suppress(KeyboardInterrupt):
                grade_each(spec, submissions, deliver, executor)
        try:
            reports.write()
        finally:  # A full disk must not cost the marks.
            screen.write(table.lines())
    if signals.received:
        streams.note(f"interrupted: {len(table.rows):,} of {len(submissions):,} files are graded")
        return 128 + signals.received
    if table.not_graded:
        streams.note(f"error: {table.not_graded:,} of {len(submissions):,} submissions are not graded")
        return BAD_CALL
    return screen.status or int(table.passed < len(submissions))


class Screen:
    """Standard output. If it is closed, as by `| head`, the marks are still wanted in the reports."""

    def __init__(self) -> None:
        self.status = 0
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # A submission chooses the characters shown.

    def write(self, lines: Iterable[str]) -> None:
        try:
            sys.stdout.writelines(f"{line}\n" for line in lines)
            sys.stdout.flush()
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            self.status = PIPE_CLOSED if is_closed_pipe(error) else BAD_CALL


class StopSignals(ExitStack):
    """Ctrl-C and its like make the tasks give up.

    An exception wherever the signal arrives could lose a result, or leave a lock of the threads held.
    """

    def __init__(self) -> None:
        super().__init__()
        self.received, self._may_raise = 0, False
        self.callback(setattr, WORKERS, "is_stopping", False)
        for number in STOP_SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                self.callback(signal.signal, number, signal.signal(number, self._note))

    def _note(self, number: int, frame: object) -> None:
        self.received, WORKERS.is_stopping = self.received or number, True
        if self._may_raise:
            self._may_raise = False
            raise KeyboardInterrupt

    def write_until_stopped(self, screen: Screen, lines: list[str]) -> None:
        """Nobody may be reading, as behind a pager, and the reports must not wait for that."""
        with suppress(KeyboardInterrupt):
            try:
                self._may_raise = True
                if not self.received:
                    screen.write(lines)
            finally:
                self._may_raise = False


@contextmanager
def progress(files: int, write: Callable[[list[str]], None]) -> Iterator[Callable[[list[str]], None]]:
    """Gives a function that counts a file and prints its paragraphs, above a bar if there is a terminal."""
    if not sys.stderr.isatty():
        yield write
        return
    from tqdm import tqdm

    with tqdm(total=files, unit="file", leave=False, dynamic_ncols=True) as bar:

        def show(paragraphs: list[str]) -> None:
            if paragraphs:
                with bar.external_write_mode():
                    write(paragraphs)
            bar.update()

        yield show


@contextmanager
def threads(jobs: int) -> Iterator[Executor | None]:
    """Each only waits for a worker, which is a process."""
    executor = ThreadPoolExecutor(min(jobs, os.cpu_count() or 1)) if jobs > 1 else None
    try:
        yield executor
    finally:
        with WORKERS.stopping():
            if executor:
                executor.shutdown(cancel_futures=True)
