"""The reference teaches enough for a first program, and all that it shows works."""

from pathlib import Path

import pytest

import isakit
from isakit import registry
from isakit.assembler.reference import mode_rows
from isakit.isa import InstructionSet, Machine, Memory, Register, Relative
from isakit.language import guide, vsl_guide
from isakit.language.guides import glossary
from isakit.language.vocabulary import vocabulary_of, vsl_vocabulary

LMC = Path(__file__).parents[2] / "examples" / "lmc" / "lmc.py"
MACHINES = [*registry.all_machines(), registry.find_machine(str(LMC))]
PRINTED = {
    "vam": {"A first program": "Hello\n", "Printing": "7", "Reading input": "2"},
    "avm": {"A first program": "3\n2\n1\n", "Labels": "10\n", "Data": "15\n", "Printing": "Hi\n",
            "Reading input": "42\n"},
    "vm16": {"A first program": "Hello\n", "Labels": "***", "Printing": "42", "Reading input": "40"},
    "vm16:original": {"Reading input": "2"},
    "vsm": {"A first program": "42\n", "Labels": "3\n2\n1\n", "Reading input": "40\n"},
    "fml": {"A first program": "Hello\n", "Labels": "3\n2\n1\n", "Reading input": "42\n"},
    "rv32": {"A first program": "Hello\n", "Labels": "321", "Data": "7", "Reading input": "40"},
    "lc3": {"A first program": "Hello\n", "Labels": "***", "Printing": "7", "Reading input": "3"},
    "lmc": {"A first program": "13\n"},
}  # fmt: skip
each_machine = pytest.mark.parametrize("machine", MACHINES, ids=lambda machine: machine.full_name)


@each_machine
def test_a_guide_covers_what_a_first_program_needs(machine):
    sections = guide(machine)
    assert sections[0].title == "A first program"
    assert {"Comments", "Labels", "Data", "Registers", "Printing", "Reading input"} <= {
        each.title for each in sections
    }
    terms = glossary(sections)
    assert [written for written, _, _ in mode_rows(machine) if not terms[written.lower()].meaning] == []


@each_machine
def test_every_word_of_a_machine_has_a_meaning(machine):
    # A lexicon has the directives of every dialect.
    dialects = [each for each in MACHINES if each.name == machine.name]
    for key in vocabulary_of(machine).words:
        words = filter(None, (vocabulary_of(each).find(key) for each in dialects))
        assert any(all(meaning for _, meaning, _ in word.forms) for word in words), key


@each_machine
def test_the_examples_run_without_a_warning_and_print_what_they_say(machine):
    expected = PRINTED.get(machine.name, {}) | PRINTED.get(machine.full_name, {})
    for section in guide(machine):
        if section.example and (section.title != "Data" or machine.toolchain):
            program = isakit.assemble(section.example, machine)
            vm = isakit.VM(program, input=b"20 22\n", engine="step")
            assert (vm.run(max_steps=500_000).reason, program.notices) == ("halt", []), section.title
            if machine.name in PRINTED:
                assert vm.output.decode() == expected.get(section.title, ""), section.title
            elif section.title == "A first program":
                assert vm.output


def test_the_guide_to_vsl():
    vm = isakit.VM(isakit.assemble(vsl_guide()[0].example, path="first.vsl"))
    vm.run()
    assert vm.output == b"3 squared is 9\n2 squared is 4\n1 squared is 1\n"
    assert all(word.forms for word in vsl_vocabulary().words.values())


def test_a_machine_with_no_words_of_its_own_gets_a_guide_from_its_description(tmp_path):
    (tmp_path / "plain.py").write_text(LMC.read_text() + "# a copy\n")
    sections = {each.title: each for each in guide(registry.find_machine(str(tmp_path / "plain.py")))}
    assert list(sections) == ["Comments", "Labels", "Data", "Registers", "Printing", "Reading input"]
    assert sections["Printing"].terms == (("OUT", "Put the accumulator in the out-tray."),)
    assert sections["Reading input"].terms == (("INP", "Take the next number from the in-tray."),)
    assert ("accumulator", "A register of 10 bits.") in sections["Registers"].terms


@pytest.mark.parametrize(("counter_bits", "cells"), [(4, 16), (8, 16), (4, 256)])
def test_the_guide_of_a_tiny_machine(counter_bits, cells):
    pc, isa = Register("pc", counter_bits), InstructionSet(base=16, digits=2)
    isa.instruction("BR {t}", "7t", t=Relative(counter_bits))(lambda cpu, t: cpu.jump(t))
    isa.instruction("OUT", "E0", "Print a star.")(lambda cpu: cpu.write_byte(42))
    machine = Machine("tiny", instructions=isa, registers=[pc], pc=pc, memory=Memory("m", 8, cells))
    assert guide(machine)[-1].terms == (("OUT", "Print a star."),)


def test_a_guide_is_found_after_the_folder_has_changed(tmp_path, monkeypatch):
    (tmp_path / "own.py").write_text(LMC.read_text())
    (tmp_path / "own.md").write_text("## Hello\n\nThere.\n")
    monkeypatch.chdir(tmp_path)
    machine = registry.find_machine("own.py")
    monkeypatch.chdir(tmp_path.parent)
    assert guide(machine)[0].title == "Hello"


def test_a_guide_is_read_however_it_was_saved(tmp_path):
    (tmp_path / "own.py").write_text(LMC.read_text() + "# with a guide\n")
    text = "## Grüße {manual} \n\nOne\nline. \n \n- `a`, `b`: Two. \n``` \nHLT\n``` \n## Other {2014}\n"
    (tmp_path / "own.md").write_text(text, encoding="utf-16", newline="\r\n")
    first, second, *_ = guide(registry.find_machine(str(tmp_path / "own.py")))
    assert (first, second.title) == (("Grüße", "One line.", (("a | b", "Two."),), "HLT\n"), "Comments")
