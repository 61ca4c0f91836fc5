"""The one expression parser, as each assembler has it."""

import random

import pytest

import isakit
from isakit.isa import Choice, InstructionSet, Machine, Memory, Number, Register

# Where an expression goes in a source that defines K as 6, and how to read its value from the words.
PLACES = {
    "vam": ("K = 6\nDW {}", lambda words: int.from_bytes(words)),
    "vsm": ("K = 6\nDW {}", lambda words: words[0]),
    "vm16:manual": ("move A, #{}\nK = 6", lambda words: words[1]),
    "vm16:original": (".data\n{}, 9\nK = 2 * 3", lambda words: words[0]),
    "fml": ("MOV {} x\n!K = 6", lambda words: words[1]),
}


def value(machine, text):
    source, read = PLACES[machine]
    return read(isakit.assemble(source.format(text), machine).words)


@pytest.mark.parametrize("machine", PLACES)
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2+3*4", 14),
        ("(2 + 3) * 4", 20),
        ("20 - 4 - 3", 13),
        ("( K -1 )", 5),
        ("100/K/2", 8),
        ("1<<2+1", 8),
        ("0xF0 >> 4 | 1 << 8", 0x10F),
        ("7 | 9 ^ 12 & 10", 7),
        ("~K & 0xFF", 249),
        ("10 + -7/2", 7),
        ("10 + -7 % 4", 7),
        ("'a' - 'A' + ' '", 64),
        ("';'+','+':'+'\\n'+'_'+'\"'", 300),
    ],
)
def test_values_are_those_of_c(machine, text, expected):
    assert value(machine, text) == expected


def test_precedence_is_that_of_python_where_c_agrees():
    chance = random.Random(12)

    def expression(depth):
        if not depth:
            return chance.choice(["", "", "-", "~"]) + str(chance.randrange(9))
        text = f"{expression(depth - 1)} {chance.choice('+-*&|^')} {expression(chance.randrange(depth))}"
        return chance.choice(["{}", "{}", "({})", "-({})", "({} >> 1)", "({} << 2)"]).format(text)

    texts = [expression(4) for _ in range(200)]
    source = "".join(f"DB ({text}) & 255\n" for text in texts)
    assert isakit.assemble(source, "vam").words == [eval(text) & 255 for text in texts]


@pytest.mark.parametrize("machine", PLACES)
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/(K - 6)", "divides by zero"),
        ("1<<(0 - 1)", "cannot be negative"),
        ("1<<99999999999999", "more than 1,024 bits"),
        ("K" + "*999999" * 200, "more than 1,024 bits"),
        ("1<<40", "does not fit"),
        ("1+2)", "found `)`"),
        ("K*nothing", "`nothing` is not defined"),
    ],
    ids=lambda text: text[:20],
)
def test_errors(errors, machine, text, cause):
    [error] = errors(PLACES[machine][0].format(text), machine)
    assert cause in error


@pytest.mark.parametrize("machine", PLACES)
def test_depth_and_length_need_no_recursion(machine):
    assert value(machine, "(" * 3000 + "~" * 3000 + "K" + ")" * 3000 + "+1" * 3000) == 3006


def test_constants_that_double_are_worked_out_once():
    chain = "".join(f"K{n} = K{n - 1} | K{n - 1}\n" for n in range(1, 60))
    assert isakit.assemble(f"K0 = 5\n{chain}push #K59", "vm16").words[1] == 5


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5 8*4 'a'+1", "5 32 98"),
        ("1-3 1<<20", "-2 1048576"),
        (".word 1<<8|14", ".word 270"),
        ("here+1 : here", "2"),
        ("2*3 call : 2*3", "2 call"),
    ],
)
def test_an_expression_of_avm_is_one_token(text, expected):
    assert isakit.assemble(text, "avm").words == isakit.assemble(expected, "avm").words


def test_a_label_of_avm_original_stands_alone(errors):
    [error] = errors(": here here+1 call", "avm:original")
    assert "must stand alone" in error


def bracketed_machine():
    a, pc = Register("A", 8), Register("PC", 8)
    isa = InstructionSet(base=16, digits=2, operands={"n": Number(8), "r": Choice([a])})
    for opcode, spelling in enumerate(["LD {n},{r}", "LD ({n}),{r}", "ST {n}", "ST {n}*{r}", "JP {n}"]):
        isa.instruction(spelling, f"{opcode}{'r' if '{r}' in spelling else '0'} nn")(
            (lambda cpu, n, r: None) if "{r}" in spelling else (lambda cpu, n: None)
        )
    return Machine("bracketed", instructions=isa, registers=[a, pc], pc=pc, memory=Memory("memory", 8, 256))


def test_a_spelling_keeps_its_brackets_and_operators(errors):
    machine = bracketed_machine()
    text = "LD (5),A\nLD (2*3),A\nLD (1+2)*(3),A\nST 2*3\nST 2*3*A"
    assert isakit.assemble(text, machine).words == [0x10, 5, 0x10, 6, 0x00, 9, 0x20, 6, 0x30, 6]
    [error] = errors("JP (5)", machine)
    assert "no form with this operand in brackets" in error
