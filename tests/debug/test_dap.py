import os
import subprocess
import sys
from pathlib import Path

from framing import framed

CLIENT = Path(__file__).with_name("client")
ISAKIT = Path(sys.executable).with_name("isakit")


def test_with_a_real_client():
    call = ["node", "dap.test.js"]  # no options: Debian 12 has Node.js 18
    done = subprocess.run(
        call,
        cwd=CLIENT,
        env=os.environ | {"ISAKIT": str(ISAKIT)},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def serve(data):
    return subprocess.run([ISAKIT, "dap"], input=data, capture_output=True, timeout=60)


def test_a_message_that_is_no_json_is_passed_over():
    request = b'{"seq": 1, "type": "request", "command": "initialize"}'
    done = serve(b"".join(framed(each) for each in (b"{\xff", request)))
    assert done.returncode == 0
    assert b"is ignored" in done.stdout and b'"supportsStepBack": true' in done.stdout


def test_text_that_is_not_the_protocol_is_refused():
    done = serve(b"hello\n")
    assert (done.returncode, done.stdout) == (2, b"")
    assert b"expected a Content-Length header" in done.stderr
