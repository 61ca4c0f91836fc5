"""Seeded: a failure names its seed, and happens again."""

import random
from contextlib import suppress

import pytest

import isakit
from isakit.assembler.disassembler import disassemble, disassemble_at
from isakit.registry import BUILT_IN, find_machine

SEEDS = range(120)
ABOUT_FLOW = ("starts-in-data", "falls-into-data", "runs-off-end", "inside-instruction", "skips-two")
DIALECTS = [f"{name}:{dialect}" for name in ("vam", "avm", "vsm") for dialect in ("manual", "original")]
SAMPLES = ["vam/hanoi.vas", "avm/pascal.avm", "vsm/reverse.vsa", "vsm/gcd.vsml"]
SAMPLES += ["vm16/primes.asm", "vm16/hanoi.asm", "fml/sunset.asm"]
EXTENSIONS = [
    *dict.fromkeys(extension for extensions in BUILT_IN.values() for extension in extensions),
    ".ihex",
]


def vam_words(rng):
    def instruction():
        near = rng.randrange(-20, 60).to_bytes(4, signed=True)
        opcode = rng.randrange(15)
        return [opcode, *([] if opcode in (11, 12, 13) else [rng.choice([0x01, 0x10, 0x11])]), *near]

    return rng.choice([instruction(), instruction()[:2], list(b'a"\\\n b'), [0] * 9])


def avm_words(rng):
    opcodes = bytes(rng.choice([0, 1, 3, 4, 4, rng.randrange(33)]) for _ in range(rng.randint(1, 8)))
    return [rng.choice([1 << 63 | rng.randrange(12), int.from_bytes(opcodes, "little")])]


def vsm_words(rng):
    return [rng.randrange(32) << 11 | rng.choice([0, rng.randrange(40), rng.randrange(1024, 1040)])]


PLAUSIBLE = {
    "vam": vam_words,
    "avm": avm_words,
    "vsm": vsm_words,
    "lmc": lambda rng: [rng.choice([1, 5, 7]) * 100 + rng.randrange(30)],
    "moded": lambda rng: [rng.choice([rng.randrange(32), 0x8000 | rng.randrange(-9, 9) & 0xFF, 0])],
}


@pytest.mark.parametrize("name", [*DIALECTS, "lmc", "moded"])
def test_a_disassembly_assembles_to_the_same_words(request, name):
    machine = find_machine(name if ":" in name else request.getfixturevalue(name))
    for seed in SEEDS:
        rng, words = random.Random(seed), []
        noise = rng.choice([0, 0.1, 1])
        for _ in range(rng.randint(1, 30)):
            words += (
                [rng.getrandbits(machine.word_bits)] if rng.random() < noise else PLAUSIBLE[machine.name](rng)
            )
        origin = 0 if machine.name in ("avm", "vsm") else rng.choice([0, 0, 6])
        again = isakit.assemble(disassemble(isakit.Program.from_words(machine, words, origin)), machine)
        # Random words may well jump to nowhere, and the warning about that is true.
        warnings = [each for each in again.warnings if each.name not in ABOUT_FLOW]
        assert (again.image, again.origin, warnings) == (words, origin, []), f"seed {seed}"


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_mutated_source_gives_a_program_or_an_error(examples, sample):
    clean, outcomes = (examples / sample).read_bytes(), set()
    for seed in SEEDS:
        rng, data = random.Random(seed), bytearray(clean)
        for _ in range(rng.choice([1, 3, 30])):
            at, borrowed = rng.randrange(len(data)), rng.randrange(len(clean))
            odd = rng.choice([*"\"'()[]:=,+-#$%@!<;\\\n²", "9" * 30, "0x", "-"]).encode()
            data[at : at + rng.randrange(4)] = rng.choice(
                [odd, rng.randbytes(1), clean[borrowed : borrowed + 9]]
            )
        try:
            outcomes.add(type(isakit.assemble(bytes(data), path=examples / sample)))
        except isakit.Error as error:
            outcomes.add(type(error))
            assert str(error).startswith(str(examples)), f"seed {seed}"
    assert outcomes == {isakit.Program, isakit.SourceError}


@pytest.mark.parametrize("path", [f"a{extension}" for extension in EXTENSIONS])
def test_random_bytes_give_a_program_or_an_error(path):
    for seed in SEEDS:
        rng = random.Random(seed)
        data = rng.choice([b"", b":", b"\xff\xfe"]) + rng.randbytes(rng.randrange(40))
        with suppress(isakit.Error):
            assert isakit.assemble(data, "vam" if path == "a.ihex" else None, path=path).words


@pytest.mark.parametrize(
    ("name", "cells", "position", "expected"),
    [
        ("vam", [1, 7, 0x12, 255, 255, 255, 252], 1, ("STI  R1,-4(R2)", 7)),
        ("vam", [12, 0, 0, 0, 9], 0, ("BNZ  there", 5)),
        ("vam", [7, 0x12], 0, ("???", 1)),
        ("vsm:manual", [0, 0x18, 0x05], 1, ("LOAD #5", 3)),
        ("vsm:original", [0xC012], 0, ("JUMP there", 1)),
        ("avm", [1 << 63 | 5, 0x0F0E], 0, ("5", 8)),
        ("avm", [1 << 63 | 5, 0x0F0E], 8, ("dup", 9)),
        ("avm", [1 << 63 | 5, 0x0F0E], 9, ("drop", 16)),
    ],
)
def test_one_instruction_of_live_memory(name, cells, position, expected):
    assert disassemble_at(find_machine(name), cells.__getitem__, position, {9: "there"}) == expected
