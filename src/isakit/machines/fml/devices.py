"""FML's devices, which live at the top of its memory."""

from isakit.isa import Cpu, Display, Value, constant, select
from isakit.machines.fml.state import CALLS, PC, SHORTEST_INTERVAL, TIMER_DUE

SCREEN = 0xF00000
SHOW_FRAME = 0xF4B001
CLOCK = 0xF4B003
FONT = 0xF4B004
KEY, KEY_IS_DOWN = 0xF4BF71, 0xF4BF72
TIMER_HANDLER, KEY_HANDLER = 0xF4C000, 0xF4C001
TIMER_INTERVAL, TIMER_IS_ON = 0xF4C010, 0xF4C011
BYTE_PORT, NUMBER_PORT = 0xFFFFF0, 0xFFFFF1


def is_at(cpu: Cpu, address: Value, device: int) -> bool:
    return not cpu.usually(address != device)


def read(cpu: Cpu, address: Value) -> Value:
    if cpu.usually(address < CLOCK):
        return cpu.load(address)
    if is_at(cpu, address, CLOCK):
        return cpu.milliseconds().resize(32)
    if is_at(cpu, address, BYTE_PORT):
        return cpu.read_byte(32)
    if is_at(cpu, address, NUMBER_PORT):
        return cpu.read_number(32)
    return cpu.load(address)


def write(cpu: Cpu, address: Value, given: Value | int) -> None:
    value = given if isinstance(given, Value) else constant(given, 32)
    if cpu.usually(address < SHOW_FRAME):
        cpu.store(address, value)
    elif is_at(cpu, address, BYTE_PORT):
        cpu.write_byte(value)
    elif is_at(cpu, address, NUMBER_PORT):
        cpu.write_number(value.signed)
        cpu.write_byte(ord("\n"))
    elif is_at(cpu, address, SHOW_FRAME) and cpu.holds(value == 1):
        cpu.store(address, 0)
        cpu.show_frame()
    elif is_at(cpu, address, TIMER_INTERVAL):
        set_timer(cpu, value, cpu.load(TIMER_IS_ON))
        cpu.store(address, value)
    elif is_at(cpu, address, TIMER_IS_ON):
        set_timer(cpu, cpu.load(TIMER_INTERVAL), value)
        cpu.store(address, value)
    else:
        cpu.store(address, value)


def set_timer(cpu: Cpu, interval: Value, is_on: Value) -> None:
    """What `timer` would do after this instruction, so that masking the timer need not leave native code."""
    is_valid, due = interval.signed > 0, cpu[TIMER_DUE]
    if not cpu.usually(~is_valid | (interval >= cpu[SHORTEST_INTERVAL])):
        cpu.outside()  # `timer` runs after such an instruction, and will ask to run sooner.
    first = cpu.milliseconds(after_step=True) + interval.resize(64)
    cpu[TIMER_DUE] = select(is_valid & (is_on == 1), select(due == 0, first, due), 0)


def interrupt(cpu: Cpu, vector: int) -> None:
    handler = cpu.load(vector)
    if int(handler):
        cpu.push(CALLS, cpu[PC])
        cpu.call(handler)


def timer(cpu: Cpu) -> int:
    """Fire the timer if it is due, and say when it can be due next, even if the program sets it anew."""
    interval, shortest = int(cpu.load(TIMER_INTERVAL).signed), int(cpu[SHORTEST_INTERVAL])
    if 0 < interval < shortest:
        # Rounded down, so that a program which keeps shortening it seldom has to leave native code.
        cpu[SHORTEST_INTERVAL] = shortest = 1 << interval.bit_length() - 1
    now, due = int(cpu.milliseconds()), int(cpu[TIMER_DUE])
    if interval <= 0 or int(cpu.load(TIMER_IS_ON)) != 1:
        cpu[TIMER_DUE] = 0
        return now + shortest
    if now >= due:
        if due:
            interrupt(cpu, TIMER_HANDLER)
        cpu[TIMER_DUE] = due = now + interval
    return min(due, now + shortest)


def key(cpu: Cpu, character: int, is_down: bool) -> None:
    cpu.store(KEY_IS_DOWN, int(is_down))
    if is_down:
        cpu.store(KEY, character)
        interrupt(cpu, KEY_HANDLER)


def preset() -> dict[int, list[int]]:
    from isakit.machines.fml.font import font_cells

    return {FONT: font_cells()}


DISPLAY = Display(SCREEN, 640, 480, key)
