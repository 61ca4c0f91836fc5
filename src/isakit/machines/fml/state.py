"""FML's registers, stacks and memory."""

from isakit.isa import Memory, Register, Stack

X = Register("X", 32, signed=True)
Y = Register("Y", 32, signed=True)
PC = Register("PC", 32)
STACK = Stack("stack", 32, 1 << 20, signed=True)
CALLS = Stack("calls", 32, 1 << 20)
MEMORY = Memory("memory", 32, 1 << 24, signed=True)

# When the timer fires next, in milliseconds; 0 while it is off.
TIMER_DUE = Register("timer", 64, hidden=True)
SHORTEST_INTERVAL = Register("no interval has been shorter", 32, initial=1 << 31, hidden=True)
