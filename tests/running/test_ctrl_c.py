"""Ctrl-C in a command that is not running a program."""

import json
import signal
import subprocess
import sys

import pytest
from framing import framed

from isakit import Error
from isakit.cli.frame import guarded
from isakit.registry.lookup import BUILT_IN, find_dialects

SIGNAL_TO_ANOTHER_THREAD = """
import signal, sys, threading
from isakit.cli.dap import main

threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
sys.exit(main([]))
"""
# Each try gets one module of the machine further: Ctrl-C comes as that module ends, so Python drops it.
IMPORT_IN_MANY_TRIES = """
import sys
from isakit.registry import find_dialects

def interrupt(frame, event, argument):
    if event == "return" and frame.f_code.co_name == "<module>":
        name = frame.f_globals["__name__"]
        if name.startswith("isakit.machines.") and name not in cut_short:
            cut_short.add(name)
            raise KeyboardInterrupt

cut_short, machines = set(), None
while not machines:
    sys.setprofile(interrupt)
    try:
        machines = find_dialects(sys.argv[1])
    except KeyboardInterrupt:
        pass
assert len(cut_short) > 2
for machine in machines:
    print(*(each.spelling for each in [*machine.instructions, *machine.instructions.pseudos]), sep="\\n")
"""


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_machine_is_whole_when_it_is_imported_again_after_it(name):
    done = subprocess.run([sys.executable, "-c", IMPORT_IN_MANY_TRIES, name], capture_output=True, text=True)
    sets = [machine.instructions for machine in find_dialects(name)]
    spellings = [each.spelling for isa in sets for each in [*isa, *isa.pseudos]]
    assert (done.stderr, done.stdout.splitlines()) == ("", spellings)


def test_it_ends_a_waiting_debug_adapter_whichever_thread_it_reaches():
    with subprocess.Popen([sys.executable, "-c", SIGNAL_TO_ANOTHER_THREAD], stdin=subprocess.PIPE) as adapter:
        assert adapter.wait(timeout=30) == 0


def test_it_ends_a_language_server_whose_input_is_still_open():
    request = {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}
    content = json.dumps(request).encode()
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "isakit", "lsp"], **pipes) as server:
        server.stdin.write(framed(content))
        server.stdin.flush()
        assert server.stdout.readline().startswith(b"Content-Length")
        server.send_signal(signal.SIGINT)
        assert (server.wait(timeout=60), server.stderr.read()) == (-signal.SIGINT, b"")


@pytest.mark.parametrize(
    ("failure", "status", "message"),
    [(AttributeError("save_nargs"), 130, ""), (Error("cannot write it"), 2, "cannot write it\n")],
)
def test_only_our_own_failure_is_reported_after_it(capsys, failure, status, message):
    def command(arguments):
        try:
            raise KeyboardInterrupt
        finally:
            raise failure

    assert (guarded(command), capsys.readouterr().err) == (status, message)
