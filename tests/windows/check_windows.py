"""isakit on Python for Windows, under Wine. `make test-windows` sets both up, and runs this."""

import json
import os
import pty
import re
import shutil
import subprocess
import termios
import time
import tty
from contextlib import suppress
from pathlib import Path
from select import select
from urllib.request import urlopen

import pytest
from framing import framed

ROOT = Path(__file__).parents[2]
PYTHON = ROOT / "build/windows/python/python.exe"
ISAKIT = ["wine", PYTHON, "-m", "isakit"]
CONTROL_CODE = re.compile(rb"\x1b\[[?0-9;]*[A-Za-z]")
GREETING = 'FUNC main() PRINT "Gr\u00fc\u00dfe \u2192 1\\n"'


@pytest.fixture(scope="module", autouse=True)
def wine():
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {
            "WINEPREFIX": PYTHON.parents[1] / "prefix",
            "WINEDEBUG": "-all",
            "LANG": "C.UTF-8",
        }.items():
            patch.setenv(name, str(value))
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        # Started apart, its services hold none of a test's pipes open.
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(["wineserver", "--persistent"], **quiet)
        subprocess.run(["wine", "cmd", "/c", "exit"], **quiet)
        yield
        subprocess.run(["wineserver", "--kill"])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "my work"))


def isakit(*arguments, given=b"", command=ISAKIT):
    done = subprocess.run([*command, *arguments], input=given, capture_output=True, timeout=300)
    assert b"Traceback" not in done.stderr, done.stderr.decode()
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def on_a_console(*arguments, typed=b""):
    """What it shows but for its control codes. `typed` answers a question mark."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([*ISAKIT, *arguments], **streams, start_new_session=True) as child:
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while select([ours], [], [], 60)[0] and (more := os.read(ours, 4096)):
                shown = CONTROL_CODE.sub(b"", shown + more)
                if typed and shown.endswith(b"?"):
                    # Wine takes the terminal over at the first read. Until then Enter would become ^J.
                    while termios.tcgetattr(ours)[tty.LFLAG] & termios.ICANON and child.poll() is None:
                        time.sleep(0.05)
                    typed = typed[os.write(ours, typed) :]
        child.kill()
    os.close(ours)
    return shown.decode()


@pytest.mark.parametrize("engine", ["step", "native"])
@pytest.mark.parametrize(
    "name", ["vam/primes.vas", "avm/pascal.avm", "vm16/hanoi.asm", "vsm/gcd.vsml", "fml/collatz.asm"]
)
def test_a_run_prints_what_it_does_here(name, engine):
    here = isakit("run", "--quiet", name, command=[ROOT / ".venv/bin/isakit"])
    assert isakit("run", "--quiet", "--engine", engine, name.replace("/", "\\")) == here


def test_a_long_run_is_native_and_writes_its_files():
    status, _, _ = isakit("run", "fml/sunset.asm", "--state", "s.json", "--screenshot", "s.png")
    state = json.loads(Path("s.json").read_text())
    assert (status, state["native_steps"] > state["steps"] / 2) == (0, True)
    assert Path("s.png").read_bytes().startswith(b"\x89PNG")


def test_input_is_bytes():
    Path("echo.vas").write_text("l: SYS 0\nLDR R15,R15\nBLTZ e\nTRAP\nBRA l\ne: HALT")
    assert isakit("run", "--quiet", "echo.vas", given=b"a\r\n\x1ab\n")[1] == "a\r\n\x1ab\n"


def test_wildcards_and_many_jobs():
    status, printed, _ = isakit("test", r"assignment\spec.toml", r"assignment\*.vsa", "-q", "-j", "64")
    assert (status, "1 of 2 passed every case" in printed) == (1, True)


def test_the_printed_debug_command_works_in_cmd():
    printed = isakit("test", r"assignment\spec.toml", r"assignment\wrong.vsa")[1]
    [arguments, *_] = re.findall(r"isakit (debug .*?)\r?$", printed, re.MULTILINE)
    Path("debug.bat").write_text(f'@"Z:{PYTHON}" -m isakit {arguments}\n')
    assert (
        "the program has halted" in isakit("debug.bat", given=b"continue\n", command=["wine", "cmd", "/c"])[1]
    )


def test_a_pipe_gets_utf_8():
    assert "\u2192" in isakit("machines", "-m", "avm")[1]
    Path("a.vsl").write_text(GREETING)
    assert "Gr\u00fc\u00dfe \u2192" in isakit("debug", "a.vsl", given=b"list\n")[1]


def test_a_console_shows_utf_8():
    Path("a.vsl").write_text(GREETING)
    assert re.search("Gr\u00fc\u00dfe.*\u2192", on_a_console("run", "--quiet", "a.vsl"))


def test_a_console_gives_utf_8():
    Path("a.asm").write_text("move A, #63\nsys #$11\nmove A, #$800\nsys #$17\nmul A, #1111\nsys #$12\nhalt")
    assert "3333" in on_a_console("run", "a.asm", typed="a\u00fc\r".encode())


def test_a_console_shows_colours_and_no_codes():
    Path("a.vas").write_text("HLAT")
    shown = on_a_console("asm", "a.vas")
    assert ("HALT" in shown, "[1;31m" in shown) == (True, False)


def test_a_closed_pipe():
    Path("a.vas").write_text("l: TRAP\nBRA l")
    script = (
        "import subprocess, sys\n"
        "child = subprocess.Popen([sys.executable, '-m', 'isakit', 'run', '--quiet', 'a.vas'], stdout=-1)\n"
        "child.stdout.read(1); child.stdout.close(); print(child.wait())"
    )
    assert isakit("-c", script, command=["wine", PYTHON]) == (0, "141\r\n", "")


def test_a_name_in_another_letter_case_is_the_same_file():
    status, _, errors = isakit("run", "vam/primes.vas", "--state", "VAM\\PRIMES.VAS")
    assert (status, "it is an input" in errors) == (2, True)


@pytest.mark.parametrize("server", ["dap", "lsp"])
def test_an_editor_s_server_answers(server):
    request = {"seq": 1, "type": "request", "command": "initialize"}
    request |= {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}
    keys = ("seq", "type", "command") if server == "dap" else ("jsonrpc", "id", "method", "params")
    content = json.dumps({key: request[key] for key in keys}).encode()
    printed = isakit(server, given=framed(content))[1]
    assert ("supportsStepBack" if server == "dap" else "hoverProvider") in printed


def test_the_workbench_saves_a_file():
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*ISAKIT, "web", "--no-open", "--port", "0"], **pipes) as server:
        try:
            origin, _, token = server.stdout.readline().decode().strip().partition("?token=")
            document = {"name": "vam/new.vas", "text": "HALT\n", "version": ""}
            with urlopen(f"{origin}{token}/save", json.dumps(document).encode()) as answer:
                assert json.load(answer)["saved"]
        finally:
            server.kill()
    assert Path("vam/new.vas").read_text() == "HALT\n"
