"""The engines' own registers and memories. They lie beside the machine's, for compiled code to reach."""

from collections.abc import Iterable

from isakit.isa import Memory, Register, Stack, Value, constant

STEPS = Register("steps", 64)
NATIVE_STEPS = Register("steps done as native code", 64)
UNTIL = Register("step at which this slice ends", 64)
HALTED = Register("halted", 1)
HAS_EXIT_CODE, EXIT_CODE = Register("has an exit code", 1), Register("exit code", 64)
PAUSED = Register("paused", 1)
PAUSED_AT = Register("address of the pause", 64)
RESUME_AT = Register("address after the pause", 64)
NOW = Register("real milliseconds", 64)
FRAMES = Register("frames shown", 64)
ARMED = Register("breakpoints and watches are on", 1, initial=1)

OUTPUT = Memory("output buffer", 8, 1 << 18)
OUTPUT_END = Register("end of output", 32)
INPUT = Memory("input buffer", 8, 1 << 16)
INPUT_AT = Register("next of input", 16)
INPUT_END = Register("end of input", 16)
TEXT_END = Register("end of the input that can be read as text", 16)
INPUT_IS_ALL = Register("no input follows the buffer", 1)
INPUT_IS_LATE = Register("input was looked for in real time, and has not come yet", 1)
# By its low bits: the `fingerprint` of a warning that has been given, and that compiled code may pass.
WARNED = Memory("warnings given", 64, 1 << 11)
LARGEST_PRIME = (1 << 64) - 59
# For each report: which of the machine's it is and how long (see `reports.py`), OUTPUT_END, and its numbers.
REPORTS = Stack("reports", 64, 1 << 16)

# Of each open call: the caller's position in the high half, the return address in the low half.
CALL_CHAIN = Stack("call chain", 64, 1 << 20)

# Only this many cells of code can be compiled or profiled, so that tables by address stay small.
CODE_REACH = 1 << 24
COMPILED = Memory("cells that compiled code depends on", 8, CODE_REACH)
STEP_COUNTS = Memory("steps by position", 64, CODE_REACH)
TICK_COUNTS = Memory("ticks by position", 64, CODE_REACH)
TALLIES = Memory("tallies", 64, 1 << 15)
# By the low bits of an instruction's address: a bit for each region of the memory that it has accessed.
REGIONS_REACHED = Memory("regions reached", 8, 1 << 20)
SITE_MASK = REGIONS_REACHED.sizes[0] - 1
DIRTY = Memory("pages written to", 8, 1)

# How compiled code ends: it reached code that it does not hold, it lost a bet or would fault,
# it reached an instruction that only the interpreter can do, or it has too few steps left.
ELSEWHERE, REFUSED, OUTSIDE, SHORT = range(4)

REGISTERS = [
    *(STEPS, NATIVE_STEPS, UNTIL, HALTED, PAUSED, PAUSED_AT, RESUME_AT, NOW, FRAMES, ARMED),
    *(OUTPUT_END, INPUT_AT, INPUT_END, TEXT_END, INPUT_IS_ALL, CALL_CHAIN.depth),
    *(HAS_EXIT_CODE, EXIT_CODE, INPUT_IS_LATE, REPORTS.depth),
]


def bit_of(region_number: int) -> int:
    return 1 << region_number % REGIONS_REACHED.bits


def fingerprint(text: str, shown: Iterable[Value]) -> Value:
    """The same in every process. Warnings that differ a little in one number lie side by side."""
    key: Value = constant(int.from_bytes(text.encode(errors="replace")) % LARGEST_PRIME + 1, 64)
    for value in shown:
        key = key * 0x9E3779B97F4A7C15 + value.resize(64)
    return key
