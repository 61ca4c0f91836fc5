"""Images that are nothing but their words, one after the other."""

import sys
from array import array
from collections.abc import Callable, MutableSequence, Sequence

from isakit.assembler.assembly import Assembly
from isakit.errors import refuse
from isakit.files.text import decode, is_surely_binary, tidy
from isakit.isa.state import FORMATS
from isakit.isa.state import ByteOrder as ByteOrder
from isakit.program import Program

_SAMPLE_BYTES = 4096


def word_size(word_bits: int) -> int:
    return (word_bits + 7) // 8


def read_binary(assembly: Assembly, order: ByteOrder, origin: int = 0) -> None:
    source = assembly.source
    if isinstance(source.content, str) or _is_source(source.content, assembly):
        raise source.error(f"this is source text, but {source.extension} is the extension of a binary image")
    place_bytes(assembly, source.content, order, origin)


def place_bytes(assembly: Assembly, data: bytes, order: ByteOrder, origin: int) -> None:
    source, layout, bits = assembly.source, assembly.layout, assembly.machine.word_bits
    size = word_size(bits)
    count, left_over = divmod(len(data), size)
    if left_over:
        raise source.error(f"the image is truncated: its last word has {left_over} of its {size} bytes")
    if origin + count > layout.capacity:
        raise source.error(layout.too_large)
    words = from_bytes(data, size, order)
    if bits % 8 and max(words, default=0) >> bits:
        raise source.error(f"the image holds the word {max(words):#x}, which does not fit in {bits} bits")
    layout.load(words, origin)


def write_binary(program: Program, order: ByteOrder, origin: int = 0) -> bytes:
    return to_bytes(words_from(program, origin), program.description.word_bits, order)


def to_bytes(words: Sequence[int], word_bits: int, order: ByteOrder) -> bytes:
    size = word_size(word_bits)
    if size not in FORMATS:
        return b"".join(word.to_bytes(size, order) for word in words)
    return _swapped_for(order, array(FORMATS[size], words)).tobytes()


def to_lines(words: Sequence[int], spell: Callable[[int], str]) -> bytes:
    """A word a line. A large image has few different words, so each is spelled only once."""
    lines = {word: f"{spell(word)}\n" for word in set(words)}
    return "".join(map(lines.__getitem__, words)).encode()


def from_bytes(data: bytes, size: int, order: ByteOrder) -> MutableSequence[int]:
    if size not in FORMATS:
        return [int.from_bytes(data[at : at + size], order) for at in range(0, len(data), size)]
    return _swapped_for(order, array(FORMATS[size], data))


def _swapped_for(order: ByteOrder, words: "array[int]") -> "array[int]":
    if order != sys.byteorder:
        words.byteswap()
    return words


def words_from(program: Program, origin: int) -> Sequence[int]:
    """The words for a format that has no addresses, and is always loaded and started at `origin`."""
    if program.other_segments:
        raise refuse(
            "this format has no addresses, but the program has parts that are far apart; "
            "Intel HEX (.ihex) keeps addresses"
        )
    if program.origin != origin or program.entry != Program(program.description, program.held, origin).entry:
        raise refuse(
            f"this format is loaded at address {origin}, but the program starts at {program.entry}; "
            "Intel HEX (.ihex) keeps addresses"
        )
    return program.held


def _is_source(data: bytes, assembly: Assembly) -> bool:
    """Whether a file is plain text, and either names one of the machine's instructions or is no image."""
    if is_surely_binary(sample := data[:_SAMPLE_BYTES]):
        return False
    words = tidy(decode(sample)).split()
    if not "".join(words).isprintable():
        return False
    if len(words) > 1 and data.isascii() and len(data) % word_size(assembly.machine.word_bits):
        return True
    mnemonics = {instruction.mnemonic.lower() for instruction in assembly.machine.instructions}
    return len(data) > 4 and not mnemonics.isdisjoint(word.lower() for word in words)
