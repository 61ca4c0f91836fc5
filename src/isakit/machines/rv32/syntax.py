"""RISC-V's assembly language, as RARS, Venus and `gcc -S` write it."""

from isakit.assembler import Syntax
from isakit.assembler import directives as do
from isakit.machines.rv32.state import COUNTERS, CSRS, DATA, GLOBALS, TEXT

IGNORED = (
    ".file .ident .type .size .option .attribute .local .weak .hidden .addrsig .addrsig_sym .extern .loc"
)
FRAMES = "startproc endproc def_cfa def_cfa_offset offset restore remember_state restore_state"
CONTROL = COUNTERS | {number: register.name for number, register in CSRS.items()}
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
    constants={"__global_pointer$": GLOBALS, **{name: number for number, name in CONTROL.items()}},
    sections={".text": TEXT, ".data": DATA},
    entries=["_start", "__start", "main"],
    directives={
        ".word": do.data(32, aligned=True),
        ".half": do.data(16, aligned=True),
        ".dword": do.data(64, aligned=True),
        ".byte": do.data(8),
        **dict.fromkeys((".short", ".2byte"), do.data(16)),
        **dict.fromkeys((".long", ".int", ".4byte"), do.data(32)),
        **dict.fromkeys((".quad", ".8byte"), do.data(64)),
        **dict.fromkeys((".string", ".asciz", ".asciiz"), do.string(end=0)),
        ".ascii": do.string(),
        **dict.fromkeys((".space", ".zero", ".skip"), do.space),
        **dict.fromkeys((".align", ".p2align"), do.align(as_power=True, filler="nop")),
        ".balign": do.align(filler="nop"),
        ".text": do.section(".text"),
        **dict.fromkeys((".data", ".rodata", ".bss"), do.section(".data")),
        ".section": do.named_section,
        **dict.fromkeys((".comm", ".lcomm"), do.common),
        **dict.fromkeys((".globl", ".global"), do.export),
        **dict.fromkeys((".eqv", ".equ", ".set"), do.constant),
        ".include": do.include,
        ".macro": do.macro,
        **dict.fromkeys((".end_macro", ".endm"), do.end_macro),
        ".end": do.end,
        **dict.fromkeys([*IGNORED.split(), *(f".cfi_{name}" for name in FRAMES.split())], do.ignore),
    },
    lacks={
        r"\.float|\.double|f[ls][wd]|f[a-z]+(\.[a-z]+)+": "floating point (F, D)",
        r"amo\w+\..*|(lr|sc)\..*": "atomic instructions (A)",
        r"c\..*": "compressed instructions (C)",
        r"v\w+\..*|vseti?vli?": "vectors (V)",
        r"[ls]d|lwu|(addi?|sub|s(ll|rl|ra)i?|mul|divu?|remu?|neg)w|sext\.w": "64 bits (RV64)",
    },
)
