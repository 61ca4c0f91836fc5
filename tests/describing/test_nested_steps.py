"""Steps that are more than one fetch and one straight body: prefixes, delay slots, interrupts and loops."""

import pytest
from tiers import TIERS, tier

import isakit
from isakit.assembler.disassembler import disassemble, disassemble_at
from isakit.isa import Address, Cpu, InstructionSet, Machine, Memory, Number, Register

each_tier = pytest.mark.parametrize("name", TIERS)
SUM, TURNS, LINK, PC = Register("sum", 16), Register("turns", 8), Register("link", 8), Register("pc", 8)
HANDLER = 2

isa = InstructionSet(base=16, digits=4, operands={"a": Address(8), "n": Number(16)})
isa.instruction("HALT", "0000")(lambda cpu: cpu.halt())
isa.instruction("ADD {n}", "01nn")(lambda cpu, n: cpu.__setitem__(SUM, cpu[SUM] + n))
isa.instruction("SET {n}", "0Bnn")(lambda cpu, n: cpu.__setitem__(SUM, n))
isa.instruction("JUMP {a}", "02aa")(lambda cpu, a: cpu.jump(a))
isa.instruction("RETURN", "0300")(lambda cpu: cpu.jump(cpu[LINK]))
isa.instruction("BUMP {a}", "04aa")(lambda cpu, a: cpu.store(a, cpu.load(a) + 1))


@isa.instruction("LOOP {a}", "05aa")
def loop(cpu, a):
    cpu[TURNS] += 1
    if cpu.holds(cpu[TURNS] < 200):
        cpu.jump(a)


@isa.instruction("DELAYED {a}", "06aa")
def jump_after_the_next_instruction(cpu, a):
    cpu.execute()
    cpu.jump(a)


@isa.instruction("GROWN", "0700")
def bump_the_next_instruction_and_do_it(cpu):
    cpu.cell(cpu[PC]).value += 1
    cpu.execute()


@isa.instruction("REPEAT", "0800")
def add_one_at_a_time(cpu):
    left, added = cpu[TURNS].resize(2), 0
    while cpu.holds(left != 0):
        left, added = left - 1, added + 1
    cpu[SUM] += added


@isa.instruction("CLEAR", "0900")
def clear_cells(cpu):
    for address in range(int(cpu[SUM]) << 32):
        cpu.store(address, 0)


@isa.instruction("SPIN", "0A00")
def count_in_vain(cpu):
    for _ in range(int(cpu[SUM]) << 32):
        cpu[TURNS] += 1


@isa.instruction("ECHO", "0C00")
def echo(cpu):
    cpu[SUM] += 1
    cpu.write_byte(cpu.read_byte(8))


@isa.instruction("LOUD", "0D00")
def put_the_next_instruction_in_brackets(cpu):
    cpu.write_text("(")
    cpu.execute()
    cpu.write_text(")")


@isa.instruction("AGAIN", "0E00")
def count_and_do_itself(cpu):
    cpu[SUM] += 1
    cpu[PC] -= 1
    cpu.execute()


def interrupt_at_the_loops_end(cpu):
    if cpu.holds(cpu[PC] == 5):
        cpu[LINK], cpu[PC] = 6, HANDLER
    cpu.execute()


def program_of(text, cycle=Cpu.execute):
    parts = {"registers": [SUM, TURNS, LINK, PC], "pc": PC, "memory": Memory("memory", 16, 256)}
    return isakit.assemble(
        text.replace("; ", "\n"), Machine("nested", instructions=isa, cycle=cycle, **parts)
    )


def finished(text, name, cycle=Cpu.execute, **options):
    with tier(name) as engine:
        vm = isakit.VM(program_of(text, cycle), engine=engine, **options)
        assert vm.run(10_000).reason == "halt"
    return vm


def total(text, name, cycle=Cpu.execute):
    return finished(text, name, cycle).registers["sum"]


def test_the_native_interpreter_does_a_delay_slot_itself():
    vm = finished("top: DELAYED on; ADD 1; ADD 7; on: LOOP top; HALT", "baseline")
    assert (vm.registers["sum"], vm.steps, vm.native_steps) == (200, 401, 400)


@each_tier
@pytest.mark.parametrize("prefixes", [1, 12, 13, 100])
def test_a_chain_of_prefixes_whose_input_comes_a_byte_at_a_time(name, prefixes):
    pieces = (bytes([byte]) for byte in range(200))
    vm = finished(f"top: {'LOUD; ' * prefixes}ECHO; LOOP top; HALT", name, input=lambda: next(pieces, b""))
    assert vm.output == b"".join(b"(" * prefixes + bytes([byte]) + b")" * prefixes for byte in range(200))
    assert (vm.registers["sum"], vm.steps) == (200, 401)


@each_tier
def test_a_delay_slot_that_the_program_rewrites(name):
    text = "top: BUMP slot; DELAYED on; slot: ADD 0; ADD 7; on: LOOP top; HALT"
    assert total(text, name) == sum(range(201))


@each_tier
def test_an_interrupt_enters_a_handler_that_the_program_rewrites(name):
    text = "JUMP top; HALT; handler: ADD 0; RETURN; top: BUMP handler; ADD 1; LOOP top; HALT"
    assert total(text, name, interrupt_at_the_loops_end) == sum(range(201))


@each_tier
def test_a_step_fetches_what_it_has_just_stored(name):
    assert total("top: GROWN; ADD 0; LOOP top; HALT", name) == sum(range(201))


@each_tier
def test_a_body_counts_down_a_value_of_few_bits(name):
    assert total("top: REPEAT; LOOP top; HALT", name) == sum(turn % 4 for turn in range(200))


@each_tier
@pytest.mark.parametrize("mnemonic", ["CLEAR", "SPIN"])
def test_an_endless_body_that_never_runs_holds_nothing_up(name, mnemonic):
    text = f"top: ADD 1; LOOP top; LOOP never; HALT; never: SET 255; {mnemonic}; ADD 1"
    assert total(text, name) == 200


@each_tier
def test_an_endless_chain_of_prefixes_is_a_fault(name):
    program = program_of("top: ADD 1; LOOP top; ADD 1; AGAIN")
    assert "AGAIN" in disassemble(program)
    with tier(name) as engine:
        vm = isakit.VM(program, engine=engine)
        stop = vm.run(10_000)
    assert (stop.fault, vm.steps, vm.registers["sum"]) == ("invalid-instruction", 401, 201)
    assert "over 100 instructions in a row execute another" in stop.message


def test_a_delay_slot_is_disassembled_as_code():
    text = disassemble(program_of("DELAYED on; ADD 1; ADD 7; on: HALT"))
    statements = [line.partition(";")[0].strip() for line in text.splitlines()[1:]]
    assert statements == ["DELAYED at_0003", "ADD 1", "DAT 263", "at_0003:", "HALT"]


def test_a_machine_with_slots_is_disassembled_by_its_addresses():
    half = Register("half", 1)

    def cycle(cpu):
        was_second, cpu[half] = int(cpu[half]), ~cpu[half]
        if not was_second:
            cpu.execute()

    def locate(cpu):
        return int(cpu[PC]) * 2 - int(cpu[half])

    parts = {"registers": [SUM, PC, half], "pc": PC, "memory": Memory("memory", 16, 256), "context": [half]}
    machine = Machine("halves", instructions=isa, cycle=cycle, slots=2, locate=locate, **parts)
    program = isakit.assemble("ADD 1\nADD 2\nHALT\nADD 3\nADD 4", machine)
    shown = [disassemble_at(machine, program.image.__getitem__, position) for position in range(3)]
    assert shown == [("ADD 1", 2), ("???", 2), ("ADD 2", 4)]
    statements = [line.partition(";")[0].strip() for line in disassemble(program).splitlines()[1:]]
    assert statements == ["ADD 1", "ADD 2", "HALT", "DAT 259, 260"]
