"""A program's segments and entry as an ELF file, without symbols. pyelftools only reads."""

import struct

from isakit.assembler.binary import to_bytes
from isakit.program import Program

HEADER, SEGMENT = "16sHHIIIIIHHHHHH", "8I"
EXECUTABLE, LOAD, READ_WRITE, READ_WRITE_EXECUTE, PAGE = 2, 1, 6, 7, 4096


def write_elf(program: Program, number: int) -> bytes:
    machine, segments = program.description, program.segments
    order = machine.code.byte_order
    header, segment = (struct.Struct("<>"[order == "big"] + each) for each in (HEADER, SEGMENT))
    identity = b"\x7fELF" + bytes([1, 1 + (order == "big"), 1])
    sizes = header.size, segment.size, len(segments)
    head = header.pack(identity, EXECUTABLE, number, 1, program.entry, header.size, 0, 0, *sizes, 0, 0, 0)
    start, body = header.size + segment.size * len(segments), b""
    for origin, words in segments:
        data = to_bytes(words, machine.word_bits, order)
        body += bytes((origin - start - len(body)) % PAGE)  # A system maps pages of the file.
        size = len(data) + sum(len(each) for each in program.reserved if each.start == origin + len(data))
        flags = READ_WRITE_EXECUTE if origin == program.origin else READ_WRITE
        head += segment.pack(LOAD, start + len(body), origin, origin, len(data), size, flags, PAGE)
        body += data
    return head + body
