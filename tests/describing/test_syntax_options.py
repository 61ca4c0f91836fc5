"""Syntax as options, pseudo-instructions, codes of choices, and the spelling that fits."""

import pytest

import isakit
from isakit.assembler import Syntax, Toolchain, directives
from isakit.assembler.disassembler import disassemble
from isakit.isa import Address, Choice, DescriptionError, InstructionSet, Machine, Memory, Number, Register

X, Y, PC = Register("X", 8, aliases=["index"]), Register("Y", 8), Register("PC", 16)
CONDITIONS = Choice({"al": "always", "": "always", "z": "zero"}, codes={"al": 7, "": 7, "z": 2})
KINDS = {"z": Address(8), "a": Address(16), "n": Number(8), "r": Choice([X, Y]), "c": CONDITIONS}
isa = InstructionSet(base=16, digits=2, byte_order="little", operands=KINDS)
isa.instruction("LDA {z}", "A5 zz")(lambda cpu, z: None)
isa.instruction("LDA {a}", "AD aaaa")(lambda cpu, a: None)
isa.instruction("LD {r}, {n}", "1r nn")(lambda cpu, r, n: None)
isa.instruction("LD {r}, DT", "2r")(lambda cpu, r: None)
isa.instruction("D=1", "30")(lambda cpu: None)
isa.instruction("SAY{c}", "4c")(lambda cpu, c: cpu.write_byte(ord(c[0])))
isa.instruction("END", "FF")(lambda cpu: cpu.halt())
isa.pseudo("CLEAR {r}", "LD {r}, 0")
isa.pseudo("POINT {a}", "LD X, {a} & 255", "LD Y, {a} >> 8")
SYNTAX = Syntax(
    comments=["!"],
    numbers={"$": 16, "%": 2, "x": 16, "#": 10},
    labels="bare",
    ignore_case=True,
    here="*",
    local_prefix="@",
    functions={"<": lambda n: n & 255, ">": lambda n: n >> 8},
    origin=0x80,
    directives={
        "*=": directives.origin,
        ".fill": directives.data(),
        ".pair": directives.data(16),
        ".text": directives.string(end=0),
        ".end": directives.end,
    },
)
PARTS = {"instructions": isa, "registers": [X, Y, PC], "pc": PC, "memory": Memory("memory", 8, 1 << 16)}
GENERIC, OWN = Machine("m", **PARTS), Machine("m", toolchain=Toolchain(SYNTAX), **PARTS)


def image(text, machine=GENERIC):
    return bytes(isakit.assemble(text, machine).image).hex(" ")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("LDA 0x12\nLDA 0x1234", "a5 12 ad 34 12"),
        ("LDA near\nnear: END", "a5 02 ff"),
        ("LD index, DT\nLD Y, 3", "20 11 03"),
        ("D=1\nE=1\nLD X, E", "30 10 01"),
        ("SAY\nSAYal\nSAYz", "47 47 42"),
        ("CLEAR Y\nPOINT 0x1234", "11 00 10 34 11 12"),
        (
            ".macro twice r, v\nagain: LD r, v\nLDA again\n.endm\ntwice X, 1\ntwice Y, 2",
            "10 01 a5 00 11 02 a5 04",
        ),
    ],
)
def test_the_generic_syntax(text, words):
    assert image(text) == words


def test_a_longer_spelling_may_push_another_label_out_of_reach():
    assert image("LDA first\nLDA second\nDS 251\nfirst: END\nsecond: END").startswith("ad 01 01 ad 02 01")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (".fill $1F, %101, x10, #-1, 7 % 4 ! comment", "1f 05 10 ff 03"),
        ("xyz\nLoop LDA LOOP\n.fill xyz, *, * * 0", "a5 80 80 82 00"),
        ('* = $1234\n.fill <*, >*\n.pair $ABCD\n.text "a"\n.end\nnot read', "34 12 cd ab 61 00"),
        ("a\n@x .fill @x\nb\n@x .fill @x", "80 81"),
    ],
)
def test_a_syntax_of_options(text, words):
    assert image(text, OWN) == words


@pytest.mark.parametrize("machine", [GENERIC, OWN])
def test_the_disassembler_prefers_pseudo_instructions_and_keeps_long_forms(machine):
    program = isakit.Program.from_words(machine, [0x11, 0, 0x11, 1, 0x47, 0xAD, 5, 0, 0xFF], origin=0x300)
    text = disassemble(program).partition("\n")[2]
    assert [word in text for word in ("CLEAR Y", "LD Y, 1", "SAYal", "LDA")] == [True, True, True, False]
    again = isakit.assemble(text, machine)
    assert (again.origin, again.image) == (program.origin, program.image)


@pytest.mark.parametrize("engine", ["step", "native"])
def test_a_choice_runs_by_its_codes(engine):
    vm = isakit.VM(isakit.Program.from_words(GENERIC, [0x42, 0x47, 0x43]), engine=engine)
    assert (vm.run().fault, vm.output) == ("invalid-instruction", b"za")


@pytest.mark.parametrize(
    "declare",
    [
        lambda: isa.pseudo("X {r}", "LD {r}, {n}"),
        lambda: Choice({"a": 1, "b": 2}, codes={"a": 1}),
        lambda: Syntax(labels="none"),
        lambda: Syntax(numbers={"$": 99}),
        lambda: Syntax(directives={".org": "origin"}),
    ],
)
def test_mistakes_in_a_description(declare):
    with pytest.raises(DescriptionError):
        declare()


def test_gnus_directives_serve_any_machine_with_sections():
    syntax = Syntax(comments=["#"], sections={".text": 0x100, ".data": 0x200}, directives=directives.gnu())
    memory = Memory("memory", 8, 1 << 16, regions=[range(0x100, 0x300)])
    machine = Machine("m", toolchain=Toolchain(syntax), **PARTS | {"memory": memory})
    vm = isakit.VM(
        isakit.assemble('.data\n.asciz "hi"\n.half 0x1234\n.type f, @function\n.text\nEND', machine)
    )
    assert (vm.memory[0x100], bytes(vm.memory[0x200:0x206])) == (0xFF, b"hi\0\0\x34\x12")


def test_a_table_declares_pseudo_instructions_and_a_row_needs_its_lines():
    own = isa.variant()
    own.pseudo_table("\n  BOTH {n} = LD X, {n}; LD Y, {n}\n  STOP = END\n")
    assert image("BOTH 5\nSTOP", Machine("m", **PARTS | {"instructions": own})) == "10 05 11 05 ff"
    with pytest.raises(DescriptionError, match="must stand for some lines"):
        own.pseudo_table("STOP: END")
