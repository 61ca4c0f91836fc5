"""Ports, looking for input, and screens with a palette, on small machines."""

from io import BytesIO

import pytest
from PIL import Image
from tiers import compiled_steps, tier

import isakit
from isakit.debug import Debugger
from isakit.isa import (
    Address,
    DescriptionError,
    Display,
    InstructionSet,
    Machine,
    Memory,
    Number,
    Port,
    Register,
)

each_tier = pytest.mark.parametrize("name", ["step", "baseline", "compiled"])
A, X, PC, LATCH = Register("A", 8), Register("X", 16), Register("PC", 16), Register("latch", 8)
isa = InstructionSet(base=16, digits=2, operands={"a": Address(16), "n": Number(8)})
isa.instruction("HALT", "00")(lambda cpu: cpu.halt())
isa.instruction("SET {n}", "01 nn")(lambda cpu, n: cpu.__setitem__(A, n))
isa.instruction("GET {a}", "02 aaaa")(lambda cpu, a: cpu.__setitem__(A, cpu.load(a + cpu[X])))
isa.instruction("PUT {a}", "03 aaaa")(lambda cpu, a: cpu.store(a + cpu[X], cpu[A]))
isa.instruction("NEXT", "04")(lambda cpu: cpu.__setitem__(X, cpu[X] + 1))
isa.instruction("JUMP {a}", "05 aaaa")(lambda cpu, a: cpu.jump(a))
isa.instruction("JZ {a}", "06 aaaa")(lambda cpu, a: cpu.jump(a) if cpu.holds(cpu[A] == 0) else None)
isa.instruction("WIDE {a}", "07 aaaa")(lambda cpu, a: cpu.__setitem__(X, cpu.load(a, 16)))
isa.instruction("COUNT", "08")(lambda cpu: cpu.__setitem__(LATCH, cpu[LATCH] + 1))
isa.instruction("LINE {a}", "09 aaaa")(lambda cpu, a: cpu.write_text(f"{cpu.read_bytes(a, cpu[A])}→"))

PORTS = [
    Port(0x800, lambda cpu: cpu.has_input()),
    Port(0x801, lambda cpu: cpu.read_byte(8), lambda cpu, value: cpu.write_byte(value)),
    Port(0x802, write=lambda cpu, value: cpu.poke(0x802, value + 1)),
    Port(
        range(0x900, 0x904), lambda cpu, offset: offset + 65, lambda cpu, offset, _: cpu.write_number(offset)
    ),
]
ECHO = "again: GET 0x800\nJZ done\nGET 0x801\nPUT 0x801\nJUMP again\ndone: HALT"
AWAIT = "again: COUNT\nGET 0x800\nJZ again\nGET 0x801\nPUT 0x801\nJUMP again"


def machine(ports=PORTS, display=None, **memory):
    memory = Memory("memory", 8, 0x1000, **memory)
    parts = {"registers": [A, X, PC, LATCH], "pc": PC, "memory": memory}
    return Machine("small", instructions=isa, ports=ports, display=display, **parts)


PLAIN = machine()


def run(text, described=PLAIN, name="step", steps=100_000, **options):
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble(text, described), engine=engine, **options)
        return vm, vm.run(max_steps=steps)


@each_tier
def test_bytes_are_read_up_to_a_count_or_the_end_of_a_line(name):
    text = "SET 3\nLINE 0x100\nLINE 0x104\nSET 1\nLINE 0x108\nLINE 0x10C\nHALT"
    vm, _ = run(text, name=name, input=b"abcd\n\xff")
    assert vm.output.decode() == "3→2→1→0→"
    assert bytes(vm.memory[0x100:0x10D]) == b"abc\0d\n\0\0\xff\0\0\0\0"


@each_tier
def test_input_is_waiting_until_it_ends(name):
    text = bytes(range(256)) * 4
    vm, stop = run(ECHO, name=name, input=text)
    assert (stop.reason, vm.output, vm.steps) == ("halt", text, 5 * len(text) + 3)
    assert name != "compiled" or compiled_steps(vm) > len(text)


@each_tier
def test_one_instruction_walks_from_memory_into_ports_and_out(name):
    vm, _ = run("again: GET 0x810\nPUT 0x810\nNEXT\nJUMP again", name=name, steps=4 * 0x200)
    assert vm.output == b"0123"
    assert not any(vm.memory[0x810:0xA10])


@each_tier
def test_a_direction_without_a_function_is_memory(name):
    vm, _ = run("SET 7\nPUT 0x802\nPUT 0x800\nGET 0x802\nWIDE 0x902\nHALT", name=name)
    assert (vm.registers["A"], vm.registers["X"], vm.memory[0x800]) == (8, 67, 7)


@each_tier
def test_ports_repeat_in_a_mirrored_memory_and_need_no_region(name):
    assert run("GET 0x1901\nPUT 0xF801\nHALT", machine(mirrored=True), name)[0].output == b"B"
    assert run("GET 0x901\nPUT 0x801\nHALT", machine(regions=[range(0x100)]), name)[0].output == b"B"


def test_looking_at_a_port_does_not_read_it():
    vm, _ = run("HALT", steps=0, input=b"x")
    assert vm.memory[0x801] == 0
    assert Debugger(vm.program, input=b"x").evaluate("[0x801]") == 0


@each_tier
def test_on_the_virtual_clock_a_look_waits_for_the_answer(name):
    typed = [None, b"a", None, b""]
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble(ECHO, PLAIN), lambda: typed.pop(0), engine)
        assert [(vm.run().reason, vm.steps) for _ in range(3)] == [("input", 0), ("input", 5), ("halt", 8)]


@each_tier
def test_in_real_time_a_look_does_not_wait_and_a_replay_finds_the_input_as_late(name):
    typed, seen = [], {}
    with tier(name) as engine:
        program = isakit.assemble(AWAIT, PLAIN)
        vm = isakit.VM(program, lambda: typed.pop() if typed else None, engine, realtime=True, history=True)
        for text in (None, b"ab", None, b"c"):
            typed.append(text)
            assert vm.run(1000).reason == "limit"
            seen[vm.steps] = vm.output, dict(vm.registers)
        assert [output for output, _ in seen.values()] == [b"", b"ab", b"ab", b"abc"]
        for step in (1000, 4000, 3000, 2000):
            vm.go_to(step)
            assert (vm.output, dict(vm.registers)) == seen[step]


@pytest.mark.parametrize("low_bits_first", [False, True])
def test_packed_pixels_take_their_colours_from_the_palette(low_bits_first):
    palette = [0x000000, 0xFF0000, 0x00FF00, 0x0000FF]
    display = Display(0x100, 8, 2, palette=palette, pixels_per_cell=4, low_bits_first=low_bits_first, scale=3)
    vm, _ = run("SET 0b00011011\nPUT 0x103\nHALT", machine(display=display))
    picture = Image.open(BytesIO(vm.screenshot()))
    colours = [(0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)]
    assert picture.size == (24, 6)
    assert [picture.getpixel((x, 5)) for x in range(14, 24, 3)] == colours[:: -1 if low_bits_first else 1]
    assert dict(map(reversed, picture.getcolors()))[0, 0, 0] == 13 * 9


@pytest.mark.parametrize(
    ("described", "cause"),
    [
        (lambda: machine([Port(range(4, 8), print), Port(5, print)]), "must not overlap"),
        (lambda: machine([Port(0x1000, print)]), "must lie within memory"),
        (lambda: Port(range(0)), "a port has an address"),
        (lambda: machine(display=Display(0, 8, 8, pixels_per_cell=8)), "need a palette"),
        (lambda: machine(display=Display(0, 9, 8, palette=[0, 1], pixels_per_cell=8)), "whole rows"),
        (lambda: machine(display=Display(0, 8, 8, palette=["red"])), "each a number"),
        (lambda: machine(display=Display(0xFFF, 8, 8, palette=[0])), "do not fit"),
        (lambda: machine(display=Display(0, 8, 8, memory=Memory("m", 8, 64))), "one of the devices"),
    ],
)
def test_mistakes(described, cause):
    with pytest.raises(DescriptionError, match=cause):
        described()
