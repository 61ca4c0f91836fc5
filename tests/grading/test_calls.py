"""Routines alone."""

import pytest

from isakit.debug.launch import launch
from isakit.grading import grade, read_spec, vm_for_case

SUBTRACT = 'call = "f"\narguments = [50, 8]\nreturns = 42'
ROUTINES = {
    "vam:manual": ("a.vas", "HALT\nf: SUB R3,R2\nBAL R14,R13"),
    "vam:original": ("a.vas", "f: SUB R2,R3\nLDR R3,R2\nBAL R14,R13"),
    "vm16:manual": ("a.asm", "f: sub A, B\nret"),
    "vm16:original": ("a.asm", "halt\nf: sub A, B\nret"),
    "fml:manual": ("a.asm", "#f\nMOV s x\nSUB s x\nRET"),
    "fml:original": ("a.asm", "HLT\n#f\nMOV s x\nSUB s x\nRET"),
    "avm:manual": ("a.avm", ": f - + ret"),
    "avm:original": ("a.avm", "ret : f - + ret"),
}
FUNCTIONS = """
FUNC main() { PRINT "main" }
FUNC gcd(a, b) { IF b THEN RETURN gcd(b, a - a / b * b) FI RETURN a }
FUNC less(a, b, c) { PRINT c RETURN a - b }
"""


def marked(write, machine, case, program=None, name=None):
    own_name, own_program = ROUTINES[machine]
    spec = read_spec(write("spec.toml", f'machine = "{machine}"\nmax_steps = 5000\n[[case]]\n{case}'))
    [result] = grade(spec, [write(name or own_name, program or own_program)])
    assert result.error is None
    return result.cases[0]


def complaint(*arguments):
    return "; ".join(" / ".join(failure) for failure in marked(*arguments).failures)


@pytest.mark.parametrize("machine", ROUTINES)
def test_arguments_and_a_result(write, machine):
    assert complaint(write, machine, SUBTRACT) == ""
    assert complaint(write, machine, SUBTRACT.replace("42", "-1")) == "the result / -1 / 42"


@pytest.mark.parametrize("machine", [machine for machine in ROUTINES if machine != "avm:original"])
def test_a_function_of_vsl(write, machine):
    def check(case):
        return complaint(write, machine, case, FUNCTIONS, "a.vsl")

    assert check('call = "gcd"\narguments = [1071, 462]\nreturns = 21\noutput = ""') == ""
    assert check('call = "less"\narguments = [1, 3, 77]\nreturns = -2\noutput = "77"') == ""
    assert check('call = "gcd"\narguments = [12, 18]\nreturns = 3') == "the result / 3 / 6"
    assert "takes 2 parameters" in check('call = "gcd"\narguments = [1]')


@pytest.mark.parametrize(
    ("machine", "program", "says"),
    [
        ("vm16:manual", "f: jump f", "never returns; limit"),
        ("vm16:manual", "f: move A, #42\nhalt", "never returns; halt"),
        ("vm16:manual", "f: move A, #42", "never returns; past the program's end"),
        ("vm16:manual", "f: move A, #42\njump [SP+0]", "out of balance"),
        ("vm16:manual", "f: move A, #42\npush [SP+0]\nret", "out of balance"),
        ("vm16:manual", "f: move A, #42\npush #2000\nret", "out of balance"),
        ("vm16:manual", "halt\nf: push B\nmove A, #42\nret", "out of balance"),
        ("vm16:manual", "g: ret", "no label `f`"),
        ("vam:manual", "f: LDA 42(R0),R2\nHALT", "never returns; halt"),
        ("fml:manual", "#f\nMOV s x\nSUB s x", "never returns; past the program's end"),
        ("fml:manual", "#f\nMOV 42 s\nRET", "out of balance / only the result left on it / 3 left"),
        ("fml:manual", "#f\nMOV s x\nMOV s x\nRET", "out of balance / only the result left on it / 0 left"),
        ("avm:manual", ": f 42 ret", "out of balance"),
        ("avm:manual", ": f - +", "out of balance"),
        ("avm:manual", ": f - + pop drop ret", "never returns; halt"),
    ],
)
def test_a_routine_that_does_not_come_back_well(write, machine, program, says):
    assert says in complaint(write, machine, SUBTRACT, program)


def test_a_register_that_is_left_at_zero_is_not_preserved(write):
    case = 'call = "f"\npreserves = ["C", "D", "SP"]'
    assert complaint(write, "vm16:manual", case, "f: move D, #0\nret").startswith(
        "register D is not preserved"
    )
    assert complaint(write, "vm16:manual", case, "f: push D\nmove D, #0\npop D\nret") == ""


def test_a_case_may_see_to_the_registers_and_stacks_itself(write):
    case = 'call = "f"\nset_registers.stack = [50, 8]\nregisters.stack = [42]'
    assert complaint(write, "fml:manual", case) == ""
    case = 'call = "f"\nlink = "R3"\nset_registers.R4 = 4\nregisters.R4 = 8\npreserves = ["R0", "R1"]'
    assert complaint(write, "vam:manual", case, "f: ADD R4,R4\nBAL R3,R2") == ""


def test_a_case_may_expect_a_stack_pointer_to_move(write):
    case = 'call = "f"\nset_registers.SP = 100\nregisters.SP = 101'
    assert complaint(write, "vm16:manual", case, "f: pop X\npop A\njump X") == ""


def test_a_routine_of_vam_gets_room_for_its_frame(write):
    program = "f: STI R3,0(R1)\nSTI R2,4(R1)\nLDI 0(R1),R4\nSUB R4,R2\nBAL R14,R13"
    assert complaint(write, "vam:manual", SUBTRACT, program) == ""


def test_no_argument_is_dropped(write):
    case = f'call = "f"\narguments = {[1] * 7}'
    assert "takes 6 arguments at most" in complaint(write, "vm16:manual", case)


def test_a_routine_is_called_even_if_its_program_never_ends(write):
    cases = f'[[case]]\nreason = "halt"\n[[case]]\n{SUBTRACT}\n[[case]]\n{SUBTRACT.replace("8]", "9]")}'
    spec = read_spec(write("spec.toml", f'machine = "vm16"\nmax_steps = 99\n{cases}'))
    [result] = grade(spec, [write("a.asm", "l: jump l\nf: sub A, B\nret")])
    assert [case.passed for case in result.cases] == [False, True, False]


def test_only_the_routine_s_steps_and_ticks_count(write):
    case = marked(write, "vam:manual", f"{SUBTRACT}\nmax_steps = 2\nmax_ticks = 3")
    assert (case.passed, case.steps, case.ticks) == (True, 2, 3)


def test_a_routine_that_runs_as_native_code_returns_too(write):
    program = "f: move C, #50\nouter: move D, #0\nspin: dbnz D, spin\ndbnz C, outer\nsub A, B\nret"
    assert complaint(write, "vm16:manual", f"{SUBTRACT}\nmax_steps = 9_000_000", program) == ""


def test_labels_of_an_included_file(write):
    write("lib.asm", "f: move [X], #7\nret\n.data\ntable: 0")
    case = 'call = "f"\nset_registers.X = "table"\nmemory.table = 7'
    assert complaint(write, "vm16:manual", case, 'halt\n$include "lib.asm"') == ""


def test_a_label_of_two_included_files_is_not_guessed(write):
    for name in ("one.asm", "two.asm"):
        write(name, "f: sub A, B\nret")
    program = 'halt\n$include "one.asm"\n$include "two.asm"'
    assert "`f` could be `one.f` or `two.f`" in complaint(write, "vm16:manual", SUBTRACT, program)


def test_a_described_machine_gets_calls(write):
    write("mine.py", MACHINE)
    spec = read_spec(write("spec.toml", '[[case]]\ncall = "f"\narguments = [41]\nreturns = 42'), "mine.py")
    assert grade(spec, [write("a.txt", "f: INC\nRET")])[0].passed


MACHINE = """
from isakit.isa import Calling, InstructionSet, Machine, Memory, Register
A, LINK, PC = (Register(name, 8) for name in ("A", "LINK", "PC"))
isa = InstructionSet(base=16, digits=2)
isa.instruction("INC", "01")(lambda cpu: cpu.__setitem__(A, cpu[A] + 1))
isa.instruction("RET", "02")(lambda cpu: cpu.ret(cpu[LINK]))
MINE = Machine("mine", instructions=isa, registers=[A, LINK, PC], pc=PC, memory=Memory("memory", 8, 256),
               calling=Calling(link=LINK, arguments=[A], result=A, bits=8))
"""


@pytest.mark.parametrize("machine", ["vam:manual", "vm16:manual", "fml:manual", "avm:manual"])
def test_the_debugger_opens_a_call(write, machine):
    write("spec.toml", f'machine = "{machine}"\n[[case]]\nname = "c"\ncall = "gcd"\narguments = [12, 18]')
    file = write("a.vsl", FUNCTIONS)
    debugger = launch(file, machine=None, input=None, memory_size=None, spec="spec.toml", case="c", note=len)
    assert (debugger.line.number, debugger.evaluate("a"), debugger.evaluate("b")) == (3, 12, 18)
    assert debugger.resume().reason == ("halt" if "avm" in machine else "breakpoint")
    vm = vm_for_case(read_spec("spec.toml"), "c", file)
    assert (vm.run().reason, vm.steps) == ("breakpoint", debugger.steps)
    debugger.resume(backward=True)
    assert (debugger.steps, debugger.evaluate("b")) == (0, 18)
