from pathlib import Path

import pytest

import isakit
from isakit.assembler.disassembler import disassemble
from isakit.assembler.listing import listing

ROOT = Path(__file__).parents[2]
DATA = 0x10010000


def run(text, **options):
    vm = isakit.VM(program := isakit.assemble(text, "rv32", **options))
    stop = vm.run(max_steps=100_000)
    assert (stop.reason, program.notices) == ("halt", [])
    return vm, stop.exit_code


@pytest.mark.parametrize(
    ("text", "words"),
    [
        # As GNU's assembler has them.
        ("li a0, -2048", [0x80000513]),
        ("li x10, 0xFFFFFFFF", [0xFFF00513]),
        ("li a0, 0x12345FFF", [0x12346537, 0xFFF50513]),
        ("andi a0, a0, 0xFFFFFF0F\nlw a0, 0xFFFFF800(sp)", [0xF0F57513, 0x80012503]),
        ("jr 8(a0)\njalr 8(a0)\nsltu a0, a1, 5", [0x00850067, 0x008500E7, 0x0055B513]),
        ("zext.b a0, a1\nsext.h a0, a1\nrdtimeh a0", [0x0FF5F513, 0x01059513, 0x41055513, 0xC8102573]),
        ("jr (a0)\njalr a1, (a0)\npause", [0x00050067, 0x000505E7, 0x0100000F]),
        ("csrw mie, 0\ncsrrs a0, mstatus, 8", [0x30405073, 0x30046573]),
        ("lw fp,(sp)", [0x00012403]),
        ("ADDI A0 A0 010", [0x00850513]),
        ("1: bgt a0, a1, 1b\nj 1f\n1:", [0x00A5C063, 0x0040006F]),
        ("csrr t0, mcause /* why */", [0x342022F3]),
        ("lui a5, %hi(x)\nsw a0, %lo(x+4)(a5)\n.data\nx:", [0x100107B7, 0x00A7A223]),
        ("nop\n.align 3\nret", [0x13, 0x13, 0x8067]),
    ],
)
def test_words(text, words):
    assert isakit.assemble(text, "rv32").image == words


@pytest.mark.parametrize(
    ("text", "content"),
    [
        (".byte 1\n.half 2\n.word -2", "01 00 02 00 fe ff ff ff"),
        (".byte 1 -2 3,\n 4, 'a'\n.byte 7:3", "01 fe 03 04 61 07 07 07"),
        ('.string "a#\\303\\x41", ""\n.ascii "é"', "61 23 c3 41 00 00 c3 a9"),
        ('.ascii "\\u00e91\\U0001F600\\\\u"', "c3 a9 31 f0 9f 98 80 5c 75"),
        (".byte 1\nhere:\n.word here", "01 00 00 00 04 00 01 10"),
        ('s: .ascii "abc"\nn = . - s\n.byte n, n - 1', "61 62 63 03 02"),
        (".byte 1\n.text\nnop\n.section .rodata.str\n.2byte 2\n.space 2, 9", "01 02 00 09 09"),
    ],
)
def test_data(text, content):
    vm, _ = run(f".data\n{text}\n.text\nnop")
    assert bytes(vm.memory[DATA : DATA + len(content.split())]).hex(" ") == content


@pytest.mark.parametrize(("start", "code"), [("", 1), (".globl main", 2), (".globl main, _start", 3)])
def test_where_a_run_starts(start, code):
    text = "# isakit: allow main-not-first\nli a0, 1\nret\nmain: li a0, 2\nret\n_start: li a0, 3\nret"
    assert run(f"{start}\n{text}")[1] == code


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "f: ret\nmain: jal f\nret",
            "2:1: warning: the run starts at the first instruction",
        ),
        (".data\nx: .word 1\nli a0, 1\nret", "in data; write `.text` before the instructions"),
        ("x: .word 1\nli a0, 1\nret", "in data; put the data after the code"),
        (".globl main\nf: ret\nmain: ret", None),
        ("ret\n.data\nmain: .word 1", None),
        ("j main\nf: ret\nmain: ret", None),
        ("la t0, main\njr t0\nmain: ret", None),
        ("li a0, 1\nmain: ret", None),
        (".globl _start\nmain: ret\n_start: ret", None),
    ],
)
def test_warnings_of_a_wrong_start(text, said):
    warnings = isakit.assemble(text, "rv32").warnings
    assert [said in each.render() for each in warnings] == ([True] if said else [])


def test_a_run_starts_at_a_word_that_was_encoded_by_hand():
    assert run(".word 0x00500513\nret")[1] == 5


def test_macros_and_names_for_text(tmp_path):
    (tmp_path / "macros.s").write_text("""
        .eqv COUNTER t0
        .macro say(%text)
            .data
        text: .string %text
            .text
            la a0, text
            li a7, 4
            ecall
        .end_macro
        .macro say(%text, %times)
            li COUNTER, %times
        again: say(%text)
            addi COUNTER, COUNTER, -1
            bnez COUNTER, again
        .end_macro
        .macro leave code
            li a0, \\code
            ret
        .endm
    """)
    vm, code = run('.include "macros.s"\nsay("a, b ")\nsay "c" 3\nleave 2 + 3', path=tmp_path / "a.s")
    assert (vm.output, code) == (b"a, b ccc", 5)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("fadd.s f0, f1, f2", "1:1: error: `fadd.s` is for floating point"),
        (".float 1.5", "floating point"),
        ("amoadd.w a0, a1, (a2)", "atomic"),
        ('.import "other.s"', "`.import` is for linking several sources"),
        ("fence.tso", "is for ordering the accesses"),
        ("uret", "traps outside machine mode"),
        ("ld a0, 0(sp)", "64 bits"),
        ("addi a0, a0, 0xFFFFF7FF", "1:14: error: `0xFFFFF7FF`, which is 4294965247, does not fit"),
        ("li a0, 1 << 32", "1:8: error: `1 << 32`, which is 4294967296, does not fit in 32 bits"),
        ("bgt a0, a1, far\n.space 8000\nfar:", "1:13: error: `far`, which is 8004, does not fit"),
        ("la a0, nowhere", "1:8: error: `nowhere` is not defined"),
        ("j 2b", "no label `2:` comes before"),
        (".macro m\nnop", "never ended"),
        (".macro m\nm\n.endm\nm", "uses itself"),
        (".macro m %a\n.endm\nm", "takes 1 argument, not 0"),
        ('.ascii "a\\u0e"', "1:10: error: `\\u` takes 4 hexadecimal digits"),
        ('.ascii "\\ud800"', "1:9: error: `\\ud800` is not a character"),
        ('.ascii "\\UFFFFFFFF"', "1:9: error: `\\UFFFFFFFF` is not a character"),
        ("/* nop", "never closed"),
        ("nop\n.data 0x400000\n.word 1", "two parts of the program fill the address 0x400000"),
        (".data\n.word 0:99999999", "too large"),
        ("".join(f".macro m{n + 1}\nm{n}\nm{n}\n.endm\n" for n in range(40)) + "m40", "the limit of"),
    ],
)
def test_errors(text, said):
    with pytest.raises(isakit.Error) as raised:
        isakit.assemble(text, "rv32")
    assert said in str(raised.value)


@pytest.mark.parametrize("file", ["examples/rv32/quicksort.s", "tests/rv32/stored/factorial.elf"])
def test_a_disassembly_is_the_same_program(file):
    program = isakit.load(ROOT / file)
    first, second = isakit.VM(program), isakit.VM(again := isakit.assemble(text := disassemble(program)))
    assert (first.run().exit_code, first.output) == (second.run().exit_code, second.output)
    assert (again.entry, again.words_between(program.origin, program.end)) == (program.entry, program.image)
    assert "ret  " in text


def test_a_listing_has_every_segment():
    rows = listing(isakit.load(ROOT / "examples/rv32/hello.s"))
    assert "00400000  0fc10517" in rows
    assert "10010000  6c6c6548" in rows


def test_an_asm_file_shows_that_it_is_for_this_machine():
    text = ".data\nx: .word 7\n.text\nmain:\n  lw a0, x\n  li a7, 93\n  ecall\n"
    assert isakit.VM(isakit.assemble(text, path="a.asm")).run().exit_code == 7
    with pytest.raises(isakit.Error, match="`y` is not defined"):
        isakit.assemble(text.replace("a0, x", "a0, y"), path="a.asm")


@pytest.mark.parametrize(("name", "lines"), [("a.S", [1]), ("a.s", [])])
def test_a_line_for_the_preprocessor_gets_a_warning_where_gcc_would_obey_it(name, lines):
    program = isakit.assemble("#if 0\nli a0, 1\n#endif\n# if it is so\nret", path=name)
    assert [warning.line for warning in program.warnings] == lines


def test_decoding_remembers_only_so_many_words(monkeypatch):
    monkeypatch.setattr("isakit.isa.instructions.MOST_FIRST_WORDS", 10)
    instructions = isakit.assemble("nop", "rv32").description.instructions.variant()
    decoded = [instructions.decode([number << 20 | 0x13]) for number in range(100)]
    assert {each.instruction.mnemonic for each in decoded} == {"addi"}
    assert len(instructions._candidates) <= 10
