"""VSM's registers and memory."""

from isakit.isa import Memory, Register

ACCUMULATOR = Register("accumulator", 16, signed=True)
COUNTER = Register("instructionCounter", 16)

# The three registers that describe the last fetch always change together, so they are kept as one:
# the word, and above it a copy that holds the other two.
FETCHED = Register("fetched", 32, hidden=True, survives_faults=True)
INSTRUCTION = FETCHED.field("instructionRegister", 0, 16)
OPCODE = FETCHED.field("opCode", 28, 4)
OPERAND = FETCHED.field("operand", 16, 11)
OPERAND_BITS = 0x7FF << 16

BYTES, CELLS = Memory("memory", 8, 2048), Memory("memory", 16, 2048)
DATA_START = 1024
LONGEST_PROGRAM = 512
