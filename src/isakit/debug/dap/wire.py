"""The protocol's messages: JSON behind a Content-Length header."""

import itertools
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from isakit.debug.messages import Json
from isakit.errors import refuse

CONTENT_LENGTH = re.compile(rb"content-length:\s*([0-9]{1,8})\s*", re.IGNORECASE)
LONGEST_HEADER = 1024


def read_messages(stream: IO[bytes]) -> Iterator[bytes]:
    length = None
    while header := stream.readline(LONGEST_HEADER):
        if match := CONTENT_LENGTH.fullmatch(header):
            length = int(match[1])
        elif not header.strip() and length is not None:
            yield stream.read(length)
            length = None
        elif header.strip() and not header.lower().startswith(b"content-type:"):
            raise refuse(
                f"expected a Content-Length header of the Debug Adapter Protocol, not {header[:40]!r}"
            )


class Client:
    """The editor. Events that a request causes are held back until it has been answered."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._numbers = stream, itertools.count(1)
        self._events: list[Json] = []
        self.first_line = self.first_column = 1
        self.takes_invalidations = self.takes_uris = False

    def path_of(self, name: str) -> str:
        if not name.lower().startswith("file:"):
            return name
        from urllib.parse import urlsplit
        from urllib.request import url2pathname

        parts = urlsplit(name)
        host = "" if parts.netloc in ("", "localhost") else f"//{parts.netloc}"
        return url2pathname(host + parts.path.replace("%3A", ":").replace("%3a", ":"))

    def name_of(self, path: str) -> str:
        return Path(os.path.abspath(path)).as_uri() if self.takes_uris else os.path.abspath(path)

    def respond(self, request: Json, body: Json | None = None, failure: str | None = None) -> None:
        outcome: Json = {"success": True, "body": body or {}}
        if failure is not None:
            outcome = {"success": False, "message": failure, "body": {}}
        self._send(
            {"type": "response", "request_seq": request.get("seq"), "command": request.get("command")}
            | outcome
        )

    def event(self, name: str, **body: object) -> None:
        self._events.append({"type": "event", "event": name, "body": body})

    def say(self, text: str, category: str = "console") -> None:
        if text:
            self.event("output", category=category, output=text)

    def send_events(self) -> None:
        events, self._events = self._events, []
        for event in events:
            self._send(event)

    def _send(self, message: Json) -> None:
        content = json.dumps({"seq": next(self._numbers), **message}).encode()
        self._stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(content), content))
        self._stream.flush()
