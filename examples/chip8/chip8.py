"""CHIP-8, as on the COSMAC VIP: a screen of 64 by 32 pixels, sixteen keys and two timers."""

import operator

from isakit.assembler import ImageFormat, Syntax, Toolchain, directives
from isakit.isa import (
    Address,
    Choice,
    Display,
    InstructionSet,
    Machine,
    Memory,
    Number,
    Register,
    Stack,
    View,
    constant,
    select,
)

V = [Register(f"V{number:X}", 8) for number in range(16)]
FLAG, INDEX, PC = V[15], Register("I", 12), Register("PC", 12, initial=0x200)
CALLS = Stack("calls", 12, 16)
MEMORY = Memory("memory", 8, 4096, mirrored=True)
SCREEN = Memory("screen", 64, 32, mirrored=True)  # A cell is a row.

KEYS = Register("keys", 16)  # a bit for each key that is down
HELD = Register("keys pressed while waiting", 16, hidden=True)
SEED = Register("random seed", 32, hidden=True)
DEADLINES = [Register(f"tick at which {name} ends", 64, hidden=True) for name in ("DT", "ST")]


def timer(name, deadline):
    """It counts down 60 times a second. Only its deadline is kept, so nothing has to tick."""

    def now(cpu):
        return cpu.milliseconds() * 60 // 1000

    def read(cpu):
        return select(now(cpu) < cpu[deadline], cpu[deadline] - now(cpu), 0).resize(8)

    def write(cpu, ticks):
        cpu[deadline] = now(cpu) + ticks.resize(64)

    return View(name, 8, read, write)


DELAY, SOUND = timer("DT", DEADLINES[0]), timer("ST", DEADLINES[1])
REGISTER = Choice(V)
isa = InstructionSet(
    base=16, digits=2, operands={"x": REGISTER, "y": REGISTER, "n": Number(8), "a": Address(12)}
)


@isa.instruction("JP {a}", "1aaa")
def jump(cpu, a):
    """Go to a. A jump to itself is how a program ends, so that halts."""
    if cpu.usually(a != cpu[PC] - 2):
        cpu.jump(a)
    else:
        cpu.halt()


@isa.instruction("JP V0, {a}", "Baaa")
def jump_indexed(cpu, a):
    """Go to V0 + a."""
    cpu.jump(cpu[V[0]].resize(12) + a)


@isa.instruction("CALL {a}", "2aaa")
def call(cpu, a):
    """Call the subroutine at a."""
    cpu.push(CALLS, cpu[PC])
    cpu.call(a)


@isa.instruction("RET", "00EE")
def return_(cpu):
    """Return from a subroutine."""
    cpu.ret(cpu.pop(CALLS))


def skip_if(cpu, condition):
    if cpu.holds(condition):
        cpu.jump(cpu[PC] + 2)


def is_down(cpu, x):
    return cpu[KEYS] >> (cpu[x] & 15).resize(16) & 1 == 1


def define(spelling, encoding, summary, body):
    isa.instruction(spelling, encoding, summary)(body)


define("SE {x}, {n}", "3xnn", "Skip if x = n.", lambda cpu, x, n: skip_if(cpu, cpu[x] == n))
define("SNE {x}, {n}", "4xnn", "Skip unless x = n.", lambda cpu, x, n: skip_if(cpu, cpu[x] != n))
define("SE {x}, {y}", "5xy0", "Skip if x = y.", lambda cpu, x, y: skip_if(cpu, cpu[x] == cpu[y]))
define("SNE {x}, {y}", "9xy0", "Skip unless x = y.", lambda cpu, x, y: skip_if(cpu, cpu[x] != cpu[y]))
define("SKP {x}", "Ex9E", "Skip if the key x is down.", lambda cpu, x: skip_if(cpu, is_down(cpu, x)))
define("SKNP {x}", "ExA1", "Skip if the key x is up.", lambda cpu, x: skip_if(cpu, ~is_down(cpu, x)))


def put(cpu, register, value):
    cpu[register] = value


define("LD {x}, {n}", "6xnn", "x = n.", put)
define("LD {x}, {y}", "8xy0", "x = y.", lambda cpu, x, y: put(cpu, x, cpu[y]))
define("LD I, {a}", "Aaaa", "I = a.", lambda cpu, a: put(cpu, INDEX, a))
define("LD {x}, DT", "Fx07", "x = the delay timer.", lambda cpu, x: put(cpu, x, cpu[DELAY]))
define("LD DT, {x}", "Fx15", "The delay timer = x.", lambda cpu, x: put(cpu, DELAY, cpu[x]))
define("LD ST, {x}", "Fx18", "The sound timer = x. It is silent.", lambda cpu, x: put(cpu, SOUND, cpu[x]))
define(
    "LD F, {x}",
    "Fx29",
    "I = the digit x's sprite.",
    lambda cpu, x: put(cpu, INDEX, cpu[x].resize(12) % 16 * 5),
)
define("ADD {x}, {n}", "7xnn", "x = x + n.", lambda cpu, x, n: put(cpu, x, cpu[x] + n))
define("ADD I, {x}", "Fx1E", "I = I + x.", lambda cpu, x: put(cpu, INDEX, cpu[INDEX] + cpu[x].resize(12)))


def arithmetic(name, digit, summary, result, flag):
    def body(cpu, x, y):
        left, right = cpu[x], cpu[y]
        cpu[x] = result(left, right)
        cpu[FLAG] = flag(left, right).resize(8)

    define(name + " {x}, {y}", "8xy" + digit, summary, body)


for name, digit, operation in (
    ("OR", "1", operator.or_),
    ("AND", "2", operator.and_),
    ("XOR", "3", operator.xor),
):
    arithmetic(name, digit, f"x = x {name} y; VF = 0.", operation, lambda x, y: constant(0, 1))
arithmetic("ADD", "4", "x = x + y; VF = the carry.", operator.add, lambda x, y: x + y < x)
arithmetic("SUB", "5", "x = x - y; VF = 0 after a borrow, or else 1.", operator.sub, operator.ge)
arithmetic("SUBN", "7", "x = y - x; VF = 0 after a borrow, or else 1.", lambda x, y: y - x, operator.le)
arithmetic("SHR", "6", "x = y shifted right; VF = the lost bit.", lambda x, y: y >> 1, lambda x, y: y & 1)
arithmetic("SHL", "E", "x = y shifted left; VF = the lost bit.", lambda x, y: y << 1, lambda x, y: y >> 7)
isa.pseudo("SHR {x}", "SHR {x}, {x}", summary="Shift x right; VF = the lost bit.")
isa.pseudo("SHL {x}", "SHL {x}, {x}", summary="Shift x left; VF = the lost bit.")


@isa.instruction("RND {x}, {n}", "Cxnn")
def random(cpu, x, n):
    """x = a random byte AND n. Every run gets the same bytes."""
    cpu[SEED] = cpu[SEED] * 1664525 + 1013904223
    cpu[x] = (cpu[SEED] >> 24).resize(8) & n


@isa.instruction("LD B, {x}", "Fx33")
def store_digits(cpu, x):
    """Store x's three decimal digits from I on."""
    for offset, unit in enumerate((100, 10, 1)):
        cpu.store(cpu[INDEX] + offset, cpu[x] // unit % 10)


@isa.instruction("LD [I], {x}", "Fx55")
def store_registers(cpu, x):
    """Store V0 to x from I on; I moves past them."""
    for register in V[: V.index(x) + 1]:
        cpu.store(cpu[INDEX], cpu[register])
        cpu[INDEX] += 1


@isa.instruction("LD {x}, [I]", "Fx65")
def load_registers(cpu, x):
    """Load V0 to x from I on; I moves past them."""
    for register in V[: V.index(x) + 1]:
        cpu[register] = cpu.load(cpu[INDEX])
        cpu[INDEX] += 1


@isa.instruction("LD {x}, K", "Fx0A")
def wait_for_key(cpu, x):
    """Wait until a key is pressed and released; x = that key."""
    released = cpu[HELD] & ~cpu[KEYS]
    if cpu.holds(released == 0):
        cpu[HELD] = cpu[KEYS]
        cpu.show_frame()
        cpu.jump(cpu[PC] - 2)
    else:
        cpu[x], cpu[HELD] = (released.bit_length() - 1).resize(8), 0


@isa.instruction("CLS", "00E0")
def clear(cpu):
    """Clear the screen."""
    for row in range(32):
        cpu.store(row, 0, SCREEN)


@isa.instruction("DRW {x}, {y}, {n}", "Dxyn")
def draw(cpu, x, y, n):
    """Flip the pixels of the n rows at I, from column x and row y on; VF = whether any went dark."""
    left, top, erased = (cpu[x] % 64).resize(64), cpu[y] % 32, constant(0, 64)
    for offset in range(int(n)):
        # What passes the right or the lower edge is cut off.
        pixels = select(top + offset < 32, cpu.load(cpu[INDEX] + offset).resize(64) << 56 >> left, 0)
        row = cpu.cell(top + offset, SCREEN)
        erased |= row.value & pixels
        row.value ^= pixels
    cpu[FLAG] = (erased != 0).resize(8)
    cpu.show_frame()


def key(cpu, character, is_down):
    """The block from 1 to V on a keyboard stands for the keypad."""
    if (number := "x123qweasdzc4rfv".find(chr(character).lower())) >= 0:
        cpu[KEYS] = cpu[KEYS] & 0xFFFF - (1 << number) | is_down << number


# A digit's five rows, each of four pixels.
DIGITS = "69996 26227 E168F E161E 99F11 F8E1E 68E96 F1244 69696 69716 69F99 E9E9E 78887 E999E F8E8F F8E88"
SYNTAX = Syntax(
    comments=[";"],
    numbers={"#": 16, "0x": 16, "%": 2, "0b": 2},
    origin=0x200,
    directives={
        "DB": directives.data(8),
        "DW": directives.data(16),
        "DS": directives.space,
        "ORG": directives.origin,
    },
)
CHIP8 = Machine(
    "chip8",
    title="CHIP-8",
    instructions=isa,
    registers=[*V, INDEX, PC, DELAY, SOUND, KEYS, CALLS, HELD, SEED, *DEADLINES],
    pc=PC,
    memory=MEMORY,
    devices=[SCREEN],
    display=Display(
        0,
        64,
        32,
        key,
        palette=[0x102018, 0x9CF0B0],
        pixels_per_cell=64,
        memory=SCREEN,
        scale=10,
        rollover=True,
    ),
    steps_per_millisecond=1,
    preset=lambda: {0: [int(row, 16) << 4 for row in DIGITS.replace(" ", "")]},
    extensions=[".c8", ".ch8"],
    toolchain=Toolchain(SYNTAX, images=[ImageFormat.bare(".ch8", "a ROM", origin=0x200)]),
)
