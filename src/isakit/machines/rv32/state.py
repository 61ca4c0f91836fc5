"""RV32's registers, and its memory as RARS lays it out."""

from isakit.isa import Memory, Register

TEXT, GLOBALS, DATA, HEAP = 0x0040_0000, 0x1000_8000, 0x1001_0000, 0x1004_0000
REGIONS = range(TEXT, 0x0080_0000), range(0x1000_0000, 0x1200_0000), range(0x7F80_0000, 0x8000_0000)
MEMORY = Memory("memory", 8, 1 << 32, byte_order="little", regions=REGIONS)

NAMES = "zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6"
ALIASES = [[f"x{n}", "fp"] if n == 8 else [f"x{n}"] for n in range(32)]
X = [Register(x, 32, signed=True, hardwired=n == 0, aliases=ALIASES[n]) for n, x in enumerate(NAMES.split())]
RA, SP, GP, A0, A1, A2, A7 = (X[n] for n in (1, 2, 3, 10, 11, 12, 17))
PC = Register("pc", 32)

TRAPS = {"mstatus": 0x300, "mtvec": 0x305, "mscratch": 0x340, "mepc": 0x341, "mcause": 0x342, "mtval": 0x343}
CSRS = {number: Register(name, 32) for name, number in TRAPS.items()}
MSTATUS, MTVEC, _, MEPC, MCAUSE, MTVAL = CSRS.values()
# Nothing interrupts, there is one hart, and its extensions are I and M.
FIXED = ("misa", 0x301, 0x4000_1100), ("mie", 0x304, 0), ("mip", 0x344, 0), ("mhartid", 0xF14, 0)
CSRS |= {n: Register(name, 32, initial=value, hidden=True, hardwired=True) for name, n, value in FIXED}
COUNTERS = {"cycle": 0xC00, "time": 0xC01, "instret": 0xC02}
COUNTERS |= {f"{name}h": number + 0x80 for name, number in COUNTERS.items()}
CONTROL_NUMBERS = COUNTERS | {register.name: number for number, register in CSRS.items()}

# What the environment knows: where the code ends, the heap's bounds, and where a bare program reports.
END, BREAK, HEAP_END = (Register(name, 32, hidden=True) for name in ("end of code", "break", "end of heap"))
TOHOST = Register("address of tohost", 32, hidden=True, steady=True)
SEED = Register("random seed", 48, hidden=True)
AFTER_NUMBER = Register("the last input was a number", 1, hidden=True)
REGISTERS = [*X, PC, *CSRS.values(), END, BREAK, HEAP_END, TOHOST, SEED, AFTER_NUMBER]
