"""Time isakit against the originals, plain C and its own targets."""

import argparse
import compileall
import os
import re
import shlex
import sys
import tempfile
from pathlib import Path

import isakit
from bench import workloads
from bench.harness import Bench
from bench.processes import CACHE
from bench.report import Table, summary
from bench.sections import SECTIONS
from bench.workloads.floor import FLOOR

EXAMPLE = "example: python -m bench --only speed/vam --scale 0.1 --original vam=../vam/vam"


def original(text: str) -> tuple[str, list[str]]:
    machine, _, command = text.partition("=")
    if machine not in workloads.MACHINES or not command.strip():
        raise argparse.ArgumentTypeError(f"expected MACHINE=COMMAND, for {', '.join(workloads.MACHINES)}")
    return machine, shlex.split(command)


def pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__, epilog=EXAMPLE)
    add = parser.add_argument
    add("--original", type=original, action="append", default=[], metavar="MACHINE=CMD", help="its command")
    add("--only", type=pattern, default="", metavar="PATTERN", help="a regex to find in each section/row")
    add("--scale", type=float, default=1.0, help="multiplies the length of every run (default: 1)")
    add("--runs", type=int, default=3, help="runs of each command; the fastest counts (default: 3)")
    add("--keep", type=Path, metavar="DIR", help="write the programs to this folder, and leave them there")
    add("--demos", type=Path, metavar="DIR", help="a folder of jFML's demos")
    add(
        "--large",
        type=Path,
        nargs=2,
        metavar=("FILE", "TENFOLD"),
        help="real sources, for the scaling section",
    )
    options = parser.parse_args(arguments)
    if options.runs < 1 or not 0 < options.scale < float("inf"):
        parser.error("--runs and --scale must be above zero")
    if options.demos and not options.demos.is_dir():
        parser.error(f"{options.demos} is not a folder")
    return options


def run(bench: Bench) -> int:
    tables = []
    for section in SECTIONS:
        table = Table(section.__name__.rpartition(".")[2], section.__doc__ or "", bench.options.only)
        section.measure(bench, table)
        if table.rows:
            print(table, end="\n\n", flush=True)
            tables.append(table)
    if not tables:
        print(f"no row matches {bench.options.only.pattern!r}", file=sys.stderr)
        return 2
    print(summary(tables))
    return 1 if any(table.failures for table in tables) else 0


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    # Installing does this, but a checkout under PYTHONDONTWRITEBYTECODE would compile itself at every start.
    compileall.compile_dir(Path(isakit.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory(prefix="isakit-bench-") as temporary:
        os.environ[CACHE] = os.path.join(temporary, "interpreters")
        bench = Bench(options, options.keep or Path(temporary))
        if options.keep:
            for workload in (*workloads.ALL, *FLOOR):
                bench.source(workload)
        if missing := [machine for machine in workloads.MACHINES if machine not in bench.originals]:
            print(f"No original is given for {', '.join(missing)}: see --original.\n")
        return run(bench)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
