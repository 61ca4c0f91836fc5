"""The calls that move many bytes, on every tier, against Python's own streams."""

import io
import random

import pytest
from tiers import TIERS, tier

import isakit

# The buffer lies across two pages. Each turn shows it whole, so stray and stale bytes show too.
TURNS = """
        .data
        .space 16380
buffer: .space 12
        .text
turn:   addi s0, s0, 1
        li   t0, 11
        remu s1, s0, t0
        {read}
        ecall
        li   a7, 64
        li   a0, 1
        la   a1, buffer
        li   a2, 12
        ecall
        j    turn
"""
RAW = "li a7, 63\n li a0, 0\n la a1, buffer\n mv a2, s1\n ecall\n li a7, 1"
LINE = "li a7, 8\n la a0, buffer\n addi a1, s1, -1"


def text_of(lines):
    chance = random.Random(lines)
    ends = [*chance.choices([b"\n", b"\r\n"], k=lines - 1), b"!"]
    return b"".join(bytes(chance.choices(b"abc\0\xff", k=chance.randrange(12))) + end for end in ends)


def in_pieces(text):
    stream = io.BytesIO(text)
    return lambda: stream.read(997)


@pytest.mark.parametrize("name", TIERS)
@pytest.mark.parametrize("history", [False, True])
def test_read_gives_at_most_a_line(name, history):
    text, buffer, expected = text_of(300), bytearray(12), b""
    stream = io.BytesIO(text)
    for turn in range(1, 801):
        data = stream.readline(turn % 11)
        buffer[: len(data)] = data
        expected += b"%d%b" % (len(data), buffer)
    assert not stream.read()
    program = isakit.assemble(TURNS.format(read=RAW), "rv32")
    with tier(name) as engine:
        vm = isakit.VM(program, in_pieces(text), engine, history=history)
        vm.run(800 * len(program.image))
        assert vm.output == expected
        assert engine == "step" or vm.steps - vm.native_steps < 50
        if history:
            vm.go_to(1)
            assert not any(vm.memory[program.labels["buffer"] : program.labels["buffer"] + 12])


@pytest.mark.parametrize("name", TIERS)
def test_a_line_is_cut_to_its_buffer(name):
    text, buffer, expected = text_of(500), bytearray(12), b""
    for turn, line in enumerate(text.splitlines(), start=1):
        if (room := turn % 11 - 1) > 0:
            data = (line + b"\n")[: room - 1] + b"\0"
            buffer[: len(data)] = data
        expected += buffer
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble(TURNS.format(read=LINE), "rv32"), in_pieces(text), engine)
        assert (vm.run().fault, vm.output) == ("no-input", expected)
    assert engine == "step" or vm.steps - vm.native_steps < 50


@pytest.mark.parametrize("name", TIERS)
@pytest.mark.parametrize(("number", "descriptor"), [(63, 0), (64, 1)])
def test_a_buffer_that_walks_out_of_its_region_faults_there(name, number, descriptor):
    call = f"li a7, {number}\n li a0, {descriptor}\n li a2, 8\n ecall\n addi s0, s0, 1"
    program = isakit.assemble(f"li a1, 0x12000000 - 508\n l: {call}\n addi a1, a1, 1\n j l", "rv32")
    with tier(name) as engine:
        vm = isakit.VM(program, b"x" * 9999, engine)
        assert (vm.run().fault, vm.registers["s0"]) == ("bad-address", 501)


@pytest.mark.parametrize("name", TIERS)
def test_input_that_is_read_into_code_replaces_it(name):
    source = "l: li a7, 63\n li a0, 0\n la a1, here\n li a2, 4\n ecall\n here: nop\n bnez a0, l"
    add_one, add_two = (
        isakit.assemble(f"addi s0, s0, {n}", "rv32").image[0].to_bytes(4, "little") for n in (1, 2)
    )
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble(source, "rv32"), add_one * 500 + add_two * 500, engine)
        assert (vm.run().reason, vm.registers["s0"]) == ("halt", 1502)


@pytest.mark.parametrize("name", TIERS)
def test_the_cycle_counter_is_printed_in_hexadecimal_and_binary(name):
    source = "l: rdcycle a0\n li a7, 34\n ecall\n not a0, a0\n li a7, 35\n ecall\n j l"
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble(source, "rv32"), engine=engine)
        vm.run(7 * 1000)
    expected = (f"{step:#010x}{step ^ 0xFFFFFFFF:032b}" for step in range(0, 7000, 7))
    assert vm.output.decode() == "".join(expected)
    assert name != "compiled" or vm.steps - vm.native_steps < 300


@pytest.mark.parametrize("name", TIERS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_a_number_takes_its_line_end_however_the_input_was_saved(name, line_end, encoding):
    source = "l: li a7, 5\n ecall\n li a7, 1\n ecall\n mv a0, gp\n li a1, 20\n"
    source += "li a7, 8\n ecall\n li a7, 4\n ecall\n j l"
    text = "\ufeff" + "12\nGrüße\n34 rest\n5\n\n6 \t\n x\n".replace("\n", line_end) * 150 + "7"
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble(source, "rv32"), in_pieces(text.encode(encoding)), engine)
        assert (vm.run().fault, vm.output.decode()) == ("no-input", "12Grüße\n34rest\n5\n6 x\n" * 150 + "7")
    assert engine == "step" or vm.steps - vm.native_steps < 100
