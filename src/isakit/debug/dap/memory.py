"""Requests for the editor's views of memory and of disassembly.

A memory reference is a cell's address, and an offset from it counts bytes, each cell's high end first.
An instruction reference is a position.
"""

import base64

from isakit.debug.dap.session import Handler, Session
from isakit.debug.messages import Arguments, Json
from isakit.debug.views import Listed
from isakit.errors import refuse

MOST_BYTES, MOST_INSTRUCTIONS = 1 << 20, 10_000
NO_INSTRUCTION = {"address": "-1", "instruction": "", "presentationHint": "invalid"}


def byte_range(session: Session, arguments: Arguments, count: int) -> tuple[range, int, int]:
    """The cells that hold the bytes asked for, the bytes in a cell, and the first byte's place in it."""
    size = -(-session.debugger.program.description.memory.bits // 8)
    address = session.debugger.evaluate(arguments.need("memoryReference", str))
    start = address * size + arguments.get("offset", int, 0)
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
    if cells.start < 0 or cells.stop > memory.size:
        raise refuse(
            f"cells {cells.start} to {cells.stop - 1} are not all in the memory: 0 to {memory.size - 1}"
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
    position = session.position_at(arguments.need("memoryReference", str), arguments.get("offset", int, 0))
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
    "readMemory": read_memory,
    "writeMemory": write_memory,
    "disassemble": disassemble,
}
