"""The image formats that every machine has, besides its own."""

import re

from isakit.assembler.assembly import Assembly
from isakit.assembler.binary import (
    ByteOrder,
    place_bytes,
    read_binary,
    to_bytes,
    to_lines,
    word_size,
    write_binary,
)
from isakit.assembler.report import Mistake
from isakit.assembler.toolchain import ImageFormat, toolchain_of
from isakit.files.source import Source
from isakit.isa import Machine
from isakit.program import Program


def image_formats(machine: Machine) -> tuple[ImageFormat, ...]:
    return *toolchain_of(machine).images, *COMMON_FORMATS


def image_format(machine: Machine, extension: str) -> ImageFormat | None:
    return next((image for image in image_formats(machine) if image.extension == extension), None)


def common_format_of(source: Source) -> ImageFormat | None:
    """A file's format, if that is one which every machine has."""
    if source.extension == ".hex":  # A machine's own list of words may end so too, but has no colon.
        return INTEL_HEX if source.is_text and source.text.lstrip().startswith(":") else None
    return next((image for image in COMMON_FORMATS if image.extension == source.extension), None)


def _order_of(machine: Machine) -> ByteOrder:
    return "little" if machine.code.byte_order == "little" else toolchain_of(machine).byte_order


def _read_intel_hex(assembly: Assembly) -> None:
    from io import StringIO

    from intelhex import HexReaderError, IntelHex

    source, layout = assembly.source, assembly.layout
    lines = list(source.lines())
    try:
        image = IntelHex(StringIO("".join(line.text.strip() + "\n" for line in lines)))
    except HexReaderError as error:
        cause = _INTEL_HEX_CAUSES.get(type(error).__name__, "this is not a record of Intel HEX")
        raise Mistake(lines[error.line - 1].whole(), cause) from None
    if lines and not any(re.match(_ANY_INTEL_HEX_END, line.text) for line in lines):
        raise source.error(f"the image is truncated: it does not end with the record {_INTEL_HEX_END}")
    if len(image) and assembly.machine.code.regions and assembly.machine.code.bits == 8:
        from isakit.assembler.segments import program_of

        chunks = [(start, image.tobinstr(start, stop - 1)) for start, stop in image.segments()]
        assembly.loaded = program_of(
            source, assembly.machine, chunks, (image.start_addr or {}).get("EIP", image.minaddr())
        )
    elif len(image):
        size = word_size(assembly.machine.word_bits)
        origin = image.minaddr() // size
        if image.maxaddr() // size >= layout.capacity:
            raise source.error(layout.too_large)
        image.padding = 0
        order = _order_of(assembly.machine)
        place_bytes(assembly, image.tobinstr(start=origin * size), order, origin)


_INTEL_HEX_END = ":00000001FF"
_ANY_INTEL_HEX_END = r"\s*:00[0-9A-Fa-f]{4}01"  # In a file of 16-bit addresses, it may hold the start.
_INTEL_HEX_PART = 1 << 16
_INTEL_HEX_CAUSES = {
    "RecordLengthError": "this record is not as long as it says",
    "RecordChecksumError": "this record's checksum is wrong",
    "AddressOverlapError": "this record's addresses are already filled",
}


def _write_intel_hex(program: Program) -> bytes:
    from io import StringIO

    from intelhex import IntelHex

    bits, order = program.description.word_bits, _order_of(program.description)
    records: list[str] = []
    for address, words in program.segments:
        data, origin = (
            to_bytes(words, bits, order),
            address // program.description.word_cells * word_size(bits),
        )
        # A part at a time, since the library takes a hundred bytes for each one that it holds.
        for start in range(0, len(data), _INTEL_HEX_PART):
            part, text = IntelHex(), StringIO()
            part.frombytes(data[start : start + _INTEL_HEX_PART], offset=origin + start)
            if not records and program.description.code.regions and program.entry != address:
                part.start_addr = {"EIP": program.entry // program.description.word_cells * word_size(bits)}
            part.write_hex_file(text)
            records.append(text.getvalue().removesuffix(f"{_INTEL_HEX_END}\n"))
    return "".join([*records, f"{_INTEL_HEX_END}\n"]).encode()


def _write_readmemh(program: Program) -> bytes:
    digits = (program.description.word_bits + 3) // 4
    return b"".join(
        (b"@%x\n" % (origin // program.description.word_cells) if origin else b"")
        + to_lines(words, lambda word: f"{word:0{digits}x}")
        for origin, words in program.segments
    )


def _read_raw(assembly: Assembly) -> None:
    read_binary(assembly, _order_of(assembly.machine))


def _write_raw(program: Program) -> bytes:
    return write_binary(program, _order_of(program.description))


INTEL_HEX = ImageFormat(".ihex", "Intel HEX", _read_intel_hex, _write_intel_hex, is_text=True)
READMEMH = ImageFormat(".memh", "Verilog's $readmemh", None, _write_readmemh, is_text=True)
COMMON_FORMATS = (
    INTEL_HEX,
    INTEL_HEX._replace(extension=".ihx"),
    INTEL_HEX._replace(extension=".hex"),
    READMEMH,
    READMEMH._replace(extension=".mem"),
    READMEMH._replace(extension=".vmem"),
    ImageFormat(".bin", "the bare words", _read_raw, _write_raw),
)
