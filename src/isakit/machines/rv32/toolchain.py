"""RISC-V's sources, as RARS, Venus and `gcc -S` write them, and its ELF files."""

from isakit.assembler import Syntax, Toolchain, directives
from isakit.assembler.elf import elf_format
from isakit.machines.rv32.state import CONTROL_NUMBERS, DATA, GLOBALS, TEXT

SYNTAX = Syntax(
    comments=["#", "//"],
    block_comment=("/*", "*/"),
    numbers={"0x": 16, "0b": 2, "0": 8},
    octal_escapes=True,
    optional_commas=True,
    labels="colon",
    name_marks="$",
    numbered_labels=True,
    here=".",
    # `addi` reads the low part with its sign, which the high part makes up for.
    functions={"%hi": lambda n: n + 0x800 >> 12 & 0xFFFFF, "%lo": lambda n: (n + 0x800 & 0xFFF) - 0x800},
    constants={"__global_pointer$": GLOBALS, **CONTROL_NUMBERS},
    sections={".text": TEXT, ".data": DATA},
    entries=["_start", "__start", "main"],
    directives=directives.gnu(filler="nop"),
    lacks={
        r"fence\.tso": "ordering the accesses of several cores",
        r"\.float|\.double|f[ls][wd]|f[a-z]+(\.[a-z]+)+": "floating point (F, D)",
        r"amo\w+\..*|(lr|sc)\..*": "atomic instructions (A)",
        r"\.import": "linking several sources",
        "[us]ret": "traps outside machine mode",
        r"c\..*": "compressed instructions (C)",
        r"v\w+\..*|vseti?vli?": "vectors (V)",
        r"[ls]d|lwu|(addi?|sub|s(ll|rl|ra)i?|mul|divu?|remu?|neg)w|sext\.w": "64 bits (RV64)",
    },
)
FLAGS = {1: "compressed instructions (C)", 6: "floating point (F, D)"}
ELF = elf_format(243, refused_flags=FLAGS, advice="build it with -march=rv32im -mabi=ilp32 -static")
TOOLCHAIN = Toolchain(SYNTAX, images=[ELF], may_run_off_end=True)
