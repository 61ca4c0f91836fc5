"""The disassemblers of the two machines that share `.asm`."""

import random

import pytest

import isakit
from isakit.assembler.disassembler import disassemble


def vm16_words(rng):
    first, second = (rng.choice([0, 0, 12, 16, 17, 18, 20, rng.randrange(32)]) for _ in range(2))
    numbers = [rng.choice([0, 1, rng.randrange(30), 0x100 + rng.randrange(30), 0xFFFC]) for _ in range(2)]
    extra = [number for mode, number in zip((first, second), numbers, strict=True) if 16 <= mode < 24]
    return [rng.randrange(41) << 10 | first << 5 | second, *extra]


def fml_words(rng):
    codes = [rng.choice([3, 7, 8, rng.randrange(16)]) for _ in range(2)]
    extra = [rng.randrange(-2, 30) for code in codes if code in (3, 7)]
    return [rng.randrange(16) << rng.choice([8, 12]) | codes[0] << 4 | codes[1], *extra]


@pytest.mark.parametrize("name", ["vm16:manual", "vm16:original", "fml:manual", "fml:original"])
def test_a_disassembly_assembles_to_the_same_words(name):
    is_vm16 = name.startswith("vm16")
    for seed in range(150):
        rng, words = random.Random(seed), []
        for _ in range(rng.randint(1, 20)):
            data = [[rng.getrandbits(16 if is_vm16 else 32)], [0] * 40, list(b'say_it; "so",\\n // now\n\0')]
            words += rng.choice(data) if rng.random() < 0.15 else (vm16_words if is_vm16 else fml_words)(rng)
        origin = rng.choice([0, 0x100, 0x10000 - len(words)]) if is_vm16 else 0
        program = isakit.Program.from_words(name, words, origin)
        again = isakit.assemble(disassemble(program), path="a.asm")
        assert (again.machine, again.image, again.origin) == (name, program.image, origin), f"seed {seed}"


def statements(text, machine, comment):
    lines = disassemble(isakit.assemble(text, machine)).splitlines()
    return [" ".join(words) for line in lines if (words := line.partition(comment)[0].split())]


def test_vm16_gets_labels_text_and_gaps():
    text = (
        '.org $100\ngo: move A, #hi\nadd B, #01\nbze A, +go\nhalt\n.text\nhi: "Hello\\0"\n.org $200\n.data\n7'
    )
    assert statements(text, "vm16", ";") == [
        ".org $0100",
        "at_0100:",
        "move A, #data_0107",
        "add B, #01",
        "bze A, +at_0100",
        "halt",
        "data_0107:",
        ".text",
        '"Hello\\0"',
        ".org $01FF",
        ".data",
        "$0000, $0007",
    ]


def test_fml_gets_labels_and_text():
    text = 'JSR show\nHLT\n#show\nMOV $hi $0xFFFFF0\nRET\n#hi\n: "Hello"\n: -1'
    assert statements(text, "fml", "\\") == [
        "JSR sub_0003",
        "HLT",
        "#sub_0003",
        "MOV $data_0007 $0xFFFFF0",
        "RET",
        "#data_0007",
        ': "Hello"',
        ": -1",
    ]
