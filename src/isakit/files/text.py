"""From the bytes of a file, however it was saved, to text with plain spaces and newlines."""

import codecs

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's, so it comes first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BYTE_ORDER_MARK = "\ufeff"
_NO_BREAK_SPACES = "\u00a0\u2007\u202f"
_DOS_END_OF_FILE = "\x1a"


def decode(data: bytes) -> str:
    """Read UTF-8, UTF-16 or UTF-32. A byte that is no UTF-8 is Windows-1252, which covers Latin-1."""
    if encoding := _wide_encoding(data):
        if len(data) % 2:
            data = data.removesuffix(_DOS_END_OF_FILE.encode())
        return data.decode(encoding, errors="replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        return data.decode(errors="surrogateescape").translate(strays)


def tidy(text: str) -> str:
    """Remove the differences that an editor does not show."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace(_BYTE_ORDER_MARK, "")
    for space in _NO_BREAK_SPACES:
        text = text.replace(space, " ")
    body, end_of_file, padding = text.partition(_DOS_END_OF_FILE)
    return text if end_of_file and padding.strip(f"{_DOS_END_OF_FILE}\0\n ") else body


def is_surely_binary(data: bytes) -> bool:
    """Whether a zero would outlast decoding and tidying, which take long on bytes that are no UTF-8."""
    padding = f"{_DOS_END_OF_FILE}\0\r\n ".encode() + bytes(range(128, 256))
    return b"\0" in data and not _wide_encoding(data) and b"\0" in data.rstrip(padding)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero in every other byte of ASCII text.
    even, odd = data[0:512:2], data[1:512:2]
    for low, high, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if 0 not in low and high.count(0) > len(high) * 2 / 3:
            return encoding
    return None
