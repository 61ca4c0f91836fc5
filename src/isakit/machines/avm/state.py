"""AVM's registers, memories and stacks."""

from isakit.isa import Cpu, Memory, Register, RegisterFile, Value

IP = Register("ip", 64)
IS = Register("is", 64)
DST = Register("dst", 64, signed=True)
SRC = Register("src", 64, signed=True)
FLG = Register("flg", 64)
DSP = Register("dsp", 4)
RSP = Register("rsp", 8)
DS = RegisterFile("ds", 64, 16, signed=True, top=DSP)
RS = {
    "manual": RegisterFile("rs", 64, 256, signed=True, top=RSP),
    "original": RegisterFile("rs", 64, 16, signed=True, mirrored=True, top=RSP),
}

ROM = Memory("ROM", 64, None, sizes=range((1 << 24) + 1))
RAM = {
    "manual": Memory("RAM", 64, 1 << 20, sizes=range(1, (1 << 28) + 1), signed=True),
    "original": Memory("RAM", 8, 1 << 22, sizes=range(1, (1 << 31) + 1), signed=True),
}

WRAPPED_UP, WRAPPED_DOWN = 1, 2


def tos(cpu: Cpu) -> Value:
    return cpu.load(cpu[DSP], memory=DS)


def nos(cpu: Cpu) -> Value:
    return cpu.load(cpu[DSP] - 1, memory=DS)


def replace(cpu: Cpu, taken: int, *results: Value | int) -> None:
    """Put the results in place of the top `taken` slots. A slot that is dropped keeps its value."""
    before, growth = cpu[DSP], len(results) - taken
    for offset, result in enumerate(results, start=1 - taken):
        cpu.store(before + offset, result, DS)
    cpu[DSP] = after = before + growth
    if growth and cpu.dialect == "manual" and cpu.holds(after < before if growth > 0 else after > before):
        cpu[FLG] |= WRAPPED_UP if growth > 0 else WRAPPED_DOWN


def take(cpu: Cpu) -> Value:
    top = tos(cpu)
    replace(cpu, 1)
    return top


def push_return(cpu: Cpu, value: Value) -> None:
    slots = RS[cpu.dialect]
    if not slots.mirrored:
        cpu.require(cpu[RSP] != cpu.sizes[slots] - 1, "stack-overflow", "the return stack is full")
    cpu[RSP] = (cpu[RSP] + 1) % cpu.sizes[slots]
    cpu.store(cpu[RSP], value, slots)


def pop_return(cpu: Cpu) -> Value:
    slots = RS[cpu.dialect]
    if not slots.mirrored:
        cpu.require(cpu[RSP] != 0, "stack-underflow", "the return stack is empty")
    top = cpu.load(cpu[RSP], memory=slots)
    cpu[RSP] = (cpu[RSP] - 1) % cpu.sizes[slots]
    return top
