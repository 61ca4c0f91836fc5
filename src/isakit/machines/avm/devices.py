"""AVM's RAM as `dst` and `src` reach it, with the console at two negative addresses."""

from isakit.isa import Cpu, Value
from isakit.machines.avm.state import DST, SRC

BYTE_PORT, NUMBER_PORT = -1, -2


def is_ram(cpu: Cpu, address: Value) -> bool:
    return cpu.usually(address < cpu.memory_size) or not cpu.holds(address >= (1 << 64) + NUMBER_PORT)


def load_cell(cpu: Cpu, address: Value) -> Value:
    return cpu.load(address).signed.resize(64)


def store_cell(cpu: Cpu, value: Value) -> None:
    cpu.store(cpu[DST], value.resize(cpu.machine.memory.bits))
    cpu[DST] += 1


def send(cpu: Cpu, value: Value) -> None:
    if is_ram(cpu, cpu[DST]):
        store_cell(cpu, value)
    elif cpu.holds(cpu[DST] == BYTE_PORT):
        cpu.write_byte(value)
    else:
        cpu.write_number(value.signed)
        cpu.write_byte(ord("\n"))


def receive(cpu: Cpu) -> Value:
    address = cpu[SRC]
    if is_ram(cpu, address):
        cpu[SRC] = address + 1
        return load_cell(cpu, address)
    return cpu.read_byte(64) if cpu.holds(address == BYTE_PORT) else cpu.read_number(64)
