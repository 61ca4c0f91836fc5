"""How the LC-3's programs are written, and the two kinds of .obj file."""

import struct

from isakit.assembler import Assembly, ImageFormat, Line, Syntax, Toolchain, directives
from isakit.errors import refuse
from isakit.program import Program

SYNTAX = Syntax(
    comments=[";"],
    numbers={"x": 16, "0x": 16, "b": 2, "0b": 2, "#": 10},
    octal_escapes=True,
    labels="bare",
    ignore_case=True,
    optional_commas=True,
    origin=0x3000,
    starts_at_first_origin=True,
    directives={
        ".ORIG": directives.origin,
        ".FILL": directives.data(single=True),
        ".BLKW": directives.space,
        ".STRINGZ": directives.string(end=0),
        ".END": directives.end_until(directives.origin),
    },
)

# After lc3tools' mark, a record has a word, whether that is an origin, and the length of its source line.
MARK, RECORD = bytes.fromhex("1c3015c001 0101"), struct.Struct("<H?I")


def records_in(data: bytes) -> tuple[list[tuple[int, bool]], bool]:
    """Each word with whether it is an origin, and whether the file is whole."""
    if not data.startswith(MARK):  # The older kind has one origin and then its words, high byte first.
        words = struct.unpack_from(f">{len(data) // 2}H", data)
        return [(word, index == 0) for index, word in enumerate(words)], len(data) % 2 == 0
    records, at = [], len(MARK)
    while at + RECORD.size <= len(data):
        word, is_origin, length = RECORD.unpack_from(data, at)
        records.append((word, is_origin))
        at += RECORD.size + length
    return records, at == len(data)


def read_object(assembly: Assembly) -> None:
    source, data, layout = assembly.source, assembly.source.content, assembly.layout
    if isinstance(data, str) or (data.isascii() and b".orig" in data.lower()):
        raise source.error("this is source text, but .obj is the extension of a binary image")
    records, is_whole = records_in(data)
    if not is_whole or (records and not records[0][1]):
        raise source.error("the image is truncated, or is neither of the LC-3's two kinds of object file")
    assembly.entry = records[0][0] if records else None
    layout.may_overwrite, nowhere = True, Line(source.name, 1, "").whole()
    for word, is_origin in records:
        if is_origin:
            layout.move_to(word, nowhere)
        else:
            layout.place([word], nowhere)


def write_object(program: Program) -> bytes:
    """The kind that the tools of the program's edition read."""
    origin, image = program.origin, program.image
    if program.description.dialect == "second":
        if program.entry != origin:
            raise refuse("the second edition's .obj starts at its lowest address, and this program does not")
        return struct.pack(f">{1 + len(image)}H", origin, *image)
    starts, stops = [origin, *(gap.stop for gap in program.gaps)], [gap.start for gap in program.gaps]
    records = [(program.entry, True)] * (program.entry != origin)
    for start, stop in zip(starts, [*stops, program.end], strict=True):
        records += [(start, True), *((word, False) for word in image[start - origin : stop - origin])]
    return MARK + b"".join(RECORD.pack(word, is_origin, 0) for word, is_origin in records)


TOOLCHAIN = Toolchain(SYNTAX, images=[ImageFormat(".obj", "an object file", read_object, write_object)])
