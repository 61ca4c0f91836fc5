import signal
import threading

import pytest

import isakit

ENGINES = ["step", "native", "auto"]
COUNT_FOR_EVER = "loop: LDA 1(R1),R1\n BNZ loop\n HALT"


def vm_of(source, machine, **options):
    return isakit.VM(isakit.assemble(source, machine), **options)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_run_can_be_continued_and_stops_exactly(engine):
    vm = vm_of(COUNT_FOR_EVER, "vam", engine=engine)
    for budget in (0, 1, 2, 99_999, 3):
        before = vm.steps
        assert vm.run(budget) == ("limit", None, "")
        assert vm.steps == before + budget
        assert vm.registers["R1"] == (vm.steps + 1) // 2


@pytest.mark.parametrize("engine", ENGINES)
def test_edits_between_runs_reach_compiled_code(engine):
    vm = vm_of(COUNT_FOR_EVER, "vam", engine=engine)
    vm.run(2000)
    vm.memory[2:6] = [0, 0, 0, 10]
    vm.run(2000)
    assert vm.registers["R1"] == 1000 + 10 * 1000
    vm.registers["R1"] = -30
    assert vm.run().reason == "halt"
    assert (vm.steps, vm.registers["Z"], vm.run().reason, vm.steps) == (4007, 1, "halt", 4007)


def test_native_code_notices_that_r0_is_no_longer_zero():
    vm = vm_of("loop: LDA 5(R0),R2\n ADD R2,R1\n BNZ loop", "vam", engine="native")
    vm.run(300)
    vm.registers["R0"] = 1
    vm.run(300)
    assert vm.registers["R1"] == 500 + 600


def test_values_read_back_as_their_machine_says():
    fml, vm16 = vm_of("HLT", "fml"), vm_of("halt", "vm16")
    fml.registers["X"], fml.registers["stack"], fml.memory[9] = 0xFFFFFFFF, [1, -2], 1 << 31
    vm16.registers["A"], vm16.memory[9] = -1, -2
    assert (fml.registers["X"], fml.registers["stack"], fml.memory[9]) == (-1, [1, -2], -(1 << 31))
    assert (vm16.registers["A"], vm16.memory[9], vm16.memory[4096 + 9]) == (0xFFFF, 0xFFFE, 0xFFFE)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda vm: vm.registers["Q"], "there is no register 'Q', only R0"),
        (lambda vm: vm.registers.__setitem__("R1", 1 << 32), "R1 has 32 bits"),
        (lambda vm: vm.memory[65536], "address 65536 is outside memory"),
        (lambda vm: vm.memory.__setitem__(0, 256), "a cell has 8 bits"),
        (lambda vm: vm.memory.__setitem__(slice(0, 2), [1]), "a slice of 2 cells"),
        (lambda vm: vm.run(-1), "max_steps must be a whole number"),
        (lambda vm: vm.back(1), "history=True"),
        (lambda vm: vm.key("a"), "vam has no keyboard"),
        (lambda vm: vm.attach("in", 1, print), "no device 'in'"),
        (lambda vm: isakit.VM(vm.program, engine="jit"), "there is no engine 'jit'"),
        (lambda vm: isakit.VM(vm.program, memory_size=3), "the program is too large"),
        (lambda vm: isakit.VM(vm.program, memory_size=1 << 33), "only 1 to 4294967296"),
        (lambda vm: isakit.VM("fact.vas"), "isakit.load"),
    ],
)
def test_a_wrong_call_names_its_cause_and_changes_nothing(mistake, message):
    vm = vm_of(COUNT_FOR_EVER, "vam")
    with pytest.raises(isakit.Error, match=message):
        mistake(vm)
    assert (vm.memory[0:2], vm.registers["R1"], vm.steps) == ([9, 0x11], 0, 0)


def test_a_fault_names_its_kind_address_instruction_and_line():
    program = isakit.assemble("LDA 7(R0),R1\nDIV R1,R2 \\ oops", "vam", path="sum.vas")
    stop = isakit.VM(program).run()
    assert (stop.reason, stop.fault) == ("fault", "divide-by-zero")
    assert stop.message.splitlines() == [
        "sum.vas:2: fault: divide-by-zero: the divisor R2 is zero",
        "  at address 6 (0x6): DIV R1,R2",
        "  2 | DIV R1,R2 \\ oops",
    ]


@pytest.mark.parametrize("engine", ["step", "native"])
def test_a_large_memory_reaches_its_last_word(engine):
    source = "loop: LDA 1(R1),R1\n STI R1,-4(R0)\n LDI -4(R0),R2\n STI R2,0x40000000(R1)\n BNZ loop"
    vm = vm_of(source, "vam", engine=engine, memory_size=1 << 32)
    vm.run(5000)
    assert vm.memory[(1 << 32) - 4 :] == vm.memory[0x40000000 + 1000 : 0x40000000 + 1004] == [0, 0, 3, 232]


@pytest.mark.parametrize("engine", ENGINES)
def test_output_stops_at_its_limit(engine):
    vm = vm_of("loop: out #0, #65\n jump loop", "vm16", engine=engine, max_output=1000)
    assert (vm.run().reason, vm.steps, vm.output) == ("limit", 2001, b"A" * 1001)


@pytest.mark.parametrize("engine", ["step", "native"])
def test_input_and_output_longer_than_the_buffers(engine):
    numbers = [str(number * 7919 - 300_000_000) for number in range(60_000)]
    text = " ".join(numbers)
    chunks = iter([text[at : at + 9001].encode() for at in range(0, 700_000, 9001)])
    vm = vm_of("#loop\nMOV $0xFFFFF1 $0xFFFFF1\nJMP loop", "fml", engine=engine, input=lambda: next(chunks))
    assert vm.run().fault == "no-input"
    assert vm.output.decode().split() == numbers


@pytest.mark.parametrize("engine", ["step", "native"])
def test_a_reader_sees_all_that_the_program_has_printed(engine):
    seen = []

    def next_letter():
        seen.append(vm.output)
        return b"abcdefgh"[len(seen) - 1 : len(seen)]

    echo = "l: in A, #0\n skne A, #$FFFF\n halt\n nop\n out #0, A\n jump l"
    vm = vm_of(echo, "vm16", engine=engine, input=next_letter)
    vm.run()
    assert seen == [b"abcdefgh"[:length] for length in range(9)]


def test_a_reader_with_nothing_yet_stops_the_run():
    typed = [None, b"4", None, b"2\n"]
    vm = vm_of("READ x\nWRITE x\nHALT", "vsm", input=lambda: typed.pop(0))
    assert [vm.run().reason for _ in range(3)] == ["input", "input", "halt"]
    assert vm.output == b"42\n"


@pytest.mark.parametrize("engine", ["step", "native"])
def test_handlers_answer_for_ports_and_system_calls(engine):
    source = "move B, #9\nloop: in A, #3\n sys #$200\n out #4, A\n out #5, A\n jump loop"
    vm, seen = vm_of(source, "vm16", engine=engine), []
    vm.run(501)
    vm.attach("in", 3, lambda: len(seen))
    vm.attach("sys", 0x200, lambda a, b: a * b)
    vm.attach("out", 4, lambda value, b: seen.append((value, b)))
    vm.run(500)
    assert seen == [(9 * turn, 9) for turn in range(100)]


def test_an_unknown_system_call_warns_once():
    warnings = []
    vm = vm_of("loop: sys #$99\n jump loop", "vm16", engine="native", on_warning=warnings.append)
    vm.run(10_000_000)
    assert (warnings, vm.registers["A"]) == (["there is no system call $99; it gives $FFFF"], 0xFFFF)
    assert vm.native_steps > 9_000_000


def test_a_break_is_a_step_and_resumes_after_itself():
    vm = vm_of("inc A\nbrk #0\ninc A\nhalt", "vm16")
    assert (vm.run().reason, vm.steps, vm.registers["PC"]) == ("break", 2, 1)
    assert (vm.run().reason, vm.steps, vm.registers["A"]) == ("halt", 4, 2)


INTERRUPTS = """
MOV tick $0xF4C000
MOV press $0xF4C001
MOV 2 $0xF4C010
MOV 1 $0xF4C011
#idle
JMP idle
#tick
INC x
RET
#press
MOV $0xF4BF71 y
RET
"""


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("piece", [7001, 210_030])
def test_the_virtual_timer_and_the_keyboard_interrupt(engine, piece):
    vm = vm_of(INTERRUPTS, "fml", engine=engine)
    while vm.steps < 210_030:
        vm.run(piece)
    vm.key("k")
    vm.run(2)
    assert (vm.registers["X"], vm.registers["Y"], vm.registers["calls"]) == (5, ord("k"), [])


@pytest.mark.parametrize("engine", ENGINES)
def test_running_off_the_end_counts_every_empty_cell(engine):
    vm = vm_of("inc A", "vm16", engine=engine)
    vm.run(4096 * 500 + 7)
    assert (vm.registers["A"], vm.registers["PC"]) == (501, (4096 * 500 + 7) % 65536)


@pytest.mark.parametrize("engine", ENGINES)
def test_ctrl_c_leaves_the_state_exact(engine):
    vm = vm_of("loop: LDA 1(R1),R1\n LDA 1(R0),R2\n BNZ loop", "vam", engine=engine)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        vm.run()
    assert vm.registers["R1"] == (vm.steps + 2) // 3 % (1 << 32)
    assert vm.run(5).reason == "limit"


def test_a_word_that_is_edited_after_one_run_is_in_the_next():
    program = isakit.assemble(bytes([9, 1, 0, 0, 0, 1, 0]), "vam:manual", path="a.vam")  # LDA 1(R0),R1
    for number in (1, 2, 3):
        vm = isakit.VM(program)
        vm.run()
        assert vm.registers["R1"] == number
        program.words[5] += 1


@pytest.mark.parametrize(
    ("machine", "source", "register"),
    [("rv32", "li a0, 1\nli a0, 2", "a0"), ("vm16", "move A, #0\nmove A, #1", "A")],
)
def test_a_vm_runs_the_program_as_it_has_been_edited(machine, source, register):
    def after_a_step():
        (vm := isakit.VM(program)).run(1)
        return vm.registers[register]

    program = isakit.assemble(source, machine)
    words, first = program.words, after_a_step()
    words.reverse()
    assert after_a_step() == first + 1
    program.entry += program.description.word_cells
    assert after_a_step() == first
