"""Numbers as people read them."""

from collections.abc import Callable

from isakit.isa.arithmetic import to_signed


def hexadecimal(value: int, bits: int) -> str:
    """With all its digits, up to 32 bits."""
    return f"0x{value % (1 << bits):0{-(-bits // 4) if bits <= 32 else 1}x}"


def character(value: int, bits: int) -> str:
    code = value % (1 << bits)
    return repr(chr(code)) if code <= 0x10FFFF else str(value)


FORMATS: dict[str, Callable[[int, int], str]] = {
    "d": lambda value, bits: str(to_signed(value % (1 << bits), bits) if bits > 1 else value),
    "u": lambda value, bits: str(value % (1 << bits)),
    "x": hexadecimal,
    "t": lambda value, bits: f"{value % (1 << bits):0{bits if bits <= 32 else 1}b}",
    "c": character,
}


def in_full(value: int, bits: int) -> str:
    """Such as `65535 (0xffff, -1)`: the value, its digits, and its signed reading if that differs."""
    signed = FORMATS["d"](value, bits)
    return f"{value} ({hexadecimal(value, bits)}{f', {signed}' * (signed != str(value))})"
