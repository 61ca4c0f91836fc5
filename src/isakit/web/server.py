"""The page's files, its requests about documents, and one WebSocket for each page's machine."""

import asyncio
import errno
import json
import queue
import secrets
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from aiohttp import WSCloseCode, WSMsgType, web

from isakit.debug.messages import Arguments, parse
from isakit.errors import Error, cause_of, refuse
from isakit.files.source import SOURCE_BYTES
from isakit.web.guard import GREETING, LOOPBACK, Credentials, add_headers, guard
from isakit.web.session import IN_FLIGHT, Session
from isakit.web.workspace import Workspace

PAGE = Path(__file__).with_name("page")
# Named here because Windows takes them from its registry, where .js is often plain text.
CONTENT_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".txt": "text/plain"}
LARGEST_REQUEST = 2 * SOURCE_BYTES
MOST_PAGES = 8  # Each has a machine, with its history.
UNLOAD = '{"command": "unload"}'


class PortInUse(Error):
    pass


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise PortInUse(f"error: port {port} is in use; choose another with --port") from None
        raise refuse(f"cannot listen on port {port}: {error.strerror}") from None


class SessionThread(threading.Thread):
    def __init__(self, session: Session) -> None:
        super().__init__(daemon=True)
        self._session, self._is_open = session, True
        self.inbox: queue.SimpleQueue[str] = queue.SimpleQueue()

    def close(self) -> None:
        self._is_open = False
        self.inbox.put(UNLOAD)

    def run(self) -> None:
        wait: float | None = None
        while self._is_open:
            with suppress(queue.Empty):
                self._session.obey(self.inbox.get(timeout=wait))
            wait = self._session.work() if self.inbox.empty() else 0
        self._session.obey(UNLOAD)


class Server:
    def __init__(self, workspace: Workspace, listener: socket.socket) -> None:
        self.workspace, self.listener = workspace, listener
        self.port: int = listener.getsockname()[1]
        self._credentials = Credentials(self.port, workspace.folder.root)
        self.token = self._credentials.token
        self.address = f"http://{LOOPBACK}:{self.port}/?token={self.token}"
        self._assets = {
            path.relative_to(PAGE).as_posix(): path
            for path in PAGE.rglob("*")
            if path.suffix in CONTENT_TYPES
        }
        self._sockets: set[web.WebSocketResponse] = set()
        self._frames: dict[str, bytes] = {}  # those that have been announced, until they are fetched

    def run(self, on_ready: Callable[[], None]) -> None:
        """Serve until Ctrl-C."""
        app = web.Application(middlewares=[guard(self.token, self.port)], client_max_size=LARGEST_REQUEST)
        app.router.add_get("/", self._index)
        app.router.add_post(GREETING, self._greeting)
        app.router.add_get("/{token}/key", self._key)
        app.router.add_get("/{token}/machine", self._machine)
        app.router.add_get("/{token}/frames/{name}", self._frame)
        app.router.add_get("/{token}/{name:.+}", self._asset)
        app.router.add_post("/{token}/{name}", self._request)
        app.on_response_prepare.append(add_headers)
        app.on_shutdown.append(self._close_sockets)
        web.run_app(app, sock=self.listener, print=lambda _: on_ready(), access_log=None, shutdown_timeout=1)

    async def _index(self, request: web.Request) -> web.Response:
        page = (PAGE / "index.html").read_text(encoding="utf-8")
        return web.Response(text=page.replace("{token}", self.token), content_type="text/html")

    async def _key(self, request: web.Request) -> web.Response:
        return web.Response(body=self._credentials.key)

    async def _greeting(self, request: web.Request) -> web.Response:
        return web.json_response(self._credentials.greeting(request.query.get("nonce", "")))

    async def _asset(self, request: web.Request) -> web.Response:
        path = self._assets.get(request.match_info["name"])
        if path is None:
            raise web.HTTPNotFound
        return web.Response(body=path.read_bytes(), content_type=CONTENT_TYPES[path.suffix], charset="utf-8")

    async def _request(self, request: web.Request) -> web.Response:
        answer = self.workspace.requests.get(request.match_info["name"])
        if answer is None:
            raise web.HTTPNotFound
        try:
            return web.json_response(await asyncio.to_thread(answer, Arguments(parse(await request.read()))))
        except Error as error:
            raise web.HTTPBadRequest(text=cause_of(error)) from None

    async def _machine(self, request: web.Request) -> web.WebSocketResponse:
        page = web.WebSocketResponse(compress=False, max_msg_size=LARGEST_REQUEST)
        await page.prepare(request)
        if len(self._sockets) >= MOST_PAGES:
            reason = f"{MOST_PAGES} pages are open already. Close one, and reload this one."
            await page.close(code=WSCloseCode.TRY_AGAIN_LATER, message=reason.encode())
            return page
        loop = asyncio.get_running_loop()

        def send(data: str | bytes) -> None:
            with suppress(RuntimeError):  # The server has stopped in the middle of the session's slice.
                loop.call_soon_threadsafe(lambda: loop.create_task(self._send(page, data)))

        session = SessionThread(Session(self.workspace, send, log="The terminal"))
        self._sockets.add(page)
        session.start()
        try:
            async for message in page:
                if message.type is WSMsgType.TEXT:
                    session.inbox.put(message.data)
        finally:
            self._sockets.discard(page)
            session.close()
        return page

    async def _send(self, page: web.WebSocketResponse, data: str | bytes) -> None:
        """A frame is only announced, and the page fetches it.

        Developer tools copy all that passes a WebSocket, which would cost most of the frame rate.
        """
        if isinstance(data, bytes):
            name = secrets.token_hex(8)
            self._frames[name] = data
            if len(self._frames) > MOST_PAGES * IN_FLIGHT["frame"]:
                del self._frames[next(iter(self._frames))]
            data = json.dumps({"type": "frame", "address": f"frames/{name}"})
        with suppress(ConnectionError):  # The page has gone, and its session is about to end.
            await page.send_str(data)

    async def _frame(self, request: web.Request) -> web.Response:
        if request.match_info["name"] not in self._frames:
            raise web.HTTPNotFound
        return web.Response(body=self._frames.pop(request.match_info["name"]))

    async def _close_sockets(self, app: web.Application) -> None:
        for page in list(self._sockets):
            await page.close(code=WSCloseCode.GOING_AWAY, drain=False)
