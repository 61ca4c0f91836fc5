"""Ctrl-C in a command that is not running a program."""

import json
import signal
import subprocess
import sys

import pytest

from isakit import Error
from isakit.cli.frame import guarded


def test_it_ends_a_language_server_whose_input_is_still_open():
    request = {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}
    content = json.dumps(request).encode()
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "isakit", "lsp"], **pipes) as server:
        server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(content), content))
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
