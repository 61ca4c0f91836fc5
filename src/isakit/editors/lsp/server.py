"""The server: it follows the editor's documents, and publishes their problems."""

import asyncio
import gc
import os
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any, BinaryIO

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from isakit import registry
from isakit.editors.lsp.features import FEATURES, Document, name_within
from isakit.editors.lsp.positions import Positions, path_of
from isakit.editors.lsp.problems import by_uri
from isakit.editors.lsp.project import Project
from isakit.editors.settings import anchored, is_path
from isakit.errors import Error, cause_of, printable
from isakit.files.source import SOURCE_BYTES, TOO_LARGE

_BURST = 0.003  # seconds: just enough to take in the edits that came while the last one was checked
_PAUSE = 0.5  # in the typing, after which a preview gives way to the whole analysis


def serve(machines: list[str], incoming: BinaryIO, outgoing: BinaryIO) -> None:
    """Until the editor says `exit`, or closes the stream. `machines` are the user's own choice."""
    gc.freeze()  # Spares every collection the protocol's thousands of types.
    Server(machines).protocol.start_io(incoming, outgoing)


class Server:
    def __init__(self, machines: list[str]) -> None:
        # Whole texts, because pygls also ends a line at a form feed, and would misplace later edits.
        sync = types.TextDocumentSyncKind.Full
        self.protocol = LanguageServer("isakit", version("isakit"), text_document_sync_kind=sync)
        self.project = Project([anchored(name, os.curdir) for name in machines])
        self._paths: dict[str, str] = {}  # of the open documents, by URI
        self._published: dict[str, list[types.Diagnostic]] = {}
        self._edited: set[str] = set()
        self._timer: asyncio.TimerHandle | None = None
        handlers: dict[str, Callable[[Any], object]] = {
            types.INITIALIZE: self._initialize,
            types.TEXT_DOCUMENT_DID_OPEN: self._opened,
            types.TEXT_DOCUMENT_DID_CHANGE: self._changed,
            types.TEXT_DOCUMENT_DID_SAVE: self._saved,
            types.TEXT_DOCUMENT_DID_CLOSE: self._closed,
            "isakit/program": self._program,
        }
        for method, handler in handlers.items():
            self.protocol.feature(method)(
                partial(handler)
            )  # pygls marks a handler, and a method takes no mark.
        for method, (answer, options) in FEATURES.items():
            self.protocol.feature(method, options)(partial(self._answer, answer))

    def _initialize(self, params: types.InitializeParams) -> None:
        uris = [folder.uri for folder in params.workspace_folders or ()] or filter(None, [params.root_uri])
        self.project.folders = list(map(path_of, uris))
        options = params.initialization_options if isinstance(params.initialization_options, dict) else {}
        if isinstance(name := options.get("machine"), str) and name:
            # A workspace's settings can name a machine, but only the editor can say that the user trusts it.
            if is_path(name) and options.get("trusted") is not True:
                self._warn(f"the machine {name} is Python, and is not run until you trust this workspace")
            else:
                self.project.machines.insert(0, anchored(name, next(iter(self.project.folders), os.curdir)))
        for name in self.project.machines:
            try:
                registry.find_machine(name)
            except Error as error:
                self._warn(cause_of(error).partition("\n")[0])

    def _opened(self, params: types.DidOpenTextDocumentParams) -> None:
        document = params.text_document
        self._paths[document.uri] = path_of(document.uri, document.language_id)
        self._take(document.uri, document.text)

    def _changed(self, params: types.DidChangeTextDocumentParams) -> None:
        if (uri := params.text_document.uri) in self._paths:
            self._take(uri, self.protocol.workspace.get_text_document(uri).source)

    def _saved(self, params: types.DidSaveTextDocumentParams) -> None:
        self.project.forget()
        self._check_soon()

    def _closed(self, params: types.DidCloseTextDocumentParams) -> None:
        self.project.texts.pop(self._paths.pop(params.text_document.uri, ""), None)
        self.project.forget()
        self._check_soon()

    def _take(self, uri: str, text: str) -> None:
        if len(text) > SOURCE_BYTES:
            self._warn(f"{os.path.basename(self._paths[uri])} is {TOO_LARGE}")
            text = ""
        self.project.texts[self._paths[uri]] = text
        self._edited.add(uri)
        self._check_soon()

    def _check_soon(self) -> None:
        self._after(_BURST, self._check)

    def _after(self, seconds: float, action: Callable[[], None]) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(seconds, action)

    def _check_in_full(self) -> None:
        self.project.forget_previews()
        self._check()

    def _check(self) -> None:
        gc.disable()  # Collecting would add a tenth to the wait, and can be done after it.
        try:
            self._publish()
        finally:
            gc.enable()
        if self.project.previews:
            self._after(_PAUSE, self._check_in_full)

    def _publish(self) -> None:
        programs = dict.fromkeys(map(self.project.program_of, self._paths.values()))
        found = by_uri(programs, self._positions())
        for uri in sorted({*found, *self._published, *self._edited}):
            problems = found.get(uri, [])
            if uri in self._edited or problems != self._published.get(uri, []):
                version = (
                    self.protocol.workspace.get_text_document(uri).version if uri in self._paths else None
                )
                self.protocol.text_document_publish_diagnostics(
                    types.PublishDiagnosticsParams(uri, problems, version)
                )
        self._published, self._edited = found, set()

    def _answer(self, answer: Callable[[Document, Any], object], params: Any) -> object:
        try:
            return answer(self._document(params.text_document.uri), params)
        except Error as error:
            raise JsonRpcException(cause_of(error), types.LSPErrorCodes.RequestFailed.value) from None

    def _program(self, params: Any) -> dict[str, str]:
        """What a set-up needs in order to debug a document, and to comment its lines out."""
        program = self._document(params.uri).program
        main, machine = program.source.name, program.machine
        found = {
            "main": main,
            "machine": machine.full_name if machine else "",
            "comment": program.line_comment,
        }
        return found | ({"option": option} if (option := self.project.machine_for(main)) else {})

    def _document(self, uri: str) -> Document:
        path = self._paths.get(uri) or path_of(uri)
        program = self.project.program_of(path)
        return Document(self.project, program, name_within(program, path), self._positions())

    def _positions(self) -> Positions:
        uris = {path: uri for uri, path in self._paths.items()}
        return Positions(self.project, uris, self.protocol.workspace.position_codec)

    def _warn(self, message: str) -> None:
        self.protocol.window_show_message(
            types.ShowMessageParams(types.MessageType.Warning, f"isakit: {printable(message)}")
        )
