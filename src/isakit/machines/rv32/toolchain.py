"""How RV32's programs are written and stored."""

from isakit.assembler import Toolchain
from isakit.assembler.elf import elf_format
from isakit.machines.rv32.syntax import SYNTAX

FLAGS = {1: "compressed instructions (C)", 6: "floating point (F, D)"}
ELF = elf_format(243, refused_flags=FLAGS, advice="build it with -march=rv32im -mabi=ilp32 -static")
TOOLCHAIN = Toolchain(SYNTAX, images=[ELF], may_run_off_end=True)
