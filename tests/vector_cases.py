"""The conformance vectors: programs with the results that the machines' own authors' code gives.

Memory lists only the cells that changed; numbers are unsigned; output is hexadecimal.
"""

import gzip
import json
from functools import cache
from pathlib import Path

import isakit

FOLDER = Path(__file__).with_name("vectors")
DIALECTS = sorted(path.name.split(".")[0].replace("-", ":") for path in FOLDER.glob("*.jsonl.gz"))


@cache
def vectors(dialect):
    with gzip.open(FOLDER / f"{dialect.replace(':', '-')}.jsonl.gz", "rt") as file:
        return [json.loads(line) for line in file]


def vm_for(case, engine, **options):
    program = isakit.Program.from_words(case["machine"], case["words"], origin=case.get("origin", 0))
    return isakit.VM(program, case.get("input", "").encode(), engine, case.get("memory_size"), **options)


def low_cells(vm):
    """All the memory that a vector's program can be expected to fill, if its vector does not name more."""
    return vm.memory[: 8192 if len(vm.memory) > 65536 else 65536]
