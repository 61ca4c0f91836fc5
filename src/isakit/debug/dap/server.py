"""The adapter's loop: it answers requests between the slices of a running program."""

import os
import queue
import threading
from typing import IO

from isakit.debug.dap import control, inspection, memory
from isakit.debug.dap.session import Session
from isakit.debug.dap.wire import Client, read_messages
from isakit.debug.launch import launch
from isakit.debug.messages import Arguments, Json, parse
from isakit.errors import Error, cause_of, refuse

WAIT_SECONDS = 0.1  # A signal does not end a wait if it comes just before, or to the listening thread.
REQUESTS = control.REQUESTS | inspection.REQUESTS | memory.REQUESTS
SUPPORTED = """
    ConfigurationDoneRequest StepBack SteppingGranularity ConditionalBreakpoints FunctionBreakpoints
    InstructionBreakpoints DataBreakpoints DataBreakpointBytes SetVariable SetExpression EvaluateForHovers
    ValueFormattingOptions ExceptionInfoRequest ReadMemoryRequest WriteMemoryRequest DisassembleRequest
    DelayedStackTraceLoading TerminateRequest
"""
CAPABILITIES: Json = {f"supports{feature}": True for feature in SUPPORTED.split()} | {
    "exceptionBreakpointFilters": [
        {
            "filter": "halt",
            "label": "Halt",
            "description": "Stay when the program halts, to go back from there",
        }
    ]
}


class Server:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.session: Session | None = None
        self.is_over = False

    def receive(self, content: bytes) -> None:
        try:
            message = parse(content)
        except Error as error:
            self.client.say(f"{error}, and is ignored\n")
            return
        if message.get("type") == "request":
            try:
                request = Arguments(message)
                body = self.answer(
                    request.need("command", str), Arguments(request.get("arguments", dict, {}))
                )
            except Error as error:
                self.client.respond(message, failure=cause_of(error))
            else:
                self.client.respond(message, body)

    def answer(self, command: str, arguments: Arguments) -> Json | None:
        if command == "initialize":
            self.client.first_line = int(arguments.get("linesStartAt1", bool, True))
            self.client.first_column = int(arguments.get("columnsStartAt1", bool, True))
            self.client.takes_invalidations = arguments.get("supportsInvalidatedEvent", bool, False)
            self.client.takes_uris = arguments.get("pathFormat", str) == "uri"
            return CAPABILITIES
        if command == "launch":
            self.launch(arguments)
        elif command == "terminate":
            self.session = None
            self.client.event("terminated")
        elif command == "disconnect":
            self.is_over = True
        elif command not in REQUESTS:
            raise refuse(f"the request {command!r} is not supported")
        elif self.session:
            return REQUESTS[command](self.session, arguments)
        elif command == "threads":
            return {"threads": []}
        else:
            raise refuse(f"{command!r} needs a program: send `launch` first")
        return None

    def launch(self, arguments: Arguments) -> None:
        if folder := arguments.get("cwd", str):
            try:
                os.chdir(folder)
            except (OSError, ValueError):
                raise refuse(f"`cwd` is no folder: {folder!r}") from None
        text, file = arguments.get("input", str), arguments.get("inputFile", str)
        debugger = launch(
            self.client.path_of(arguments.need("program", str)),
            machine=arguments.get("machine", str),
            input=None if text is None else text.encode(errors="replace"),
            input_file=file and self.client.path_of(file),
            memory_size=arguments.get("memory", int),
            spec=arguments.get("spec", str),
            case=arguments.get("case", str),
            note=lambda line: self.client.say(line + "\n"),
        )
        may_stop = not arguments.get("noDebug", bool)
        stops_on_entry = may_stop and arguments.get("stopOnEntry", bool, False)
        self.session = Session(debugger, self.client, stops_on_entry=stops_on_entry, may_stop=may_stop)
        self.client.event("initialized")


def serve(incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    """Until the editor disconnects or closes the stream."""
    inbox: queue.SimpleQueue[bytes | Error | None] = queue.SimpleQueue()

    def listen() -> None:
        try:
            for content in read_messages(incoming):
                inbox.put(content)
        except Error as error:
            inbox.put(error)
        finally:
            inbox.put(None)

    threading.Thread(target=listen, daemon=True).start()
    server = Server(Client(outgoing))
    while not server.is_over:
        # After each request a running program has a slice, so that a short step ends before the next is read.
        if server.session and server.session.is_running:
            server.session.advance()
            server.client.send_events()
            if server.session.is_running and inbox.empty():
                continue
        try:
            content = inbox.get(timeout=WAIT_SECONDS)
        except queue.Empty:
            continue
        if isinstance(content, Error):
            raise content
        if content is None:
            return
        server.receive(content)
        server.client.send_events()
