"""Run a static RISC-V program on Unicorn, with Linux's write and exit. Its time goes to standard error."""

import sys
import time
from importlib import import_module
from typing import Any

from elftools.elf.elffile import ELFFile

LOW_MEMORY, STACK_END, STACK_BYTES = 64 << 20, 1 << 31, 8 << 20
WRITE = 64


def main(path: str) -> None:
    unicorn, names = import_module("unicorn"), import_module("unicorn.riscv_const")
    machine = unicorn.Uc(unicorn.UC_ARCH_RISCV, unicorn.UC_MODE_RISCV32)
    machine.mem_map(0, LOW_MEMORY)
    machine.mem_map(STACK_END - STACK_BYTES, STACK_BYTES)
    machine.reg_write(names.UC_RISCV_REG_SP, STACK_END - 4096)
    with open(path, "rb") as file:
        elf: Any = ELFFile(file)
        for segment in elf.iter_segments("PT_LOAD"):
            machine.mem_write(segment["p_vaddr"], segment.data())

    def answer_call(*_: object) -> None:
        address, count, number = (machine.reg_read(getattr(names, f"UC_RISCV_REG_A{n}")) for n in (1, 2, 7))
        if number == WRITE:
            sys.stdout.buffer.write(machine.mem_read(address, count))
        else:
            machine.emu_stop()

    machine.hook_add(unicorn.UC_HOOK_INTR, answer_call)
    started = time.perf_counter()
    machine.emu_start(elf["e_entry"], 0)
    print(time.perf_counter() - started, file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1])
