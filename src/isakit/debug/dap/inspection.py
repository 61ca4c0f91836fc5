"""Requests that read or change the paused machine's calls and values."""

from collections.abc import Callable
from functools import partial

from isakit.debug.dap.console import run_command
from isakit.debug.dap.session import THREAD, Handler, Session
from isakit.debug.formats import hexadecimal
from isakit.debug.messages import Arguments, Json
from isakit.debug.views import Reading
from isakit.errors import refuse

# References to variables. Those of a compiled program have one for each frame.
REGISTERS, LABELS, FIRST_STACK, FIRST_FRAME = 1, 2, 3, 1000
MOST_LABELS = 1000


def threads(session: Session, arguments: Arguments) -> Json:
    debugger = session.debugger
    return {"threads": [{"id": THREAD, "name": f"{debugger.program.machine}, step {debugger.steps:,}"}]}


def stack_trace(session: Session, arguments: Arguments) -> Json:
    start = max(arguments.get("startFrame", int, 0), 0)
    levels, total = arguments.get("levels", int, 0), session.debugger.vm.inspector.depth + 1
    frames = session.debugger.views.frames(start + levels if levels > 0 else total)
    nowhere = {"line": 0, "column": 0, "presentationHint": "subtle"}
    return {
        "stackFrames": [
            {"id": number, "name": frame.name, "instructionPointerReference": hex(frame.position)}
            | (session.place(frame.line) if frame.line else nowhere)
            for number, frame in enumerate(frames[start:], start + 1)
        ],
        "totalFrames": total,
    }


def frame_of(arguments: Arguments) -> int:
    """The frame that a request is about, by its id or by the reference to its variables."""
    reference = arguments.get("variablesReference", int, 0)
    return max(reference - FIRST_FRAME, arguments.get("frameId", int, 1) - 1, 0)


def in_its_frame(handler: Handler) -> Handler:
    def handle(session: Session, arguments: Arguments) -> Json | None:
        if not session.is_running:
            session.debugger.select_frame(min(frame_of(arguments), session.debugger.vm.inspector.depth))
        return handler(session, arguments)

    return handle


def scopes(session: Session, arguments: Arguments) -> Json:
    found: list[Json] = [
        {"name": "Registers", "presentationHint": "registers", "variablesReference": REGISTERS}
    ]
    if session.debugger.program.variables:
        reference = FIRST_FRAME + frame_of(arguments)
        found.insert(0, {"name": "Variables", "presentationHint": "locals", "variablesReference": reference})
    if labelled_words(session):
        found.append({"name": "Labels", "variablesReference": LABELS})
    return {"scopes": [scope | {"expensive": False} for scope in found]}


def labelled_words(session: Session) -> list[Reading]:
    debugger = session.debugger
    labels = [(name, at) for name, at in debugger.program.labels.items() if debugger.code.data_name(at)]
    words = [(name, debugger.views.word(address)) for name, address in labels[:MOST_LABELS]]
    return [word._replace(name=name) for name, word in words if word]


def expression_for(session: Session, reference: int | None, name: str) -> str:
    """What reads the variable that the editor knows by this name."""
    labels = session.debugger.program.labels
    return f"[{labels[name]}]" if reference == LABELS and name in labels else name


def shown(value: int, bits: int, arguments: Arguments) -> str:
    is_hex = Arguments(arguments.get("format", dict, {})).get("hex", bool)
    return hexadecimal(value, bits) if is_hex else str(value)


def variables(session: Session, arguments: Arguments) -> Json:
    views, reference = session.debugger.views, arguments.need("variablesReference", int)
    groups = dict(enumerate(views.stacks(), FIRST_STACK))
    sources: dict[int, Callable[[], list[Reading]]] = {
        FIRST_FRAME + frame_of(arguments): views.variables,
        REGISTERS: views.registers,
        LABELS: partial(labelled_words, session),
    }
    if reference not in sources and reference not in groups:
        raise refuse(f"there are no variables with the reference {reference}")
    listed: list[Json] = [
        {
            "name": each.name,
            "value": shown(each.value, each.bits, arguments),
            "evaluateName": expression_for(session, reference, each.name),
            "variablesReference": 0,
        }
        | memory_reference(session, each.value if each.address is None else each.address)
        for each in (sources[reference]() if reference in sources else groups[reference].slots)
    ]
    for number, group in groups.items() if reference == REGISTERS else ():
        value = f"{group.length:,} value{'s' * (group.length != 1)}"
        listed.append(
            {"name": group.name, "value": value, "variablesReference": number if group.length else 0}
        )
    return {"variables": listed}


def memory_reference(session: Session, address: int) -> Json:
    return {"memoryReference": hex(address)} if 0 <= address < session.debugger.vm.memory.size else {}


def assign(session: Session, target: str, arguments: Arguments) -> Json:
    session.debugger.assign(target, arguments.need("value", str))
    return {"value": shown(session.debugger.evaluate(target), session.debugger.term(target).bits, arguments)}


def set_variable(session: Session, arguments: Arguments) -> Json:
    target = expression_for(session, arguments.get("variablesReference", int), arguments.need("name", str))
    return assign(session, target, arguments)


def set_expression(session: Session, arguments: Arguments) -> Json:
    return assign(session, arguments.need("expression", str), arguments)


def evaluate(session: Session, arguments: Arguments) -> Json:
    debugger, text = session.debugger, arguments.need("expression", str).strip()
    if text.startswith(":") and arguments.get("context", str, "repl") == "repl":
        return {"result": run_command(session, text[1:]), "variablesReference": 0}
    for number, group in enumerate(debugger.views.stacks(), FIRST_STACK):
        if group.name == text:
            return {"result": str([slot.value for slot in group.slots]), "variablesReference": number}
    value = debugger.evaluate(text)
    result = shown(value, debugger.term(text).bits, arguments)
    return {"result": result, "variablesReference": 0} | memory_reference(session, value)


def exception_info(session: Session, arguments: Arguments) -> Json:
    pause = session.debugger.pause
    if pause.fault is None:
        raise refuse("the program has not faulted")
    return {"exceptionId": pause.fault, "description": pause.message, "breakMode": "always"}


REQUESTS: dict[str, Handler] = {
    "threads": threads,
    "stackTrace": stack_trace,
    "scopes": scopes,
    "variables": in_its_frame(variables),
    "setVariable": in_its_frame(set_variable),
    "setExpression": in_its_frame(set_expression),
    "evaluate": in_its_frame(evaluate),
    "exceptionInfo": exception_info,
}
