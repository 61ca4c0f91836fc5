"""`probe.py WHAT MACHINE FILE RESULT` times something that only the Python API can show."""

import json
import sys
import time
from pathlib import Path

import isakit

SLICE = 100_000


def whole(program: isakit.Program) -> isakit.VM:
    vm = isakit.VM(program)
    vm.run()
    return vm


def sliced(program: isakit.Program) -> isakit.VM:
    vm = isakit.VM(program)
    while vm.run(max_steps=SLICE).reason == "limit":
        pass
    return vm


def native(program: isakit.Program) -> isakit.VM:
    vm = isakit.VM(program, engine="native")
    vm.run()
    return vm


def main(what: str, machine: str, file: str, result: str) -> None:
    program = isakit.load(file, machine=machine)
    # Importing wasmtime is a fixed cost, which would bring every ratio closer to 1.
    isakit.VM(isakit.Program.from_words(machine, [0]), engine="native").run(max_steps=1)
    start = time.perf_counter()
    vm = {"whole": whole, "sliced": sliced, "native": native}[what](program)
    seconds = time.perf_counter() - start
    Path(result).write_text(json.dumps({"seconds": seconds, "steps": vm.steps}))
    sys.stdout.buffer.write(vm.output)


if __name__ == "__main__":
    main(*sys.argv[1:])
