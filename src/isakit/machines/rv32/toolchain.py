"""How RV32's programs are written and stored."""

from isakit.assembler import Lexicon, Toolchain
from isakit.assembler.elf import elf_format

FLAGS = {1: "compressed instructions (C)", 6: "floating point (F, D)"}


class Rv32Toolchain(Toolchain):
    lexicon = Lexicon(line_comments=("#",), directives=Toolchain.lexicon.directives)
    may_run_off_end = True
    images = (elf_format(243, refused_flags=FLAGS, advice="build it with -march=rv32im -mabi=ilp32 -static"),)


TOOLCHAIN = Rv32Toolchain()
