"""How RV32's programs are written and stored."""

import re

from isakit.assembler import Assembly, Toolchain
from isakit.assembler.elf import elf_format
from isakit.machines.rv32.syntax import SYNTAX

FLAGS = {1: "compressed instructions (C)", 6: "floating point (F, D)"}
ELF = elf_format(243, refused_flags=FLAGS, advice="build it with -march=rv32im -mabi=ilp32 -static")


class Rv32Toolchain(Toolchain):
    def assemble(self, assembly: Assembly) -> None:
        # gcc would preprocess a file with this suffix, and with no other.
        for line in assembly.source.lines() if assembly.source.name.endswith(".S") else ():
            if re.match(r"\s*#(if|ifn?def|define|include)\b", line.text):
                cause = "this line is a comment, since isakit has no C preprocessor; run `gcc -E` first"
                assembly.report.warn(line.whole(), cause, name="preprocessor")
        super().assemble(assembly)


TOOLCHAIN = Rv32Toolchain(SYNTAX, images=[ELF], may_run_off_end=True)
