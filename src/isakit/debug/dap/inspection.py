"""Requests that read or change the paused machine.

A memory reference is a cell's address, and an offset from it counts bytes, each cell's high end first.
An instruction reference is a position.
"""

import base64
from collections.abc import Callable
from functools import partial

from isakit.debug.dap.console import run_command
from isakit.debug.dap.session import THREAD, Handler, Session
from isakit.debug.dap.wire import Arguments, Json
from isakit.debug.formats import hexadecimal
from isakit.debug.views import Listed, Reading
from isakit.errors import refuse

VARIABLES, REGISTERS, LABELS, FIRST_STACK = range(1, 5)
MOST_FRAMES, MOST_LABELS, MOST_BYTES, MOST_INSTRUCTIONS = 1000, 1000, 1 << 20, 10_000
NO_INSTRUCTION = {"address": "-1", "instruction": "", "presentationHint": "invalid"}


def threads(session: Session, arguments: Arguments) -> Json:
    debugger = session.debugger
    return {"threads": [{"id": THREAD, "name": f"{debugger.program.machine}, step {debugger.steps:,}"}]}


def stack_trace(session: Session, arguments: Arguments) -> Json:
    start = max(arguments.get("startFrame", int, 0), 0)
    frames = session.debugger.views.frames(start + max(arguments.get("levels", int) or MOST_FRAMES, 1))
    nowhere = {"line": 0, "column": 0, "presentationHint": "subtle"}
    return {
        "stackFrames": [
            {"id": number, "name": frame.name, "instructionPointerReference": hex(frame.position)}
            | (session.place(frame.line) if frame.line else nowhere)
            for number, frame in enumerate(frames[start:], start + 1)
        ],
        "totalFrames": session.debugger.vm.inspector.depth + 1,
    }


def scopes(session: Session, arguments: Arguments) -> Json:
    found: list[Json] = [
        {"name": "Registers", "presentationHint": "registers", "variablesReference": REGISTERS}
    ]
    if session.debugger.program.variables and arguments.get("frameId", int, 1) <= 1:
        found.insert(0, {"name": "Variables", "presentationHint": "locals", "variablesReference": VARIABLES})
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
        VARIABLES: views.variables,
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
    return {"memoryReference": hex(address)} if 0 <= address < len(session.debugger.vm.memory) else {}


def assign(session: Session, target: str, arguments: Arguments) -> Json:
    session.debugger.assign(target, arguments.need("value", str))
    return {"value": shown(session.debugger.evaluate(target), session.debugger.term(target).bits, arguments)}


def set_variable(session: Session, arguments: Arguments) -> Json:
    target = expression_for(session, arguments.get("variablesReference", int), arguments.need("name", str))
    return assign(session, target, arguments)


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


def byte_range(session: Session, arguments: Arguments, count: int) -> tuple[range, int, int]:
    """The cells that hold the bytes asked for, the bytes in a cell, and the first byte's place in it."""
    size = -(-session.debugger.program.description.memory.bits // 8)
    start = session.debugger.evaluate(arguments.need("memoryReference", str)) * size + arguments.get(
        "offset", int, 0
    )
    return range(start // size, -(-(start + count) // size)), size, start % size


def bytes_of(session: Session, cells: range, size: int) -> bytes:
    mask = (1 << session.debugger.program.description.memory.bits) - 1
    return b"".join(
        (cell & mask).to_bytes(size) for cell in session.debugger.vm.memory[cells.start : cells.stop]
    )


def read_memory(session: Session, arguments: Arguments) -> Json:
    count = min(max(arguments.need("count", int), 0), MOST_BYTES)
    cells, size, skipped = byte_range(session, arguments, count)
    if cells.start < 0:
        return {"address": hex(cells.start), "unreadableBytes": min(count, -cells.start * size - skipped)}
    data = bytes_of(session, cells, size)[skipped : skipped + count]
    return {
        "address": hex(cells.start),
        "data": base64.b64encode(data).decode(),
        "unreadableBytes": count - len(data),
    }


def write_memory(session: Session, arguments: Arguments) -> Json:
    try:
        data = base64.b64decode(arguments.need("data", str), validate=True)
    except ValueError:
        raise refuse("`data` is not base64") from None
    memory = session.debugger.vm.memory
    cells, size, skipped = byte_range(session, arguments, len(data))
    if cells.start < 0 or cells.stop > len(memory):
        raise refuse(
            f"cells {cells.start} to {cells.stop - 1} are not all in the memory: 0 to {len(memory) - 1}"
        )
    if data:
        content = bytearray(bytes_of(session, cells, size))
        content[skipped : skipped + len(data)] = data
        memory[cells.start : cells.stop] = [
            int.from_bytes(content[at : at + size]) for at in range(0, len(content), size)
        ]
    return {"bytesWritten": len(data)}


def disassemble(session: Session, arguments: Arguments) -> Json:
    """The editor wants just as many as it asks for, so those outside the memory are blanks."""
    position = session.debugger.evaluate(arguments.need("memoryReference", str)) + arguments.get(
        "offset", int, 0
    )
    first, count = arguments.get("instructionOffset", int, 0), arguments.need("instructionCount", int)
    if count < 0 or abs(first) + count > MOST_INSTRUCTIONS:
        raise refuse(f"one request may span 0 to {MOST_INSTRUCTIONS:,} instructions")
    listing = session.debugger.views.disassembly(position, max(-first, 0), max(first + count, 0))
    at_position = sum(each.position < position for each in listing)
    indexes = range(at_position + first, at_position + first + count)
    return {
        "instructions": [
            instruction(session, listing[index]) if 0 <= index < len(listing) else NO_INSTRUCTION
            for index in indexes
        ]
    }


def instruction(session: Session, listed: Listed) -> Json:
    symbol = {"symbol": listed.label} if listed.label else {}
    place = session.place(listed.line, "location") if listed.line else {}
    return {"address": hex(listed.position), "instruction": listed.text, **symbol, **place}


REQUESTS: dict[str, Handler] = {
    "threads": threads,
    "stackTrace": stack_trace,
    "scopes": scopes,
    "variables": variables,
    "setVariable": set_variable,
    "setExpression": lambda session, arguments: assign(session, arguments.need("expression", str), arguments),
    "evaluate": evaluate,
    "exceptionInfo": exception_info,
    "readMemory": read_memory,
    "writeMemory": write_memory,
    "disassemble": disassemble,
}
