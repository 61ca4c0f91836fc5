"""Strings that are read and printed at the edges of memory, and ones that fill the output buffer."""

import pytest
from tiers import TIERS, tier

import isakit

ECHO = """
        .org $100
l:      move A, #{address}
        sys  #$17
        add  C, A
        move A, #{address}
        sys  #$14
        jump l
"""
LINES = [b"first", b"", b"a longer line", b"x", b"last one"] * 200
# The memory ends; the addresses end; both; the memory ends a second time.
EDGES = [(12288, 12286), (12288, 0xFFFE), (65536, 0xFFFD), (4096, 0x1FFF)]


@pytest.mark.parametrize("name", TIERS)
@pytest.mark.parametrize("history", [False, True])
@pytest.mark.parametrize(("size", "address"), EDGES)
def test_a_string_wraps_as_addresses_do(name, history, size, address):
    text, program = b"\n".join([*LINES, b""]), isakit.assemble(ECHO.format(address=address), "vm16")
    with tier(name) as engine:
        vm = isakit.VM(program, text, engine, size, history=history)
        vm.run(6 * len(LINES))
    assert (vm.output, vm.registers["C"]) == (text, sum(map(len, LINES)))
    assert bytes(vm.memory[(address + offset) % 65536 % size] for offset in range(9)) == b"last one\0"
    assert engine == "step" or vm.steps - vm.native_steps < 100


@pytest.mark.parametrize("name", TIERS)
def test_a_line_that_wraps_onto_compiled_code_replaces_it(name):
    source = "l: add C, #7\n move A, #$FFFF\n sys #$17\n move 0, #$3050\n jump l"
    program = isakit.assemble(source, "vm16:original")
    assert program.image[:2] == [0x3050, 7]
    with tier(name) as engine:
        vm = isakit.VM(program, b"\n" * 2000 + b"ab\n" + b"\n" * 10, engine)
        vm.run(5 * 2011)
    assert (vm.memory[1], vm.registers["C"]) == (0, 7 * 2001)


@pytest.mark.parametrize("name", TIERS)
def test_a_string_without_an_end_is_the_whole_memory(name):
    program = isakit.assemble("l: move A, #62\n sys #$13\n jump l", "vm16:original")
    with tier(name) as engine:
        vm = isakit.VM(program, engine=engine, memory_size=64)
        vm.memory[3:64] = [0x1200, 64, *[ord("x")] * 57, ord("y"), ord("z")]
        vm.run(3 * 500)
    assert vm.output == (b"yz\x20\x10>\x08\x13\x12\0@" + b"x" * 57) * 500
    assert engine == "step" or vm.steps - vm.native_steps < 100


@pytest.mark.parametrize("max_output", [None, 1_000_000])
def test_long_strings_stay_native_when_the_buffer_fills(max_output):
    program = isakit.assemble("l: move A, #$100\n sys #$13\n jump l", "vm16:original")
    vm = isakit.VM(program, engine="native", max_output=max_output)
    vm.memory[0x100 : 0x100 + 60_000] = [0x4142] * 60_000
    stop = vm.run(3 * 20)
    assert vm.output == b"AB" * 60_000 * (9 if max_output else 20)
    assert (bool(stop.message), vm.steps - vm.native_steps) == (bool(max_output), bool(max_output))


DESCRIPTION = """
from isakit.isa import *
PC, A = Register("pc", 8), Register("a", {bits})
isa = InstructionSet(base=16, digits=4)
isa.instruction("nop", "0000")(lambda cpu: None)
@isa.instruction("line", "0001")
def line(cpu):
    cpu.read_string(cpu[A])
isa.instruction("echo", "0002")(lambda cpu: cpu.write_string(cpu[A]))
isa.instruction("again", "0003")(lambda cpu: cpu.jump(0))
TOY = Machine("toy", instructions=isa, registers=[PC, A], pc=PC, memory=Memory("memory", 16, {memory}))
"""


def toy_vm(path, bits, memory, address, *arguments, **options):
    path.write_text(DESCRIPTION.format(bits=bits, memory=memory))
    vm = isakit.VM(isakit.Program.from_words(str(path), [0, 1, 2, 3]), *arguments, **options)
    vm.registers["a"] = address
    return vm


@pytest.mark.parametrize("name", TIERS)
def test_going_back_restores_every_page_of_a_line_that_wraps(name, tmp_path):
    text, start = b"".join(b"%03d\n" % number for number in range(400)), (1 << 20) - 2
    with tier(name) as engine:
        vm = toy_vm(tmp_path / "a.py", 32, "(1 << 20) + 1, mirrored=True", start, text, engine, history=True)
        vm.run(4 * 400)
        assert vm.output == text.replace(b"\n", b"")
        vm.go_to(0)
    assert vm.memory[start : start + 3] == [0, 0, 0]


@pytest.mark.parametrize("name", TIERS)
@pytest.mark.parametrize("memory", ["1024", "1 << 16, regions=[range(1024)]"])
def test_a_string_must_end_within_the_reach_of_its_address(name, memory, tmp_path):
    with tier(name) as engine:
        vm = toy_vm(tmp_path / "a.py", 8, memory, 253, b"ab\n" * 300 + b"abc\n", engine)
        assert (vm.run().fault, vm.output) == ("bad-address", b"ab" * 300)


@pytest.mark.parametrize("name", TIERS)
def test_a_line_lands_at_its_address_in_a_region(name, tmp_path):
    memory = "1 << 16, regions=[range(16), range(100, 200)]"
    with tier(name) as engine:
        vm = toy_vm(tmp_path / "a.py", 16, memory, 100, b"ab\n" * 300 + b"c" * 100, engine)
        assert (vm.run().fault, vm.output) == ("bad-address", b"ab" * 300)
    assert vm.memory[100:103] == [*b"ab\0"]


@pytest.mark.parametrize("size", [4096, 12288, 65536])
def test_a_line_far_longer_than_the_memory_leaves_its_end_there(size):
    line, expected = bytes(range(11, 256)) * 1000, [0] * size
    for offset, byte in enumerate(line + b"\0"):
        expected[(77 + offset) % 65536 % size] = byte
    vm = isakit.VM(isakit.assemble("move A, #77\n sys #$17", "vm16"), line, memory_size=size)
    vm.run(2)
    assert (vm.memory[:size], vm.registers["A"]) == (expected, len(line) % 65536)
