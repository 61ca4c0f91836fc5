"""What is around a program: its memory, and the calls of RARS, Venus and Linux."""

from collections.abc import Sequence

from isakit.isa import Cpu, Register, Value, constant, select
from isakit.machines.rv32 import state
from isakit.machines.rv32.state import A0, A1, A2, A7, AFTER_NUMBER, BREAK, GP, HEAP_END, REGIONS, SEED, SP
from isakit.program import Program

ROOM = 1 << 25  # A program outside RARS's regions gets whole blocks of this size, with a heap behind it.
BAD_CALL, JAVA = "invalid-instruction", 0x5_DEEC_E66D


def on_load(program: Program) -> tuple[Sequence[range], dict[Register, int]]:
    spans, regions, top = program.spans, list(REGIONS), max(span.stop for span in program.spans)
    registers = {SP: 0x7FFF_EFFC, BREAK: max(state.HEAP, top), HEAP_END: REGIONS[1].stop}
    if not all(any(span.start in each and span.stop <= each.stop for each in REGIONS[:2]) for span in spans):
        regions = [range(span.start & -1 << 16, min(span.stop + 2 * ROOM & -ROOM, 1 << 32)) for span in spans]
        heap_end = min(max(region.stop for region in regions), (1 << 32) - 1)
        registers = {SP: 0x7FFF_EFF0, BREAK: min(top + 4095 & -4096, heap_end), HEAP_END: heap_end}
    names = program.constants | program.labels
    registers |= {GP: names.get("__global_pointer$", state.GLOBALS), state.TOHOST: names.get("tohost", 0)}
    registers |= {state.END: program.end, state.RA: program.end + 4}
    return [*regions, REGIONS[-1]], {register: number % (1 << 32) for register, number in registers.items()}


def answer_call(cpu: Cpu) -> None:
    """Venus has the number in a0 and its argument in a1. It shows in a7, which it leaves at 0."""
    is_venus = cpu.holds(cpu[A7] == 0)
    service, given = (cpu[A0], cpu[A1]) if is_venus else (cpu[A7], cpu[A0])
    cpu.require(service < 256, BAD_CALL, "there is no environment call {}, nor any for files", service)
    if (number := int(service.resize(8))) in (8, 12, 63) and cpu.holds(cpu[AFTER_NUMBER]):
        cpu.skip_space()  # Not sooner, or a step would depend on input that it does not take.
        cpu[AFTER_NUMBER] = 0
    match number:
        case 1 | 36:
            cpu.write_number(given.signed if number == 1 else given)
        case 4:
            cpu.write_string(given)
        case 11:
            cpu.write_byte(given)
        case 34 | 35:
            write_digits(cpu, given, *(("0x", 4) if number == 34 else ("", 1)))
        case 9:
            size, room = given + 3 & ~3, cpu[HEAP_END] - cpu[BREAK]
            fits = (given <= room) & (size <= room)
            cpu.require(fits, "bad-address", "the heap has no {} bytes more", given)
            cpu[A0], cpu[BREAK] = cpu[BREAK], cpu[BREAK] + size
        case 10:
            cpu.exit(0)
        case 17 if is_venus:
            cpu.exit(given.signed)
        case _ if is_venus:
            cpu.fault(BAD_CALL, f"a7 is 0, and a0 is {number}: neither is the number of an environment call")
        case 93 | 94:
            cpu.exit(given.signed)
        case 5:
            cpu[A0], cpu[AFTER_NUMBER] = cpu.read_number(32), 1
        case 8:
            cpu.read_string(given, room=select(cpu[A1].signed > 0, cpu[A1], 0))
        case 12:
            cpu[A0] = cpu.read_byte(32)
        case 30:
            cpu[A0], cpu[A1] = cpu.milliseconds().resize(32), (cpu.milliseconds() >> 32).resize(32)
        case 32:
            if cpu.realtime:
                cpu.outside().wait(int(given))
        case 40:
            cpu[SEED] = cpu[A1].signed.resize(48) ^ JAVA
        case 41 | 42:
            cpu[A0] = random(cpu, cpu[A1] if number == 42 else None)
        case 63:
            cpu[A0] = cpu.read_into(cpu[A1], cpu[A2]) if cpu.holds(given == 0) else -9
        case 64 if cpu.holds(given - 1 < 2):
            cpu.write_bytes(cpu[A1], cpu[A2])
            cpu[A0] = cpu[A2]
        case 80 if cpu.holds(given < 3):  # A C library asks before it prints: the console is a terminal.
            cpu.store(cpu[A1] + 16, constant(0x2190, 32))
            cpu[A0] = 0
        case 57 | 62 | 64 | 80:
            cpu[A0] = 0 if number == 57 else -9
        case 214:
            cpu[A0] = cpu[BREAK] = select((given != 0) & (given <= cpu[HEAP_END]), given, cpu[BREAK])
        case _:
            kind = ": it is for floating point (F, D), which RV32IM lacks" * (number in (2, 3, 6, 7, 43, 44))
            cpu.fault(BAD_CALL, f"there is no environment call {number}{kind}")


def write_digits(cpu: Cpu, number: Value, prefix: str, bits_each: int) -> None:
    cpu.write_text(prefix)
    for shift in reversed(range(0, number.bits, bits_each)):
        digit = number >> shift & (1 << bits_each) - 1
        cpu.write_byte(select(digit < 10, digit + ord("0"), digit + (ord("a") - 10)))


def random(cpu: Cpu, bound: Value | None) -> Value:
    """RARS's random numbers are Java's."""
    cpu[SEED] = cpu[SEED] * JAVA + 11
    if bound is None:
        return (cpu[SEED] >> 16).resize(32)
    cpu.require(bound.signed > 0, BAD_CALL, "a random number cannot be below {}", bound)
    bits = (cpu[SEED] >> 17).resize(64)
    return select(bound & bound - 1 == 0, bits * bound.resize(64) >> 31, bits % bound.resize(64)).resize(32)
