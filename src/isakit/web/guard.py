"""Who may talk to the server: only a page that was opened at the address it printed."""

import hmac
import os
import secrets
import sys
from contextlib import suppress
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware
from platformdirs import user_state_path

LOOPBACK = "127.0.0.1"
GREETING = "/greeting"  # The one path that needs no token: see Credentials.
SECRET_BYTES = 32

HEADERS = {
    # CodeMirror writes a style element; nothing else is inline.
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Credentials:
    """Each start has a token of its own, and yet a page that is still open finds the next one.

    A page is given the `key` of its port and folder, keeps it in memory, and never sends it. The token is
    a salt signed with that key. The greeting gives away the salt, and proves that this server has the key:
    whatever else takes the port in between learns nothing from the page, and is not trusted by it.
    """

    def __init__(self, port: int, folder: Path) -> None:
        self.key = hmac.digest(users_secret(), f"{port} ".encode() + os.fsencode(folder), "sha256")
        self._salt = secrets.token_hex(16)
        self.token = self._signed(f"token {self._salt}")

    def greeting(self, nonce: str) -> dict[str, str]:
        return {"salt": self._salt, "proof": self._signed(f"proof {self._salt} {nonce}")}

    def _signed(self, text: str) -> str:
        return hmac.digest(self.key, text.encode(errors="replace"), "sha256")[:16].hex()


def users_secret() -> bytes:
    """From a file that this user alone can read. Without one, a page does not outlive its server."""
    fresh = secrets.token_bytes(SECRET_BYTES)
    with suppress(OSError, RuntimeError):  # The latter, where there is no home.
        path = user_state_path("isakit", appauthor=False) / "workbench.key"
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        with open(path, "a+b", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            status = os.fstat(file.fileno())
            if sys.platform == "win32" or (status.st_uid == os.geteuid() and not status.st_mode & 0o077):
                if status.st_size < SECRET_BYTES:
                    file.write(fresh)
                file.seek(0)
                return file.read(SECRET_BYTES)
    return fresh


def guard(token: str, port: int) -> Middleware:
    """The page's address has the token in its query; all that the page asks for has it first in its path.

    A cookie would do too, but browsers hand that to every other port of the same host.
    """
    names = (LOOPBACK, "localhost")
    hosts = {f"{name}:{port}" for name in names} | (set(names) if port == 80 else set())

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.headers.get("Host", "").lower()
        if host not in hosts:
            raise web.HTTPForbidden(text="This workbench answers only at the address that it printed.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPForbidden(text="This workbench answers only its own page.")
        given = request.path.removeprefix("/").partition("/")[0] or request.query.get("token", "")
        is_greeting = (request.method, request.path) == ("POST", GREETING)
        if not is_greeting and not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
            raise web.HTTPForbidden(text="Open the whole address that `isakit web` printed, with its token.")
        return await handler(request)

    return check


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)
