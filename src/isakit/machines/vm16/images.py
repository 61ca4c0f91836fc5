"""VM16's images: `.h16`, lines of hex words with their addresses, and `.com`, bare words for $100."""

import re
from collections.abc import Iterator

from isakit.assembler import Assembly, ImageFormat, Mistake, Span
from isakit.assembler.binary import from_bytes, read_binary, write_binary
from isakit.errors import refuse
from isakit.program import Program

COM_ORIGIN = 0x100
_DATA, _BOUNDS, _END = 0x00, 0x01, 0xFF
_ROW = 8  # words in a record, at most
_HEAD = len(":nAAAAtt")


def _read_h16(assembly: Assembly) -> None:
    source, lines = assembly.source, assembly.source.lines()
    if not source.text.strip():
        return
    if not source.text.lstrip().startswith(":"):
        raise source.error("this is no .h16 image, whose lines start with `:`; a source ends in .asm")
    assembly.layout.may_overwrite = True
    for line in lines:
        with assembly.report:
            address, kind, words = _parse_record(at := line.whole())
            if kind == _END:
                break
            if kind == _DATA:
                assembly.layout.move_to(address, at)
                assembly.layout.place_unsigned(words, at)
    else:
        raise Mistake(line.whole(), f"the image is truncated: it does not end with {_record(0, _END, [])}")
    if extra := next(lines, None):
        assembly.report.warn(extra.whole(), "the image has ended; from here on, the file is not read")


def _parse_record(at: Span) -> tuple[int, int, list[int]]:
    text = at.text
    if not text.startswith(":"):
        raise Mistake(at, "a record starts with `:`")
    if stray := re.search("[^0-9A-Fa-f]", text[1:]):
        start = at.start + 1 + stray.start()
        raise Mistake(at.line.span(start, start + 1), f"`{stray[0]}` is not a hex digit")
    count = int(text[1:2] or "0", 16)
    if count > _ROW:
        raise Mistake(at, f"a record holds at most {_ROW} words, and this one announces {count}")
    if len(text) != (length := _HEAD + 4 * count):
        cause = "truncated" if len(text) < length else "too long"
        raise Mistake(at, f"this record is {cause}: it should have {length} characters, and has {len(text)}")
    return int(text[2:6], 16), int(text[6:8], 16), [*from_bytes(bytes.fromhex(text[_HEAD:]), 2, "big")]


def _write_h16(program: Program) -> bytes:
    origin, end = program.origin, program.origin + len(program.image)
    if not origin < end <= 1 << 16:
        raise refuse("a .h16 image holds at least one word, and none past the address $FFFF")
    records = [_record(0, _BOUNDS, [origin, end - 1])]
    for row in _rows(program):
        records.append(_record(row.start, _DATA, program.image[row.start - origin : row.stop - origin]))
    return "\n".join([*records, _record(0, _END, [])]).encode()


def _rows(program: Program) -> Iterator[range]:
    """The addresses of each record. After a gap, `manual` keeps to its grid and `original` starts anew."""
    starts = [program.origin, *(gap.stop for gap in program.gaps)]
    stops = [*(gap.start for gap in program.gaps), program.origin + len(program.image)]
    for start, stop in zip(starts, stops, strict=True):
        offset = (start - program.origin) % _ROW if program.description.dialect == "manual" else 0
        for address in range(start - offset, stop, _ROW):
            yield range(max(address, start), min(address + _ROW, stop))


def _record(address: int, kind: int, words: list[int]) -> str:
    return f":{len(words)}{address:04X}{kind:02X}" + "".join(f"{word:04X}" for word in words)


def _write_com(program: Program) -> bytes:
    if program.origin != COM_ORIGIN:
        raise refuse(
            f"a .com image is loaded at $100, but the program starts at ${program.origin:X}; "
            "begin it with `.org $100`, or write .h16"
        )
    return write_binary(program, "little", COM_ORIGIN)


H16 = ImageFormat(".h16", "hex words with their addresses", _read_h16, _write_h16, is_text=True)
COM = ImageFormat(
    ".com",
    "little-endian words, loaded at $100",
    lambda assembly: read_binary(assembly, "little", COM_ORIGIN),
    _write_com,
)
