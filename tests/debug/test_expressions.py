import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isakit
from isakit.debug import Debugger

PROGRAM = "!limit = 9\nMOV 7 s\nMOV -2 s\nMOV -5 x\n#done\nHLT\n#table\n:11\n:22"


def paused():
    debugger = Debugger(isakit.assemble(PROGRAM, "fml"))
    debugger.step(3)
    return debugger


VALUES = {
    "1 + 2 * 3 - 4": 3,
    "(1 + 2) * -3": -9,
    "-7 / 2": -3,
    "-7 % 2": -1,
    "-8 >> 1": -4,
    "1 << 64": 0,
    "6 & 1 == 0": 1,
    "~0 ^ 5 | 1": -5,
    "!0 + !7": 1,
    "0x10 + 0b11 + 010 + 'a' + '\\n'": 136,
    "X < 0 && x == $x": 1,
    "x >= -5 && x <= -5 && x != 4 && 0 > x": 1,
    "0 && 1 / 0 || 2": 1,
    "[table] + *(table + 1) + table[1] + cell[table] + $y": 66,
    "&table[1] - &table": 1,
    "stack[0] * 10 + stack[-1]": 68,
    "len(stack) + limit": 11,
    "pc == done": 1,
}


@pytest.mark.parametrize(("text", "value"), VALUES.items())
def test_values(text, value):
    assert paused().evaluate(text) == value


@pytest.mark.parametrize("engine", ["step", "native"])
def test_compiled_conditions_give_the_same_values(engine):
    loop = PROGRAM.replace("HLT", "INC $99\nJMP done")
    debugger = Debugger(isakit.assemble(loop, "fml"), engine=engine)
    for text, value in VALUES.items():
        debugger.break_at("done", f"({text}) != {value}")
    debugger.break_at("done", "[x] + 1 / $y + stack[5]")  # Each of these has no value, and counts as 0.
    assert debugger.step(5000).reason == "step"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected a number or a name, found the end"),
        ("1 2", "expected an operator, found `2`"),
        ("x = 1", "to compare, write =="),
        ("(1", "expected `)`"),
        ("12ab", "is not a number"),
        ("0x10000000000000000", "does not fit in 64 bits"),
        ("dome", "did you mean `done`?"),
        ("1 / (x + 5)", "the divisor is zero"),
        ("[x]", "-5 is outside memory"),
        ("stack[2]", "has no slot 2"),
        ("stack + 1", "holds several values"),
        ("len(x)", "takes a stack"),
        ("&x", "takes something in memory"),
        ("__import__('os')", "there is no function"),
        ("(" * 5000, "200 names, numbers and signs at most"),
        ("\x1b[31m", "found `\\x1b`"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(isakit.Error) as raised:
        paused().evaluate(text)
    assert message in str(raised.value)


def test_words_and_signs_on_a_machine_of_bytes(source):
    debugger = source("HALT\nn: DW -2", "vam")
    debugger.assign("R1", "[n]")
    values = [debugger.evaluate(text) for text in ("R1", "signed(r1)", "cell[n + 3]", "signed([n])")]
    assert values == [0xFFFFFFFE, -2, 0xFE, -2]


@pytest.mark.parametrize(
    "target", ["x", "stack[-1]", "stack[0]", "[table]", "table[1]", "cell[5000]", "code[0]"]
)
def test_assigning(target):
    debugger = paused()
    debugger.assign(target, -77)
    assert debugger.evaluate(target) == -77
    with pytest.raises(isakit.Error, match="cannot hold"):
        debugger.assign(target, 1 << 32)


PIECES = [
    *"()[]*&-~!+/%<>=@.'$, ",
    "&&",
    "<<",
    "x",
    "y",
    "stack",
    "len",
    "signed",
    "cell",
    "0",
    "99999999999",
    "é",
    "²",
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_any_text_is_a_value_or_an_error(text):
    debugger = paused()
    for attempt in (
        debugger.evaluate,
        debugger.watch,
        debugger.break_at,
        lambda text: debugger.break_at(0, text),
    ):
        try:
            attempt(text)
        except isakit.Error as error:
            assert str(error).startswith("error: ")
    assert debugger.resume().reason == "halt" or debugger.pause.points
