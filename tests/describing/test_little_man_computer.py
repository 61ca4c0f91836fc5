"""The machine of the guide, through every tool. Its turn in the browser is in tests/web."""

import ast
import random
import subprocess
import sys
from pathlib import Path

import pytest

import isakit
import isakit.isa
from isakit.debug import Debugger

FOLDER = Path(__file__).parents[2] / "examples/lmc"
LMC, REVERSE = FOLDER / "lmc.py", FOLDER / "reverse.lmc"
both_engines = pytest.mark.parametrize("engine", ["step", "native"])


def command(name, *arguments, input=""):
    call = [sys.executable, "-m", "isakit", name, "-m", LMC, *arguments]
    done = subprocess.run(call, input=input, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    return done


def test_it_is_short_and_uses_public_names_alone():
    imports = [
        node for node in ast.walk(ast.parse(LMC.read_text())) if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    assert len(LMC.read_text().splitlines()) < 100
    assert [node.module for node in imports] == ["isakit.isa"]
    assert {name.name for name in imports[0].names} <= set(isakit.isa.__all__)


def test_it_assembles_to_the_textbook_s_numbers():
    program = isakit.assemble("INP\nSTA x\nADD x\nOUT\nBRP 0\nHLT\nx DAT 7", str(LMC))
    assert program.words == [901, 306, 106, 902, 800, 0, 7]


@both_engines
def test_source_image_and_disassembly_all_run(engine, tmp_path):
    command("asm", REVERSE, "-o", tmp_path / "reverse.ihex")
    (tmp_path / "again.lmc").write_text(command("disasm", tmp_path / "reverse.ihex").stdout)
    numbers = [str(number) for number in range(1, 60)]
    for file in (REVERSE, tmp_path / "reverse.ihex", tmp_path / "again.lmc"):
        done = command("run", file, "--engine", engine, input=" ".join([*numbers, "0"]))
        assert done.stdout.split() == numbers[::-1]


def test_code_that_patches_itself_stays_native():
    loop = "top LDA put\nADD one\nSTA put\nput STA 50\nSUB last\nBRP wrap\nBRA top\n"
    loop += "wrap LDA first\nSTA put\nBRA top"
    program = isakit.assemble(f"{loop}\none DAT 1\nfirst STA 50\nlast STA 90", str(LMC))
    stepped, native = isakit.VM(program, engine="step"), isakit.VM(program, engine="native")
    assert stepped.run(50_000) == native.run(50_000)
    assert (stepped.memory[:], dict(stepped.registers)) == (native.memory[:], dict(native.registers))
    assert native.memory[51:91] == list(range(351, 391))
    assert native.native_steps > 49_500


@pytest.mark.parametrize("seed", range(30))
def test_the_engines_agree_on_random_mailboxes(seed):
    chance = random.Random(seed)
    words = [chance.choice([100, 200, 300, 500, 600, 700, 800]) + chance.randrange(30) for _ in range(30)]
    results = []
    for engine in ("step", "native"):
        vm = isakit.VM(isakit.Program.from_words(str(LMC), words), engine=engine)
        results.append((vm.run(3000), vm.steps, dict(vm.registers), vm.memory[:]))
    assert results[0] == results[1]


@both_engines
def test_the_debugger_goes_back_to_who_wrote_a_mailbox(engine):
    debugger = Debugger(isakit.load(REVERSE, str(LMC)), b"4 8 15 0", engine=engine)
    debugger.break_at("unwind", "accumulator == 0")
    assert debugger.resume().reason == "breakpoint"
    write = debugger.last_write("table[1]")
    assert (write.line.text.split()[:2], write.old, write.new) == (["put", "STA"], 0, 8)
    debugger.go_to(write.step - 1)
    assert debugger.evaluate("table[1]") == 0


def test_the_trace_the_profile_the_terminal_and_the_grader(tmp_path):
    traced = command("run", REVERSE, "--trace", "--profile", input="7 0").stderr
    assert "accumulator=7" in traced
    assert "unwind" in traced
    (tmp_path / "input").write_text("7 0")
    session = command("debug", REVERSE, "--input", tmp_path / "input", input="b unwind\nc\nrs\np table[0]\n")
    assert "7" in session.stdout.splitlines()[-1]
    assert "1 of 1 passed" in command("test", FOLDER / "reverse.toml", REVERSE).stdout


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('"OUT", "902"', '"OUT", "90."', "overlaps 'INP'"),
        ("+ cpu.load(a).resize(32)", "+ cpu.load(a)", "mixed widths"),
        ("if cpu.holds(cpu[ACCUMULATOR] == 0):", "if cpu[ACCUMULATOR] == 0:", "Python's `if`"),
        ('"STA {a}", "3aa"', '"STA {a}", "3aaa"', "no whole number of 3-digit words"),
        ('"STA {a}", "3aa"', '"STA {b}", "3aa"', "must name the same fields"),
        ("cpu.store(a, cpu[ACCUMULATOR])", "cpu.store(a, 5000)", "5000 does not fit in 10 bits"),
        ("cpu.store(a, cpu[ACCUMULATOR])", "cpu[Register('stray', 10)] = 1", "'stray' is not among"),
        ("cpu.halt()", "cpu.stop()", "no attribute 'stop'"),
    ],
)
def test_a_mistake_is_reported_at_its_line(tmp_path, recwarn, right, wrong, cause):
    text = LMC.read_text().replace(right, wrong)
    (tmp_path / "slip.py").write_text(text)
    with pytest.raises(isakit.SourceError, match=cause) as raised:
        isakit.load(REVERSE, str(tmp_path / "slip.py"))
    assert raised.value.diagnostics[0].line == text[: text.index(wrong)].count("\n") + 1
    assert [str(each.message) for each in recwarn if each.category is DeprecationWarning] == []
