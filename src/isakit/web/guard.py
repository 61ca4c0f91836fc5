"""Who may talk to the server: only a page that was opened at the address it printed."""

import secrets

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

LOOPBACK = "127.0.0.1"

HEADERS = {
    # CodeMirror writes a style element; nothing else is inline.
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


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
        if not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
            raise web.HTTPForbidden(text="Open the whole address that `isakit web` printed, with its token.")
        return await handler(request)

    return check


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)
