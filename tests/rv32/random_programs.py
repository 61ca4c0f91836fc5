"""Random programs that loop over every unprivileged instruction, and what they leave behind."""

import gzip
import json
import zlib
from pathlib import Path
from random import Random

import isakit
from isakit.registry import find_machine

VECTORS = Path(__file__).parents[1] / "vectors" / "unicorn" / "rv32.jsonl.gz"
ISA = find_machine("rv32").instructions
BY_NAME = {each.mnemonic: each for each in ISA}
TEXT, DATA, STACK, WINDOW = 0x00400000, 0x10010000, 0x7FFFE000, 128
# ra; pointers to the stack, to the data and to each in turn; what turns one into the other; the rounds left.
RA, SP, GP, EITHER, FLIP, ROUNDS = range(1, 7)
FREE = [0, *range(7, 32)]
EDGES = [0, 1, 2, 31, 32, 0x7FF, 0x800, 0x7FFFFFFF, 0x80000000, 0x80000001, 0xFFFFFFFE, 0xFFFFFFFF]
OPCODES = {name: each.pattern.digits[-7:] for name, each in BY_NAME.items()}
PLAIN = [name for name, opcode in OPCODES.items() if opcode in ("0110011", "0010011", "0110111", "0010111")]
ACCESSES = [name for name, opcode in OPCODES.items() if opcode in ("0000011", "0100011")]
BRANCHES = [name for name, opcode in OPCODES.items() if opcode == "1100011"]


def word(name, **fields):
    instruction = BY_NAME[name]
    codes = {letter: fields[letter] % field.size for letter, field in instruction.pattern.fields.items()}
    return ISA.encode(instruction, codes)[0]


def load(register, number):
    return [word("lui", d=register, u=number + 0x800 >> 12), word("addi", d=register, a=register, i=number)]


def stretch(random, count):
    """It runs from its first word to its last, and skips some."""
    words = []
    for left in reversed(range(count)):
        fields = {letter: random.choice(FREE) for letter in "dab"}
        fields |= {letter: random.choice([*EDGES, *random.choices(range(1 << 20), k=12)]) for letter in "iu"}
        name = random.choice(random.choices([PLAIN, ACCESSES, [*BRANCHES, "jal"]], [6, 3, 1])[0])
        if name in ACCESSES:
            fields |= {
                "a": random.choice([SP, GP, EITHER]),
                "i": random.randrange(-WINDOW // 2, WINDOW // 2 - 4),
            }
        words.append(word(name, t=4 * random.randint(1, min(left + 1, 5)), **fields))
    return words


def random_program(seed):
    random = Random(seed)
    start = {
        register: random.choice([*EDGES, random.getrandbits(32)] if seed % 2 else [random.getrandbits(32)])
        for register in FREE
    }
    start |= {
        SP: STACK + WINDOW // 2,
        GP: DATA + WINDOW // 2,
        EITHER: DATA + WINDOW // 2,
        FLIP: DATA ^ STACK,
        ROUNDS: 40,
    }
    routine = [*stretch(random, 8), word("jalr", d=0, a=RA, i=random.randrange(2))]
    loop = [word("jal", d=RA, t=-4 * len(routine)), *stretch(random, 40)]
    loop += [word("auipc", d=RA, u=0), word("jalr", d=RA, a=RA, i=-4 * (len(loop) + len(routine)))]
    loop += [word("xor", d=EITHER, a=EITHER, b=FLIP), word("addi", d=ROUNDS, a=ROUNDS, i=-1)]
    loop += [word("bne", a=ROUNDS, b=0, t=-4 * len(loop))]
    set_up = [each for register, number in start.items() for each in load(register, number)]
    return [*set_up, word("jal", d=0, t=4 + 4 * len(routine)), *routine, *loop]


def result(registers, read):
    return {"registers": registers, "memory": zlib.crc32(bytes(read(DATA)) + bytes(read(STACK)))}


def on_isakit(words, engine):
    vm = isakit.VM(isakit.Program.from_words("rv32", words, origin=TEXT), engine=engine)
    assert vm.run(max_steps=10_000).reason == "halt"
    registers = [vm.registers[f"x{number}"] % (1 << 32) for number in range(32)]
    return result(registers, lambda start: vm.memory[start : start + WINDOW]), vm


def on_unicorn(words):
    import unicorn
    from unicorn.riscv_const import UC_RISCV_REG_X0

    machine = unicorn.Uc(unicorn.UC_ARCH_RISCV, unicorn.UC_MODE_RISCV32)
    for start in (TEXT, DATA, STACK):
        machine.mem_map(start, 4096)
    machine.mem_write(TEXT, b"".join(each.to_bytes(4, "little") for each in words))
    machine.emu_start(TEXT, TEXT + 4 * len(words))
    registers = [machine.reg_read(UC_RISCV_REG_X0 + number) for number in range(32)]
    return result(registers, lambda start: machine.mem_read(start, WINDOW))


def vectors():
    with gzip.open(VECTORS, "rt") as file:
        return [json.loads(line) for line in file]


if __name__ == "__main__":
    cases = ({"words": words, "expect": on_unicorn(words)} for words in map(random_program, range(24)))
    VECTORS.write_bytes(gzip.compress("".join(json.dumps(case) + "\n" for case in cases).encode(), mtime=0))
