"""RV32's registers, and its memory as RARS lays it out."""

from isakit.isa import Memory, Register

TEXT, GLOBALS, DATA, HEAP = 0x0040_0000, 0x1000_8000, 0x1001_0000, 0x1004_0000
STACK = range(0x7F80_0000, 0x8000_0000)
REGIONS = range(TEXT, 0x0080_0000), range(0x1000_0000, 0x1200_0000), STACK
MEMORY = Memory("memory", 8, 1 << 32, byte_order="little", regions=REGIONS)

NAMES = "zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6"
X = [
    Register(name, 32, signed=True, hardwired=n == 0, aliases=[f"x{n}", "fp"] if n == 8 else [f"x{n}"])
    for n, name in enumerate(NAMES.split())
]
ZERO, RA, SP, GP, T0, A0, A1, A2, A7 = (X[n] for n in (0, 1, 2, 3, 5, 10, 11, 12, 17))
PC = Register("pc", 32)

TRAP_NAMES = {
    0x300: "mstatus",
    0x305: "mtvec",
    0x340: "mscratch",
    0x341: "mepc",
    0x342: "mcause",
    0x343: "mtval",
}
CSRS = {number: Register(name, 32) for number, name in TRAP_NAMES.items()}
MSTATUS, MTVEC, _, MEPC, MCAUSE, MTVAL = CSRS.values()
# Nothing interrupts, there is one hart, and its extensions are I and M.
FIXED = {0x301: ("misa", 0x4000_1100), 0x304: ("mie", 0), 0x344: ("mip", 0), 0xF14: ("mhartid", 0)}
CSRS |= {
    n: Register(name, 32, initial=value, hidden=True, hardwired=True) for n, (name, value) in FIXED.items()
}
COUNTERS = {
    0xC00: "cycle",
    0xC01: "time",
    0xC02: "instret",
    0xC80: "cycleh",
    0xC81: "timeh",
    0xC82: "instreth",
}

# What the environment knows: where the code ends, the heap's bounds, and where a bare program reports.
END, BREAK, HEAP_END = (Register(name, 32, hidden=True) for name in ("end of code", "break", "end of heap"))
TOHOST = Register("address of tohost", 32, hidden=True, steady=True)
SEED = Register("random seed", 48, hidden=True)
REGISTERS = [*X, PC, *CSRS.values(), END, BREAK, HEAP_END, TOHOST, SEED]
