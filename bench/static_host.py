"""`isakit site`, and a web host of the plainest kind for what it writes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import Any

from bench.harness import ISAKIT
from bench.processes import Command, run

TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def write_site(out: Path, *arguments: str | Path) -> None:
    run(Command([ISAKIT, "site", out, *arguments]))


class StaticHost(ThreadingHTTPServer):
    """It knows no newer type than SVG, compresses nothing, and lets a browser's cache spare it nothing."""

    def __init__(self, root: Path) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.root, self.address = root, f"http://127.0.0.1:{self.server_port}/"
        self.is_up = True
        self.sent: list[int] = []  # the size of each file


class Handler(SimpleHTTPRequestHandler):
    server: StaticHost

    def __init__(self, request: Any, client: Any, server: StaticHost) -> None:
        if server.is_up:
            with suppress(ConnectionError):
                super().__init__(request, client, server, directory=server.root)

    def guess_type(self, path: Any) -> str:
        return TYPES.get(Path(path).suffix, "application/octet-stream")

    def send_header(self, keyword: str, value: str) -> None:
        if keyword != "Last-Modified":
            super().send_header(keyword, value)

    def copyfile(self, source: Any, outputfile: Any) -> None:
        copyfileobj(source, outputfile)
        self.server.sent.append(source.tell())

    def log_message(self, format: str, *arguments: object) -> None:
        pass


@contextmanager
def static_host(root: Path) -> Iterator[StaticHost]:
    with StaticHost(root) as host:
        threading.Thread(target=host.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield host
        finally:
            host.shutdown()


@contextmanager
def site_of(*arguments: str | Path) -> Iterator[StaticHost]:
    with TemporaryDirectory() as out:
        write_site(Path(out), *arguments)
        with static_host(Path(out)) as host:
            yield host
