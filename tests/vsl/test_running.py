"""What compiled programs do."""

import random
from pathlib import Path

import pytest
from vsl.helpers import bits_of, compiled, on_every_target, printed, run
from vsl.random_programs import RandomProgram

import isakit
from isakit.assembler import Source, toolchain_of
from isakit.registry import find_machine
from isakit.vsl import translate
from isakit.vsl.cursor import MAX_NESTING

EXAMPLES = Path(__file__).parents[2] / "examples" / "vsl"
ENDLESS = "FUNC main() PRINT down(1)\nFUNC down(n)\n{ VAR a, b, c, d, e, f, g, h\n RETURN down(n + 1) + 1 }"


@on_every_target
def test_random_programs_agree_with_a_direct_evaluator(machine):
    endings = set()
    for seed in range(20):
        program = RandomProgram(random.Random(seed), bits_of(machine))
        output, divides_by_zero = program.evaluate()
        stop, vm = run(program.text, machine, engine="step")
        ending = ("fault", "divide-by-zero") if divides_by_zero else ("halt", None)
        assert (vm.output, stop.reason, stop.fault) == (output, *ending), program.text
        endings.add(stop.reason)
    assert endings == {"halt", "fault"}


@on_every_target
def test_examples(machine):
    assert printed((EXAMPLES / "gcd.vsl").read_text(), machine) == "gcd(1071, 462) = 21\ngcd(610, 377) = 1\n"
    primes = printed((EXAMPLES / "primes.vsl").read_text(), machine)
    assert primes == "2 3 5 7 11 13 17 19 23 29 31 37 41 43 47\n"


@on_every_target
def test_division_is_unsigned(machine):
    half = 1 << bits_of(machine) - 1
    edges = [1, 2, 3, 10, half - 1, half, half + 1, 2 * half - 2, 2 * half - 1]
    pairs = [(a, b) for a in [0, *edges] for b in edges]
    text = "FUNC main() PRINT " + ', " ", '.join(f"{a} / {b}" for a, b in pairs)
    assert printed(text, machine).split() == [str(a // b) for a, b in pairs]


@on_every_target
def test_arguments_are_bound_in_order(machine):
    assert printed("FUNC main() PRINT sub(10, sub(5, 2)) FUNC sub(p, q) RETURN p - q", machine) == "7"


@on_every_target
def test_recursion_a_thousand_deep(machine):
    text = """FUNC main() PRINT depth(1000, 7, 9)
        FUNC depth(n, a, b) { VAR c IF n THEN RETURN 1 + depth(n - 1, b, a) FI RETURN a + c }"""
    assert printed(text, machine) == "1007"


@on_every_target
def test_running_out_of_stack_is_a_fault_that_says_so(machine):
    stop, vm = run(ENDLESS, machine)
    assert (stop.reason, stop.fault, vm.output) == ("fault", "stack-overflow", b"")
    assert "out of stack" in stop.message
    assert "down(n" in stop.message


@pytest.mark.parametrize(
    ("machine", "size"),
    [("vam", 1000), ("vm16:manual", 12_288), ("vm16:original", 1024), ("vm16:original", 512)],
)
def test_a_small_stack_never_reaches_the_program(machine, size):
    stop, vm = run(ENDLESS, machine, memory_size=size)
    program = compiled(ENDLESS, machine)
    assert stop.fault == "stack-overflow"
    assert list(vm.memory[program.origin : program.origin + len(program.words)]) == program.words


def test_vam_stops_its_stack_before_it_could_wrap_around():
    vm = isakit.VM(compiled(ENDLESS))
    vm.run(2)
    assert vm.registers["R13"] * 10 * 4 <= 1 << 30
    vm.registers["R13"] = 5
    assert vm.run().fault == "stack-overflow"
    assert vm.steps < 200


@on_every_target
@pytest.mark.parametrize("divisor", ["0", "zero", "(1 - 1)"])
def test_dividing_by_zero_is_a_fault_at_its_line(machine, divisor):
    stop, vm = run(f"FUNC main() {{ VAR zero\nPRINT 1\nPRINT 5 / {divisor}\nPRINT 2 }}", machine)
    assert (stop.fault, vm.output) == ("divide-by-zero", b"1")
    assert f"PRINT 5 / {divisor}" in stop.message


def test_keywords_need_no_spaces():
    assert printed("FUNCmain(){VARx x:=2WHILExDO{PRINTx x:=x-1}DONE IFxTHENCONTINUE FI}//end") == "21"


def test_a_long_sum_is_not_nested():
    assert printed("FUNC main() PRINT " + "+".join(["1"] * 3000)) == "3000"


def test_the_deepest_nesting_compiles():
    depth = MAX_NESTING - 1
    text = f"FUNC main() PRINT {'1 + 1 * f(' * depth}0{', 0)' * depth} FUNC f(a, b) RETURN a"
    assert printed(text) == str(depth)


@on_every_target
def test_the_assembly_quotes_the_source_and_is_the_same_program(machine, tmp_path):
    description = find_machine(machine)
    source = Source.read(str(EXAMPLES / "gcd.vsl"))
    assembly = translate(source, description)
    path = tmp_path / f"gcd{toolchain_of(description).source_extension(description)}"
    path.write_text(assembly)
    program = isakit.load(path)
    assert (program.machine, program.words) == (machine, compiled(source.text, machine).words)
    assert all(line.text in assembly for line in source.lines())
