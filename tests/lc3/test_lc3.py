"""The LC-3. The vectors are random programs, with the words and results that lc3tools gave for them."""

import json
from functools import reduce
from pathlib import Path

import pytest
from tiers import compiled_steps, tier

import isakit
from isakit.assembler.disassembler import disassemble
from isakit.assembler.formats import image_format
from isakit.debug import Debugger
from isakit.grading import grade, read_spec

EXAMPLES = Path(__file__).parents[2] / "examples" / "lc3"
VECTORS = json.loads((Path(__file__).parent / "vectors.json").read_text())
each_tier = pytest.mark.parametrize("name", ["step", "baseline", "compiled"])
TWO_BLOCKS = ".ORIG x3000\nTRAP x26\nHALT\nOWN ADD R0,R0,#5\n{}\n.END\nany text\n.ORIG x26\n.FILL OWN\n.END"


def assembled(text, machine="lc3"):
    return isakit.assemble(text if ".ORIG" in text else f".ORIG x3000\n{text}\n.END", machine)


def run(text, machine="lc3", name="step", **options):
    with tier(name) as engine:
        vm = isakit.VM(assembled(text, machine), engine=engine, **options)
        return vm, vm.run(max_steps=100_000)


def test_words():
    for case in VECTORS:
        program = assembled(case["source"])
        assert program.image[0x3000 - program.origin :] == [int(word, 16) for word in case["words"].split()]


@each_tier
def test_vectors(name):
    compiled = 0
    for case in VECTORS[:8] if name == "compiled" else VECTORS:
        vm, stop = run(case["source"], name=name)
        registers = [vm.registers[f"R{number}"] & 0xFFFF for number in range(8)]
        memory = reduce(lambda hash, word: (hash * 31 + word) % 1_000_000_007, vm.memory[0x3000:0xFE00], 0)
        assert (stop.reason, registers, memory) == ("halt", case["registers"], case["memory"]), case["source"]
        assert vm.registers["PSR"] == case["psr"]
        compiled += compiled_steps(vm)
    assert name != "compiled" or compiled > 1000


@each_tier
def test_traps(name):
    text = """AGAIN LEA R0 WIDE\nPUTS\nLEA R0 PACKED\nPUTSP\nGETC\nOUT\nIN\nBR AGAIN
              WIDE .FILL x4142\n.STRINGZ "c"\nPACKED .FILL x6564\n.FILL x66"""
    vm, stop = run(text, name=name, input=b"12" * 60)
    assert vm.output == b"Bcdef1\nInput a character> 2\n" * 60 + b"Bcdef"
    assert (stop.fault, vm.registers["R7"]) == ("no-input", 0)


@each_tier
def test_the_keyboard_and_the_display(name):
    vm, stop = run((EXAMPLES / "shout.asm").read_text(), name=name, input=b"a{z}" * 100 + b"\nrest")
    assert (stop.reason, vm.output) == ("halt", b"A{Z}" * 100 + b"\n")


def test_the_last_key_stays_and_the_control_register_halts():
    text = """LDI R0 KEY\nLDI R1 KEY\nLDI R2 STATUS\nSTI R2 MCR
              KEY .FILL xFE02\nSTATUS .FILL xFE00\nMCR .FILL xFFFE"""
    vm, stop = run(text, input=b"k")
    assert (stop.reason, vm.steps, [vm.registers[f"R{n}"] for n in range(3)]) == ("halt", 4, [107, 107, 0])


def test_jsrr_reads_r7_before_it_writes_it():
    assert run("LEA R7 SUB\nJSRR R7\nHALT\nSUB ADD R0 R0 #1\nRET")[0].registers["R0"] == 1


def test_a_program_in_the_systems_memory_starts_as_the_supervisor():
    registers = run(".ORIG x200\nHALT")[0].registers
    assert (registers["PSR"], registers["R6"]) == (2, 0x3000)


def test_the_editions():
    third, second = (run("LEA R1, #0\nHALT", machine)[0].registers for machine in ("lc3", "lc3:second"))
    assert (third["Z"], third["R7"], second["P"], second["R7"]) == (1, 0, 1, 0x3002)
    assert run(TWO_BLOCKS.format("RTI"))[0].registers["R0"] == 5
    assert run(TWO_BLOCKS.format("RET"), "lc3:second")[0].registers["R0"] == 5
    assert run(TWO_BLOCKS.format("RET"))[1].fault == "bad-address"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("LD R0 ON\nSTI R0 AT\nHALT\nON .FILL x4000\nAT .FILL xFE00", "keyboard interrupts"),
        ("RTI", "privilege violation"),
        ("TRAP x30", "no routine for 48 (0x30)"),
        (".FILL xD000", "is no instruction"),
        ("RET", "has left the program"),
        ("ADD R0 R0 #1", "has left the program"),
    ],
)
def test_what_is_not_modelled_is_refused(text, cause):
    assert cause in run(text, name="baseline")[1].message


def test_the_systems_memory_is_not_for_users():
    warnings = []
    for origin, machine in (("x3000", "lc3:second"), ("x1000", "lc3"), ("x3000", "lc3")):
        assert not warnings
        run(f".ORIG {origin}\nLDR R0 R1 #0\nHALT", machine, on_warning=warnings.append)
    assert "access violation" in warnings[0]


def test_a_source_needs_no_flag_however_many_comments_it_has():
    assert isakit.assemble("; a comment\n" * 99 + " .orig x3000\nhalt", path="a.asm").machine == "lc3:third"
    assert isakit.assemble("; .ORIG x3000\nhalt", path="a.asm").description.name == "vm16"


def test_both_kinds_of_object_file():
    old = bytes.fromhex("3000 f025 0041")
    new = bytes.fromhex("1c3015c0010101 0030 01 00000000 25f0 00 04000000 48414c54 4100 00 00000000")
    for data in (old, new):
        program = isakit.assemble(data, path="a.obj")
        assert (program.entry, program.image) == (0x3000, [0xF025, 0x41])
        with pytest.raises(isakit.Error, match="truncated"):
            isakit.assemble(data[:-1], path="a.obj")
    second = assembled("HALT\n.FILL x41", "lc3:second")
    assert image_format(second.description, ".obj").write(second) == old


def test_blocks_survive_an_object_file_and_a_disassembly():
    program = assembled(TWO_BLOCKS.format("RTI"))
    stored = isakit.assemble(image_format(program.description, ".obj").write(program), path="a.obj")
    source = disassemble(stored)
    assert len(source.splitlines()) < 20
    for other in (stored, isakit.assemble(source)):
        assert (other.image, other.gaps, other.entry) == (program.image, program.gaps, 0x3000)


def test_a_backtrace_and_going_back():
    debugger = Debugger(isakit.load(EXAMPLES / "hanoi.asm"))
    debugger.vm.run(40)
    depth = debugger.vm.inspector.depth
    debugger.vm.run()
    assert debugger.vm.output == b"A>C\nA>B\nC>B\nA>C\nB>A\nB>C\nA>C\n"
    debugger.vm.go_to(40)
    assert (debugger.vm.inspector.depth, debugger.vm.output) == (depth, b"")
    assert (depth, debugger.evaluate("[x3001]"), debugger.code.address_text(0x3000)) == (3, 0x5020, "0x3000")


def test_the_grader_calls_a_subroutine(tmp_path):
    spec, source = tmp_path / "spec.toml", tmp_path / "minus.asm"
    spec.write_text('[[case]]\ncall = "MINUS"\narguments = [3, 5]\nreturns = -2\npreserves = ["R2"]\n')
    right = ".ORIG x3000\nHALT\nMINUS NOT R1,R1\nADD R1,R1,#1\nADD R0,R0,R1\nRET\n.END"
    for text, points in ((right, 1), (right.replace("RET", "NOT R2,R2\nRET"), 0)):
        source.write_text(text)
        [result] = grade(read_spec(str(spec)), [str(source)])
        assert (result.error, result.points) == (None, points)
