"""Input as people have it: the same lines and numbers, however it was saved and however it arrives."""

import codecs
import random

import pytest
from tiers import TIERS, tier

import isakit

LINES = "l: move A, #$800\nsys #1\nsys #$12\nmove A, #$800\nsys #$14\njump l"
NUMBERS = "l: sys #2\nsys #$12\nout #0, #32\njump l"
BYTES = "l: in A, #0\nskne A, #$FFFF\njump e\nout #0, A\njump l\ne: halt"

SAVED = {
    "plain": lambda text: text.encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "UTF-8 mark": lambda text: text.encode("utf-8-sig"),
    "two marks": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": lambda text: ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16-le"),
    "UTF-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-32": lambda text: ("\ufeff" + text).encode("utf-32-le"),
}
# In UTF-16, the bytes of the third line hold a newline between two characters, in both orders.
TEXT = "abc\n\n\u0a41\u0100\u0a41 Grüße 😀\na\rb \n" * 30 + "last"
SPELLINGS = {"7": 7, "+12": 12, "-1": 65535, "0x1F": 31, "-0XfF": 65281, "007": 7, "9" * 30: 65535, "0": 0}


def in_pieces(data, longest):
    """It sometimes has nothing yet."""
    chance, rest = random.Random(longest), bytearray(data)

    def read():
        if chance.random() < 0.05:
            return None
        piece = bytes(rest[: chance.randint(1, longest)])
        del rest[: len(piece)]
        return piece

    return read


def finished(source, given, machine="vm16", **options):
    vm = isakit.VM(isakit.assemble(source, machine), given, **options)
    while (stop := vm.run(10**8)).reason == "input":
        pass
    return vm, stop


def outputs(source, data):
    with tier("compiled") as engine:
        found = {finished(source, in_pieces(data, 200), engine=engine)[0].output}
    for engine, given in [
        ("native", data),
        ("step", data),
        ("native", in_pieces(data, 9)),
        ("step", in_pieces(data, 1)),
    ]:
        found.add(finished(source, given, engine=engine)[0].output)
    return found


def echoed(text):
    return b"".join(b"%d%b\n" % (len(line), line) for line in text.encode().split(b"\n"))


@pytest.mark.parametrize("saved", SAVED)
def test_lines_and_numbers_are_the_same_and_bytes_are_as_they_came(saved):
    save = SAVED[saved]
    assert outputs(LINES, save(TEXT)) == {echoed(TEXT)}
    numbers = "\n\t ".join([*SPELLINGS] * 20)
    assert outputs(NUMBERS, save(numbers)) == {b"".join(b"%d " % each for each in SPELLINGS.values()) * 20}
    assert outputs(BYTES, save(TEXT[:40])) == {save(TEXT[:40])}


@pytest.mark.parametrize("saved", ["CRLF", "UTF-8 mark", "UTF-16"])
def test_a_long_text_is_read_natively_and_again_after_going_back(saved):
    text = "\n".join([TEXT] * 300)
    vm, _ = finished(LINES, SAVED[saved](text), engine="native", history=True)
    assert vm.output == echoed(text)
    assert vm.native_steps > 0.95 * vm.steps
    for step in (vm.steps // 2, 1):
        vm.go_to(step)
        vm.registers["D"] = 1
        vm.run()
        assert vm.output == echoed(text)


@pytest.mark.parametrize("bad", ["0x", "00x1", "1x1", "0x1g", "+-1", "-", "1.5", "é"])
def test_what_is_no_number_is_a_fault_in_compiled_code_too(bad):
    for engine in ("step", "native"):
        vm, stop = finished(NUMBERS, SAVED["UTF-16"]("1 " * 300 + bad + " 2"), engine=engine)
        assert (vm.output, stop.fault) == (b"1 " * 300, "no-input")
        assert repr(bad) in stop.message


@pytest.mark.parametrize("engine", ["step", "native"])
def test_bytes_between_numbers_are_the_files_own(engine):
    source = "l: sys #2\nsys #$12\nin A, #0\nout #0, A\njump l"
    vm, _ = finished(source, SAVED["UTF-16 big-endian"]("12 " * 200), engine=engine)
    assert vm.output == b"12\0" * 200


@pytest.mark.parametrize("saved", ["UTF-8 mark", "UTF-16"])
def test_the_input_that_a_program_carries_comes_before_the_mark(saved):
    source = "l: READ 1024\nWRITE 1024\nJUMP l\nINPUT 3\nINPUT 4"
    for given in (SAVED[saved]("5\n6\n"), in_pieces(SAVED[saved]("5\n6\n"), 1)):
        assert finished(source, given, "vsm", engine="native")[0].output == b"3\n4\n5\n6\n"


def test_a_short_line_is_read_without_waiting_for_more():
    pieces = [b"\n"]
    vm = isakit.VM(isakit.assemble(LINES, "vm16"), lambda: pieces.pop() if pieces else None)
    assert (vm.run().reason, vm.output) == ("input", b"0\n")


@pytest.mark.parametrize("name", TIERS)
def test_a_line_that_runs_into_code_or_a_variable_changes_them(name):
    source = "jump l\nbuffer: nop\nnop\ncount: nop\nl: inc B\nmove A, #buffer\nsys #1\nadd C, count\njump l"
    with tier(name) as engine:
        vm, _ = finished(source, b"a\n" * 500 + b"ab\x05\n" + b"a\n" * 500, engine=engine)
    assert (vm.registers["B"], vm.registers["C"]) == (501, 5 * 501)


TELETYPE = """
from isakit.isa import *

PC, LENGTH = Register("pc", 8), Register("length", 32)
isa = InstructionSet(base=16, digits=2)

@isa.instruction("ECHO", "01")
def echo(cpu):
    cpu.write_string(constant(0x3FFE, 32))

@isa.instruction("LINE", "02")
def line(cpu):
    cpu[LENGTH] += cpu.read_string(constant(0x3FFE, 32))
    cpu.require(cpu[LENGTH] != 999, "bad-address", "too much")

@isa.instruction("SKIP", "03")
def skip(cpu):
    cpu[LENGTH] += len(cpu.outside().read_line())
    cpu.jump(0)

MEMORY = Memory("memory", 8, 1 << 20)
MACHINE = Machine("teletype", instructions=isa, registers=[PC, LENGTH], pc=PC, memory=MEMORY)
"""


@pytest.mark.parametrize("engine", ["step", "native"])
def test_a_described_machine_reads_lines_both_ways(engine, tmp_path):
    (tmp_path / "teletype.py").write_text(TELETYPE)
    given = SAVED["UTF-16"]("".join(f"{number:03}\nx\n" for number in range(300)))
    vm, stop = finished("LINE\nECHO\nSKIP", given, str(tmp_path / "teletype.py"), engine=engine, history=True)
    assert (stop.fault, vm.output) == ("bad-address", b"".join(b"%03d" % number for number in range(249)))
    assert bytes(vm.memory[0x3FFE:0x4002]) == b"248\0"
    vm.go_to(301)
    assert bytes(vm.memory[0x3FFE:0x4002]) == b"100\0"
