import io
import os
import pty
import random
import select
import subprocess
import sys

import pytest

from isakit.debug.terminal import COMMANDS, Shell

ISAKIT = [sys.executable, "-m", "isakit"]


def debug(*arguments, commands=""):
    """Both streams, in their order."""
    call = [*ISAKIT, "debug", *map(str, arguments)]
    return subprocess.run(call, input=commands, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


class Terminal:
    def __init__(self, debugger, has_colour=False):
        self.written = io.BytesIO()
        stream = io.TextIOWrapper(self.written, "utf-8")
        self.shell = Shell(COMMANDS, debugger, stream, stream, has_colour)

    def __call__(self, *lines):
        """What the last of these lines shows."""
        for line in lines:
            start = self.written.tell()
            self.shell.obey(line)
        return self.written.getvalue()[start:].decode()


def test_a_session_from_a_pipe(examples):
    commands = "b report\nc\nbt\nfinish\nwatch C\nrc\np C\nd\nc\n"
    done = debug(examples / "vm16/hanoi.asm", commands=commands)
    assert done.returncode == 0
    for expected in (
        "breakpoint 1 at hanoi.asm:49, address 48 <towers.report>",
        "#4  hanoi.asm:12, address 8: call hanoi",
        "disk 1 from A to C\n",
        "(isakit) rc\nbreakpoint 1\n",
        "the program has halted",
    ):
        assert expected in done.stdout


def test_enter_repeats_moves_and_goes_on_with_listings(example):
    type_in = Terminal(example("vm16/hanoi.asm"))
    assert type_in("s", "", "").startswith("step 3, hanoi.asm:11")
    assert type_in("rs", "").startswith("step 1 of 3")
    assert type_in("x/4 0", "").startswith("4:")
    assert type_in("list 1", "").split()[0] == "12"
    assert type_in("b 12", "") == ""


def test_gdbs_habits(example):
    type_in = Terminal(example("vam/hanoi.vas"))
    assert [row.split()[0] for row in type_in("list 20,22").splitlines()] == ["20", "21", "22"]
    assert type_in("b move", "b write", "watch -l 100", "b 20", "delete 2-3").count("deleted") == 2
    assert type_in("clear move").startswith("deleted breakpoint 1 ")
    assert type_in("display R1", "display/x R2", "undisplay 1", "c").endswith("\n2: R2 = 0x00000003\n")
    assert type_in("start").startswith("step 0 of ")


@pytest.mark.parametrize("machine", ["vam", "avm", "vm16", "fml"])
def test_up_and_down_show_the_variables_of_other_calls(example, machine):
    debugger = example("vsl/gcd.vsl", machine)
    type_in = Terminal(debugger)
    type_in("b remainder if b < 100", "c")
    steps = debugger.steps
    assert "a = 462* b = 147*" in type_in("up", "")
    assert type_in("frame 3", "set b = b + 1", "p/d a + b") == "a + b = 1534\n"
    assert "a = 147* b = 21*" in type_in("down 3")
    assert debugger.steps == steps
    assert type_in("up 2", "s", "p/d a") == "a = 147\n"


def test_a_vsl_program_without_variables_opens_at_its_first_line(tmp_path):
    (tmp_path / "hello.vsl").write_text('FUNC main()\n    PRINT "hello\\n"\n')
    assert debug(tmp_path / "hello.vsl").stdout.endswith("=>     1  FUNC main()\n")


@pytest.mark.parametrize(("name", "dump"), [("vam/hanoi.vas", "CLK = "), ("vsm/gcd.vsml", "REGISTERS:")])
def test_a_run_ends_with_the_machines_dump(example, name, dump):
    before, _, _ = Terminal(example(name))("c").partition("the program has halted")
    assert dump in before


def test_names_can_be_typed_as_the_source_has_them(example):
    type_in = Terminal(example("fml/snake.asm"))  # FML's assembler drops `_`.
    assert type_in("b wait_for_key").startswith("breakpoint 1 at snake.asm:")
    assert type_in("p/x show_frame").endswith("f4b001\n")


def test_changes_are_highlighted(example):
    plain, coloured = (Terminal(example("vam/hanoi.vas"), colour) for colour in (False, True))
    assert plain("s", "s", "registers").count("*") == 3  # R2, PC and CLK
    assert "R2 = \x1b[1;33m3\x1b[0m" in coloured("s", "s")
    assert "[stack+20] = 38" in plain("until 29", "s")


@pytest.mark.parametrize(
    ("line", "help"),
    [
        ("contnue", "did you mean `continue`?"),
        ("re", "may be reverse-step or"),
        ("s x", "`x` is not a count"),
        ("c 3", "the usage is `continue`"),
        ("goto", "the usage is `goto STEP`"),
        ("goto -1", "is not a step's number"),
        ("b mvoe", "did you mean `move`?"),
        ("b 900", "has no code at line 900"),
        ("b other.vas:3", "this program's sources"),
        ("b *70000", "outside memory"),
        ("b move if", "expected a number or a name"),
        ("b move if R2 = 1", "to compare, write =="),
        ("watch R16", "nothing is called `R16`"),
        ("watch R1@4", "is not in memory"),
        ("watch 65535", "address 65536 is outside memory"),
        ("delete 1 7", "no breakpoint or watchpoint 7, only 1"),
        ("condition 1 (", "found the end"),
        ("set R1 5", "the usage is `set TARGET = VALUE`"),
        ("set stack = 5", "the word at that address is [stack]"),
        ("set cell[3] = 256", "cannot hold 256"),
        ("set [65534] = 1", "outside memory"),
        ("x/4q 0", "`q` is no format"),
        ("x -1", "outside memory"),
        ("info lcoals", "did you mean `locals`?"),
        ("key a", "has no keyboard"),
        ("screenshot x.png", "has no screen"),
        ("finish", "no call is open"),
        ("up", "there is no frame 1"),
        ("down", "there is no frame -1"),
        ("clear move", "there is no breakpoint at hanoi.vas:"),
        ("delete 1-7", "no breakpoint or watchpoint 7"),
        ("undisplay 2", "there is no display 2"),
        ("list 20,10", "has the lines 1 to"),
        ("jump 20", "`set pc = ADDRESS` jumps"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_nothing(example, line, help):
    debugger = example("vam/hanoi.vas")
    type_in = Terminal(debugger)

    def state():
        vm = debugger.vm
        return vm.steps, vm.inspector.furthest, dict(vm.registers), vm.memory[:], type_in("info breakpoints")

    type_in("b write if R1", "s 5", "rs")
    before, shown = state(), type_in(line)
    assert shown.startswith("error: ") and help in shown and shown.count("\n") == 1
    assert state() == before


@pytest.mark.parametrize(
    ("name", "machine"),
    [
        ("vam/hanoi.vas", None),
        ("avm/pascal.avm", None),
        ("vsm/gcd.vsml", None),
        ("vm16/hanoi.asm", None),
        ("fml/collatz.asm", None),
        ("vsl/gcd.vsl", "vm16"),
    ],
)
def test_random_commands_raise_nothing(example, name, machine):
    debugger, chance = example(name, machine, input=None), random.Random(name)
    type_in = Terminal(debugger)
    endless = ("continue", "run", "until", "finish", "next", "nexti", "step", "screenshot")
    names = [command.name for command in type_in.shell.commands if command.name not in endless]
    words = [
        "",
        "",
        "1",
        "3",
        "12",
        "0",
        "-1",
        "*2",
        "*1.1",
        "pc",
        "[3]",
        "/3i 0",
        "/s 9",
        "/9tb 2047",
        "end",
        "r",
        "\x1b",
        "²",
        "pc = 1",
        "[2] = -1",
        "3 if pc",
        *debugger.scope().names()[-4:],
    ]
    shown = "".join(type_in(f"{chance.choice(names)} {chance.choice(words)}") for _ in range(600))
    assert "error: " in shown and "\nstep " in shown and "\x1b" not in shown


def test_input_comes_from_a_command_a_file_or_a_case(examples, tmp_path):
    program, spec = examples / "assignment/wrong.vsa", examples / "assignment/spec.toml"
    (tmp_path / "input").write_text("4 6 0")
    typed = debug(program, commands="c\ninput 4 8\ninput 0\n").stdout
    assert "waiting for input" in typed and "(isakit) input 0\n8\n" in typed
    assert "(isakit) c\n6\n" in debug(program, "--input", tmp_path / "input", commands="c").stdout
    assert "\n12\n" in debug(program, "--spec", spec, "--case", "largest in the middle", commands="c").stdout


def test_a_case_pauses_at_its_limit(examples, tmp_path):
    (tmp_path / "loop.vsa").write_text("loop: JUMP loop\n")
    spec = examples / "assignment/spec.toml"
    done = debug(tmp_path / "loop.vsa", "--spec", spec, "--case", "one number", commands="c")
    assert "the limit of 1,000 steps is reached\nstep 1,000" in done.stdout


@pytest.mark.parametrize("arguments", [["--input", "missing"], ["--case", "x"], ["--memory", "3"]])
def test_a_bad_call(examples, arguments):
    done = debug(examples / "vm16/hanoi.asm", *arguments)
    assert done.returncode == 2 and "error: " in done.stdout and "Traceback" not in done.stdout


def test_run_shows_a_profile(examples):
    call = [*ISAKIT, "run", "--quiet", "--profile", examples / "vam/hanoi.vas"]
    rows = [row.split() for row in subprocess.run(call, capture_output=True, text=True).stderr.splitlines()]
    assert ["steps", "share", "ticks", "label"] in rows
    assert ["35", "7.2%", "350", "hanoi.vas:66", "DIV", "R7,R15"] in rows


def test_at_a_keyboard(tmp_path):
    (tmp_path / "loop.vsa").write_text("VAR n\nREAD n\nWRITE n\nforever: JUMP forever\n")
    environment = os.environ | {
        "XDG_STATE_HOME": str(tmp_path),
        "TERM": "xterm",
        "NO_COLOR": "1",
        "PROMPT_TOOLKIT_NO_CPR": "1",
    }
    master, slave = pty.openpty()
    with_terminal = "import os, sys; os.login_tty(0); os.execv(sys.argv[1], sys.argv[1:])"
    call = [sys.executable, "-c", with_terminal, *ISAKIT, "debug", tmp_path / "loop.vsa"]
    process = subprocess.Popen(call, stdin=slave, env=environment)

    def answer(keys, *expected):
        os.write(master, keys)
        seen = b""
        for text in expected:
            while text not in seen:
                assert select.select([master], [], [], 60)[0], seen
                seen += os.read(master, 4096)
            seen = seen.partition(text)[2]

    try:
        answer(b"", b"(isakit)")
        answer(b"p fore\t", b"ver")
        answer(b"\r", b"forever = 4", b"(isakit)")
        answer(b"c\r", b"input> ")
        answer(b"0x2a\r", b"42")
        answer(b"\x03", b"paused", b"JUMP forever", b"(isakit)")
        answer(b"\x04")
        assert process.wait(60) == 0
    finally:
        process.kill()
        os.close(master), os.close(slave)
    assert "+p forever" in (tmp_path / "isakit/debug-history").read_text()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_script_saved_on_windows(examples, encoding):
    call = [*ISAKIT, "debug", examples / "vam/hanoi.vas"]
    done = subprocess.run(call, input="s 2\r\np R2\r\n".encode(encoding), capture_output=True)
    assert done.stdout.endswith(b"R2 = 3 (0x00000003)\n") and not done.stderr
