"""`isakit test SPEC.toml FILE...`"""

import argparse
import io
import os
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import ExitStack, contextmanager

from isakit import registry
from isakit.assembler import Source, SourceError
from isakit.cli.frame import BAD_CALL, INTERRUPTED, add_machine_option, count, new_parser
from isakit.files.source import extension_of
from isakit.files.writing import write_files
from isakit.grading import Result, Spec, grade_each, read_spec
from isakit.grading.reports import CsvReport, JsonReport, JunitReport, ReportFile
from isakit.grading.text import Table, explain

REPORTS: dict[str, tuple[str, type[ReportFile]]] = {
    "json": ("JSON", JsonReport),
    "junit": ("JUnit XML", JunitReport),
    "csv": ("CSV", CsvReport),
}


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = new_parser(
        "isakit test",
        "Run a spec's cases against programs, and give points. Exits 0 only if every case passed.",
        "isakit test examples/assignment/spec.toml examples/assignment/*.vsa --csv marks.csv",
    )
    parser.add_argument("spec", metavar="SPEC.toml", help="the cases")
    parser.add_argument("files", metavar="FILE", nargs="*", help="a submission: any source or image")
    parser.add_argument("--list", metavar="F", help="also grade the files that F names, one a line")
    add_machine_option(parser)
    for name, (title, _) in REPORTS.items():
        parser.add_argument(f"--{name}", metavar="F", help=f"write the results as {title}")
    parser.add_argument("-j", "--jobs", type=count, default=1, metavar="N", help="grade in N processes")
    parser.add_argument("-q", "--quiet", action="store_true", help="print the table, and not each failure")
    options = parser.parse_intermixed_args(arguments)
    if options.jobs < 1:
        parser.error("--jobs must be 1 or more")
    if options.list:
        options.files += [line.text for line in Source.read(options.list).lines()]
    if not options.files:
        parser.error("name at least one FILE to grade")
    return options


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    spec = read_spec(options.spec, options.machine)
    table = Table()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A submission chooses the characters shown.
    with ExitStack() as stack:
        reports = {
            path: kind(spec, stack.enter_context(tempfile.TemporaryFile()))
            for path, kind in wanted_reports(options).items()
        }
        status = grade_all(spec, options, [table.add, *(report.add for report in reports.values())])
        try:
            with ctrl_c_held():
                write_files({path: report.content() for path, report in reports.items()})
        finally:  # A full disk must not cost the marks.
            sys.stdout.writelines(f"{line}\n" for line in table.lines())
    if status:
        sys.stdout.flush()
        cause = "interrupted" if status == INTERRUPTED else "error: a worker process died"
        print(f"{cause}: {len(table.rows):,} of {len(options.files):,} files are graded", file=sys.stderr)
    return status or int(table.passed < len(options.files))


def wanted_reports(options: argparse.Namespace) -> dict[str, type[ReportFile]]:
    """The reports by path. One that could not be written is refused now, not after the work."""
    reports: dict[str, type[ReportFile]] = {}
    for name, (_, kind) in REPORTS.items():
        if (path := getattr(options, name)) is None:
            continue
        if path in ("", "-") or os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or os.curdir):
            raise SourceError.about(path, f"--{name} needs a file's name, in a folder that exists")
        if would_overwrite(path, [options.spec, options.list or "", *options.files, *reports]):
            raise SourceError.about(path, f"--{name} would overwrite a program, the spec or another report")
        reports[path] = kind
    return reports


def would_overwrite(path: str, others: list[str]) -> bool:
    # `--json *.vas` names a submission as the report.
    programs = {".vsl", *(extension for known in registry.BUILT_IN.values() for extension in known)}
    if extension_of(path) in programs and os.path.exists(path):
        return True
    return os.path.realpath(path) in map(os.path.realpath, others)


def grade_all(spec: Spec, options: argparse.Namespace, records: list[Callable[[Result], None]]) -> int:
    """Gives 0, or the exit code if grading was cut short."""
    try:
        with workers(min(options.jobs, len(options.files))) as executor, progress(len(options.files)) as show:

            def deliver(result: Result) -> None:
                with ctrl_c_held():
                    for record in records:
                        record(result)
                show([] if options.quiet else list(explain(spec, result)))

            grade_each(spec, options.files, deliver, executor)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenExecutor:
        return BAD_CALL
    return 0


@contextmanager
def progress(files: int) -> Iterator[Callable[[list[str]], None]]:
    """Gives a function that counts a file and prints its paragraphs, above a bar if there is a terminal."""
    if not sys.stderr.isatty():
        yield lambda paragraphs: sys.stdout.writelines(f"{paragraph}\n" for paragraph in paragraphs)
        return
    from tqdm import tqdm

    with tqdm(total=files, unit="file", leave=False, dynamic_ncols=True) as bar:

        def show(paragraphs: list[str]) -> None:
            if paragraphs:
                bar.write("\n".join(paragraphs))
            bar.update()

        yield show


@contextmanager
def workers(jobs: int) -> Iterator[Executor | None]:
    if jobs == 1:
        yield None
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    # Not fork, after which wasmtime's compiler deadlocks.
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(jobs, context) as pool:
        try:
            # A task each starts them now, while they inherit deafness to Ctrl-C: it is for this process.
            with on_ctrl_c(signal.SIG_IGN):
                for _ in range(jobs):
                    pool.submit(signal.signal, signal.SIGINT, signal.SIG_IGN)
            yield pool
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


@contextmanager
def on_ctrl_c(handler: Callable[[int, object], None] | signal.Handlers) -> Iterator[None]:
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def ctrl_c_held() -> Iterator[None]:
    """Ctrl-C takes effect when the block ends, so that no report is left with half an entry."""
    pressed: list[int] = []
    with on_ctrl_c(lambda number, _: pressed.append(number)):
        yield
    if pressed:
        raise KeyboardInterrupt
