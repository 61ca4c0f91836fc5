"""The guards, tried on the tests' own server."""

import json
import socket
import subprocess
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from bench.harness import ISAKIT
from isakit.web.server import listen

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture
def request_to(address):
    """Gives the status and the text of the answer. `{token}` in the path is the right one."""
    parts = urlsplit(address)

    def request(path, body=None, **headers):
        connection = HTTPConnection(parts.netloc, timeout=30)
        path = path.format(token=parts.query.removeprefix("token="))
        content = json.dumps(body) if isinstance(body, dict) else body
        connection.request("GET" if body is None else "POST", path, content, headers)
        response = connection.getresponse()
        answer = response.status, response.read().decode()
        connection.close()
        return answer

    return request


def document(name="a.asm", text="", machine=""):
    return {"place": "folder", "name": name, "text": text, "machine": machine, "version": ""}


@pytest.mark.parametrize("path", ["/", "/?token=wrong", "/?token=%C3%A9", "/main.js", "/wrong/main.js"])
def test_the_token_is_needed(request_to, path):
    assert request_to(path)[0] == 403
    assert request_to(path, {})[0] == 403


def test_host_and_origin_are_checked(request_to, address):
    own = f"http://{urlsplit(address).netloc}"
    assert request_to("/?token={token}")[0] == 200
    assert request_to("/?token={token}", Host="example.invalid")[0] == 403
    assert request_to("/{token}/start", {}, Origin=own)[0] == 200
    assert request_to("/{token}/machine", **UPGRADE, Origin=own)[0] == 101
    assert request_to("/wrong/machine", **UPGRADE, Origin=own)[0] == 403
    for origin in ("http://example.invalid", "null", f"{own}0"):
        assert request_to("/{token}/start", {}, Origin=origin)[0] == 403
        assert request_to("/{token}/machine", **UPGRADE, Origin=origin)[0] == 403


def test_it_listens_on_loopback_alone():
    with listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_nothing_outside_the_folder_is_read_or_written(request_to, folder):
    secret = folder.parent / "secret.asm"
    (folder / "link.asm").symlink_to(secret)
    (folder / "up").symlink_to(folder.parent)
    for name in ("../secret.asm", str(secret), "link.asm", "up/secret.asm", "up/new.asm"):
        for request in ("open", "read", "save", "check"):
            status, text = request_to(f"/{{token}}/{request}", document(name))
            assert (status, text) == (400, f"`{name}` is outside the workbench's folder")
        for machine, include in (("fml", f"< {name}"), ("vm16", f'$include "{name}"')):
            _, text = request_to("/{token}/check", document(text=include, machine=machine))
            assert "outside the program's folder" in text
            assert "classified" not in text
    assert sorted(path.name for path in folder.parent.iterdir()) == ["secret.asm", "work"]
    assert secret.read_text() == "classified words\n"
    assert request_to("/{token}/../server.py")[0] == 404


def test_a_request_cannot_run_a_machines_file(request_to, folder):
    machine, proof = folder / "machine.py", folder / "it-ran"
    machine.write_text(f"open({str(proof)!r}, 'w')")
    for request in (document(machine=str(machine)), document(text=f"; isakit: {machine}")):
        assert "there is no machine" in request_to("/{token}/check", request)[1]
    assert not proof.exists()


@pytest.mark.parametrize(
    "body",
    ["", "[]", "{", {}, document(name=3), document("a\0"), document("."), document("x" * 5000)],
    ids=range(8),
)
def test_a_bad_request_is_refused(request_to, body):
    assert request_to("/{token}/save", body)[0] == 400


def refusal(*arguments):
    result = subprocess.run(
        [ISAKIT, "web", "--no-open", *arguments], capture_output=True, text=True, timeout=60
    )
    assert (result.returncode, result.stdout) == (2, "")
    return result.stderr


def test_a_port_in_use():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert refusal("--port", str(port)) == f"error: port {port} is in use; choose another with --port\n"


def test_a_missing_file(tmp_path):
    assert "there is no such file" in refusal(tmp_path / "missing.vas")
