"""Byte orders, split fields, distances, regions and signed values, on small machines."""

import pytest
from tiers import compiled_steps, tier

import isakit
from isakit.assembler.disassembler import disassemble
from isakit.isa import Address, DescriptionError, InstructionSet, Machine, Memory, Number, Register, Relative
from isakit.language.guides import guide

each_tier = pytest.mark.parametrize("name", ["step", "baseline", "compiled"])
A, B, PC = Register("A", 16, aliases=["acc"]), Register("B", 16), Register("PC", 16)
isa = InstructionSet(base=16, digits=2, byte_order="little", operands={"a": Address(16), "n": Number(16)})
isa.instruction("HALT", "00")(lambda cpu: cpu.exit(cpu[A].signed))
isa.instruction("SET {n}", "01 nnnn")(lambda cpu, n: cpu.__setitem__(A, n))
isa.instruction("PUT {a}", "02 aaaa")(lambda cpu, a: cpu.store(a, cpu[A]))
isa.instruction("ADD {a}", "03 aaaa")(lambda cpu, a: cpu.__setitem__(A, cpu[A] + cpu.load(a, 16)))
isa.instruction("SAR {n}", "04 nn")(lambda cpu, n: cpu.__setitem__(A, cpu[A].signed >> n))
isa.instruction("COUNT {n}", "05 n[1] 0 n[3|2]")(lambda cpu, n: cpu.__setitem__(B, n))
isa.instruction("LESS", "06")(lambda cpu: cpu.write_number(cpu[A].signed < cpu[B].signed))
isa.instruction("ZERO", "07")(lambda cpu: cpu.write_number(cpu[A].signed == 0))
isa.instruction("SAY", "0A")(lambda cpu: cpu.write_string(cpu[A]))


@isa.instruction("LOOP {t}", "08 tt", t=Relative(16, base=2, scale=2))
def loop(cpu, target):
    cpu[B] -= 1
    if cpu.holds(cpu[B] != 0):
        cpu.jump(target)


@isa.instruction("SKIP", "09")
def skip_to_zero(cpu):
    while cpu.holds(cpu.load(cpu[A]) != 0):
        cpu[A] += 1


@isa.instruction("SPAN", "0B")
def span_to_zero(cpu):
    while cpu.usually(cpu.load(cpu[A]) != 0):
        cpu[A] += 1


def machine(pc=PC, **memory):
    memory = Memory("memory", 8, 1 << 16, byte_order="little", **memory)
    return Machine("small", instructions=isa, registers=[A, B, pc], pc=pc, memory=memory)


PLAIN, SPARSE = machine(), machine(regions=[range(0x100), range(0x4000, 0x4100), range(0xFF00, 0x10000)])


def run(text, described=PLAIN, name="step"):
    with tier(name) as engine:
        vm = isakit.VM(isakit.assemble(text, described), engine=engine)
        return vm, vm.run(max_steps=100_000)


def test_encodings_go_both_ways():
    program = isakit.assemble("top: SET 0x1234\nCOUNT 0xABC0\nLOOP top\nHALT", PLAIN)
    assert bytes(program.image).hex(" ") == "01 34 12 05 c0 ab 08 fc 00"
    assert isakit.assemble(disassemble(program).partition("\n")[2], PLAIN).image == program.image


@pytest.mark.parametrize(("text", "step"), [("COUNT 0x11", 16), ("top: HALT\nLOOP top", 2)])
def test_an_operand_between_two_steps_is_refused(text, step):
    with pytest.raises(isakit.Error, match=f"steps of {step}"):
        isakit.assemble(text, PLAIN)


@pytest.mark.parametrize(
    "encoding", ["n[3] n[1]", "n[1] n[1]", "n[0:1]", "n[x] 0", "n[1:0", "n[1] n", "0[1:0]"]
)
def test_a_wrong_split_is_a_mistake(encoding):
    with pytest.raises(DescriptionError, match="encoding"):
        InstructionSet(base=16, digits=2).instruction("X {n}", encoding, n=Number(16))(lambda cpu, n: None)


@each_tier
@pytest.mark.parametrize("described", [PLAIN, SPARSE])
def test_words_are_little_endian_even_in_code_that_is_rewritten(described, name):
    text = "COUNT 0x200\ntop: SET 1\nADD step\nPUT top + 1\nPUT 0xFF10\nLOOP top\nHALT\nstep: DAT 3, 0"
    vm, stop = run(text, described, name)
    assert (stop.exit_code, vm.registers["acc"], vm.memory[0xFF10:0xFF12]) == (0x601, 0x601, [1, 6])


@each_tier
def test_signed_values(name):
    text = "COUNT 0x100\ntop: SET -64\nPUT 99\nSAR 3\nLESS\nZERO\nSAR 99\nLOOP top\nHALT"
    vm, stop = run(text, PLAIN, name)
    assert (vm.output, stop.exit_code) == (b"10" * 0x100, -1)


@each_tier
@pytest.mark.parametrize("mnemonic", ["SKIP", "SPAN"])
@pytest.mark.parametrize("length", [50, 300])
def test_a_body_may_loop(name, mnemonic, length):
    text = f"COUNT 0x100\ntop: SET text\n{mnemonic}\nLOOP top\nHALT\ntext: DAT " + "1, " * length + "0"
    assert run(text, PLAIN, name)[1].exit_code == 10 + length


def test_bodies_that_loop_can_be_followed_and_explained():
    text = disassemble(isakit.assemble("SKIP\nSPAN\nHALT", PLAIN))
    assert [word for word in text.split() if word.isupper()] == ["SKIP", "SPAN", "HALT"]
    printing = next(section for section in guide(PLAIN) if section.title == "Printing")
    assert [term.written for term in printing.terms] == ["LESS", "ZERO", "SAY"]


@each_tier
@pytest.mark.parametrize("text", ["PUT 0x100", "ADD 0x40FF", "SET -1\nPUT 0x40FE\nSET 0x40FE\nSAY"])
def test_nothing_reaches_past_a_region(name, text):
    vm, stop = run(f"{text}\nHALT", SPARSE, name)
    assert (stop.fault, vm.output) == ("bad-address", b"")


@pytest.mark.parametrize("regions", [[range(9), range(8, 20)], [range(1 << 17)], [(0, 5)]])
def test_wrong_regions_are_a_mistake(regions):
    with pytest.raises(DescriptionError, match="region"):
        machine(regions=regions)


def test_the_run_starts_at_the_initial_program_counter():
    assert run("HALT\nSET 7\nHALT", machine(Register("PC", 16, initial=1)))[1].exit_code == 7


DESCRIPTION = """
from isakit.isa import *
PC = Register("PC", 8)
isa = InstructionSet(base=16, digits=2)
isa.instruction("HALT", "01")(lambda cpu: cpu.halt())
M = Machine("m", instructions=isa, registers=[PC], pc=PC, memory=Memory("m", 8, 256), toolchain="beside:T")
"""
BESIDE = """
from isakit.assembler import Lexicon, Toolchain
class T(Toolchain):
    lexicon = Lexicon(line_comments=("!",))
T = T()
"""


def test_a_toolchain_may_lie_beside_its_description(tmp_path):
    (file := tmp_path / "m.py").write_text(DESCRIPTION)
    with pytest.raises(isakit.Error, match="beside:T` is neither installed nor"):
        isakit.assemble("HALT", str(file))
    (tmp_path / "beside.py").write_text(BESIDE)
    assert isakit.assemble("HALT ! done", str(file)).image == [1]


@each_tier
@pytest.mark.parametrize(("base", "lowest", "highest"), [(10, -50, 49), (3, -4, 4), (16, -128, 127)])
def test_signed_fields_in_any_base(base, lowest, highest, name):
    signed = InstructionSet(base=base, digits=3, operands={"n": Number(16, signed=True), "t": Relative(16)})
    signed.instruction("SAY {n}", "1nn")(lambda cpu, n: cpu.write_number(n.signed))
    signed.instruction("BR {t}", "2tt")(lambda cpu, t: cpu.jump(t))
    described = Machine("signed", instructions=signed, registers=[PC], pc=PC, memory=Memory("m", 12, 100))
    program = isakit.assemble(f"top: SAY {lowest}\nSAY {highest}\nSAY -1\nBR top", described)
    assert program.words[2] == 2 * base**2 - 1
    assert isakit.assemble(disassemble(program), described).words == program.words
    with tier(name) as engine:
        vm = isakit.VM(program, engine=engine)
        vm.run(4 * 500)
    assert vm.output == f"{lowest}{highest}-1".encode() * 500


@each_tier
def test_a_word_that_is_ignored_must_still_be_in_memory(name):
    padded = InstructionSet(base=16, digits=4)
    padded.instruction("GO {n}", "1... .... nnnn", n=Number(16))(lambda cpu, n: cpu.jump(n))
    memory = Memory("m", 8, 32, mirrored=True)
    described = Machine("padded", instructions=padded, registers=[PC], pc=PC, memory=memory)
    vm, stop = run("GO 29\nORG 28\nDAT 0x10", described, name)
    assert (stop.fault, vm.steps) == ("bad-address", 1)


def test_a_signed_field_that_is_wider_than_its_value():
    wide = InstructionSet(base=16, digits=4)
    wide.instruction("SET {n}", "1nnn", n=Number(8, signed=True))(lambda cpu, n: None)
    described = Machine("wide", instructions=wide, registers=[PC], pc=PC, memory=Memory("m", 16, 16))
    assert list(isakit.assemble("SET 0\nSET 1\nSET -1", described).words) == [0x1000, 0x1001, 0x1FFF]


def test_loops_that_reach_one_address_at_two_widths():
    wider = isa.variant()
    wider.instruction("WIDE {a}", "0C aaaa")(lambda cpu, a: cpu.store(a, cpu.load(a, 64) + 1))
    wider.instruction("BYTE {a}", "0D aaaa")(lambda cpu, a: cpu.store(a, cpu.load(a, 8) + 1))
    described = Machine("small", instructions=wider, registers=[A, B, PC], pc=PC, memory=PLAIN.memory)
    loops = [
        f"COUNT 16\n{name.lower()}: {name} 900\n{name} 900\nLOOP {name.lower()}" for name in ("WIDE", "BYTE")
    ]
    with tier("compiled at once") as engine:
        vm = isakit.VM(isakit.assemble("\n".join(["top:", *loops, "LOOP top"]), described), engine=engine)
        vm.run(99 * 101)
    assert (vm.memory[900], compiled_steps(vm) > 9000) == (64 * 101 % 256, True)
