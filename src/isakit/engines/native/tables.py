"""The tables through which native code and Python talk. They lie behind the state, outside its history."""

from functools import lru_cache

from isakit.isa import Memory
from isakit.state.buffers import Location
from isakit.state.layout import Layout

# What Python tells native code, and what the driver answers: cells of CONTROL.
CONTROL = Memory("control", 64, 16)
CODE_END, CODE_SIZE, IS_COUNTING, HAS_BOUNDS, UNREACHED_END, MAY_END_EARLY, SLOW_SLICE = range(7)
STATUS, COMPILED_STEPS, SLOW_STEPS, BASELINE_UNTIL, BUDGET_ASIDE = range(7, 12)
# The compiler's thread sets this, to end the slice.
UNIT_IS_READY = 12
# What a step or a jump adds to its count. While that is 0, the baseline looks for an entry only after a jump
# to a FLAGGED address, from the one in UNCOUNTED_END on, or once its budget is down to UNCOUNTED_FLOOR.
WEIGHT, UNCOUNTED_END, UNCOUNTED_FLOOR = 13, 14, 15
# Why the driver returns: its steps are done; the next is Python's, or lacks input; a register has
# strayed from its bounds; the entry here costs more than it gains.
DONE, INTERPRET, STARVED, STRAYED, WASTEFUL = range(5)

# The location at which the baseline's step began.
ORIGIN = Memory("origin of the step", 64, 1)
# Those of the routine that the baseline calls.
ARGUMENTS = Memory("arguments", 64, 8)
# By `counter_of` a location: twice the weight of the baseline's steps there, plus 1 if the driver must look.
COUNTS = Memory("hot counts", 32, 1 << 18)
# By an address's low bits: 1 if the driver may have to look there. It is quicker to read than COUNTS.
FLAGGED = Memory("flagged addresses", 8, 1 << 16)
# By a hash of both: the location of a jump and where it went, and how often. A jump signs the record only
# once in so many counts, so the host's cache need hold little but the counts.
JUMPS, JUMP_COUNTS, SIGNED_EVERY = Memory("jumps", 64, 1 << 13), Memory("jump counts", 32, 1 << 13), 32
# By a hash, and owned by the last to use it: a count of exits, the function, its status, and the location.
EXITS = Memory("side exits", 64, 1 << 9)
# By a hash: which call of `usually` has been wrong, and the address of its instruction.
SURPRISES = Memory("surprises", 64, 1 << 12)
# A hash table with open addressing: a location, then 1, a function (0 is none), its label, need and credit.
ENTRIES = Memory("entries", 64, 1 << 16)
# By a position's low bits: which conditions to test there, and whether only Python can tell if the run stops.
BREAKPOINTS = Memory("breakpoints", 32, 1 << 18)
ASK_PYTHON, *CONDITION_BITS = (1 << bit for bit in range(BREAKPOINTS.bits))
WATCHED = Memory("values that are watched", 64, 1 << 12)
# The log has room for the longest ways through a cycle, its instruction, and so many nested ones.
UNDO, MOST_NESTED = Memory("undo log", 64, 1 << 17), 12
CONSTANTS = Memory("decoding tables", 8, 1 << 20)

# The table of functions begins with none, the two that test watches, and the one that tests conditions.
ON_STORE, ON_STEP, ON_BREAKPOINT, FIRST_REGION = 1, 2, 3, 4
MIX, MIX_SHIFT = 0x9E3779B97F4A7C15, 40
# A machine with a context has this many bits' worth of counters for each address.
CONTEXT_BITS = 4
# Entering and leaving compiled code takes as long as so many of the baseline's steps. An entry's credit is
# the steps that it has gained of late.
CROSSING_STEPS, FULL_CREDIT = 8, 1 << 14


def record_length(table: Memory, layout: Layout) -> int:
    """In cells. The tables' sizes above count records."""
    location = layout.location_length
    lengths = {JUMPS: 2 * location, EXITS: 3 + location, SURPRISES: 2, ENTRIES: location + 5}
    return {**lengths, ORIGIN: location, COUNTS: 4 if location > 1 else 1}.get(table, 1)


def counter_of(location: Location, counters: int) -> int:
    """Locations that are near share a cache line, and few share a counter."""
    if len(location) == 1:
        return location[0] % counters
    return (
        (location[0] << CONTEXT_BITS) + (sum(location[1:]) * MIX % (1 << 64) >> 64 - CONTEXT_BITS)
    ) % counters


@lru_cache(maxsize=4)
def with_tables(layout: Layout) -> Layout:
    profile = JUMPS, JUMP_COUNTS, EXITS, SURPRISES, COUNTS
    tables = CONTROL, ORIGIN, ARGUMENTS, *profile, FLAGGED, ENTRIES, BREAKPOINTS, WATCHED, UNDO, CONSTANTS
    return layout.extended({table: table.sizes[0] * record_length(table, layout) for table in tables})


def mask_of(table: Memory) -> int:
    return table.sizes[0] - 1
