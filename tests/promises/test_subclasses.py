"""Ways of deriving from the first release's classes that worked with it, and so must go on working."""

from dataclasses import dataclass

import pytest

import isakit
from isakit.assembler import Lexicon, Proof, Toolchain
from isakit.isa import Choice, InstructionSet, Machine, Memory, Number, Register, View

SOURCE = "SET a, 5\nSET b, 7\nSAY a\nEND"


def machine(a=None, choice=Choice, **options):
    a, b, pc = a or Register("a", 8), Register("b", 8), Register("pc", 8)
    isa = InstructionSet(base=16, digits=2, operands={"r": choice([a, b]), "n": Number(8)})
    isa.instruction("SET {r}, {n}", "1r nn")(lambda cpu, r, n: cpu.__setitem__(r, n))
    isa.instruction("SAY {r}", "2r")(lambda cpu, r: cpu.write_number(cpu[r]))
    isa.instruction("END", "00")(lambda cpu: cpu.halt())
    registers = [a, b, pc, *options.pop("views", ())]
    return Machine("toy", instructions=isa, registers=registers, pc=pc, memory=Memory("m", 8, 256), **options)


def run(description, engine="step"):
    vm = isakit.VM(isakit.assemble(SOURCE, description), engine=engine)
    vm.run()
    return vm


@dataclass(eq=False)
class RecordRegister(Register):
    name: str
    bits: int
    initial: int = 0
    signed = hidden = survives_faults = steady = False


def test_a_register_that_sets_its_own_attributes():
    assert run(machine(RecordRegister("a", 8))).registers["a"] == 5


def test_subclasses_whose_own_attributes_are_called_names_and_syntax():
    class Flags(Register):
        names = ("zero", "b")

    class Styled(Toolchain):
        syntax = "intel"

    vm = run(machine(Flags("a", 8), toolchain=Styled()))
    assert (vm.output, vm.registers["b"]) == (b"5", 7)


def test_a_register_that_is_named_later():
    register = Register("b", 8)
    register.name = "a"
    assert run(machine(register)).registers["a"] == 5


def test_a_view_with_methods():
    a = Register("a", 8)

    class Twice(View):
        def __init__(self):
            self.name, self.bits = "twice", 8

        def read(self, cpu):
            return cpu[a] * 2

    assert run(machine(a, views=[Twice()])).registers["twice"] == 10


@pytest.mark.parametrize("engine", ["step", "native"])
@pytest.mark.parametrize("reversed_list", ["names", "things"])
def test_a_choice_that_changes_its_lists(reversed_list, engine):
    class Reversed(Choice):
        def __init__(self, choices):
            super().__init__(choices)
            getattr(self, reversed_list).reverse()

    registers = run(machine(choice=Reversed), engine).registers
    assert (registers["a"], registers["b"]) == (7, 5)


def test_a_toolchain_with_properties():
    class Lazy(Toolchain):
        images = property(lambda self: ())
        lexicon = property(lambda self: Lexicon())

    assert run(machine(toolchain=Lazy())).output == b"5"


class Proving(Toolchain):
    def build_or_prove(self, source, default, others):
        program = super().build_or_prove(source, default, others)
        return Proof(others[0], "it has the word 99") if 99 in program.words else program


@pytest.mark.parametrize(("source", "dialect"), [("SET a, 98", "manual"), ("SET a, 99", "later")])
def test_a_toolchain_that_proves_a_dialect_while_it_assembles(source, dialect, monkeypatch):
    dialects = [machine(toolchain=Proving(), dialect=name) for name in ("manual", "later")]
    monkeypatch.setattr("isakit.registry.find_dialects", lambda name: dialects)
    assert isakit.assemble(source + "\nEND", "toy").machine == f"toy:{dialect}"
