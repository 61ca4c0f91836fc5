"""What a machine's state is made of."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from typing import Any, Literal

from isakit.isa.mistakes import mistake
from isakit.isa.values import Value

Cpu = Any  # The real one is made of the parts below.

ByteOrder = Literal["big", "little"]
# By the bytes of a cell. `array` has no others.
FORMATS: dict[int, Literal["B", "H", "I", "Q"]] = {1: "B", 2: "H", 4: "I", 8: "Q"}


def checked_order(order: ByteOrder) -> ByteOrder:
    if order not in ("big", "little"):
        raise mistake(f'a byte order is "big" or "little", not {order!r}')
    return order


def checked_width(bits: int) -> int:
    if not isinstance(bits, int) or not 1 <= bits <= 64:
        raise mistake(f"a width is 1 to 64 bits, not {bits!r}")
    return bits


def first_value(name: str, bits: int, number: int) -> int:
    """It may be negative, or one past the highest, as an empty stack's pointer is. Both wrap."""
    if not isinstance(number, int) or not -(1 << bits - 1) <= number <= 1 << bits:
        raise mistake(f"{name!r} cannot start as {number!r}, which does not fit in {bits} bits")
    return number % (1 << bits)


def cell_bytes_for(bits: int) -> int:
    return next(size for size in FORMATS if bits <= 8 * size)


def as_array(code: str, numbers: Sequence[int]) -> array[int]:
    """Not a copy, if they are one already."""
    return numbers if isinstance(numbers, array) and numbers.typecode == code else array(code, numbers)


class _Named:
    name: str
    _aliases: Sequence[str] = ()


def names_of(part: _Named) -> Sequence[str]:
    """With the aliases. It is no attribute, since a subclass may have `names` for a purpose of its own."""
    return (part.name, *part._aliases)


class Register(_Named):
    """A register. `signed` only says how people read it.

    `hidden` keeps it from users, `survives_faults` keeps what a faulting instruction wrote to it,
    and `steady` tells the compilers that programs seldom change it. A `hardwired` one ignores writes.
    """

    hardwired, is_stored = False, True

    def __init__(
        self,
        name: str,
        bits: int,
        *,
        signed: bool = False,
        initial: int = 0,
        hidden: bool = False,
        survives_faults: bool = False,
        steady: bool = False,
        hardwired: bool = False,
        aliases: Sequence[str] = (),
    ) -> None:
        self._aliases, self.hardwired = [aliases] if isinstance(aliases, str) else [*aliases], hardwired
        self.name, self.bits, self.signed = name, checked_width(bits), signed
        self.initial = first_value(name, bits, initial)
        self.hidden, self.survives_faults, self.steady = hidden, survives_faults, steady
        self.is_stored = not hardwired

    def __repr__(self) -> str:
        return f"<Register {self.name}>"

    def field(self, name: str, lowest_bit: int, bits: int) -> View:
        """Some of this register's bits, under a name of their own."""
        others = (1 << self.bits) - 1 ^ (1 << bits) - 1 << lowest_bit

        def write(cpu: Cpu, value: Value) -> None:
            cpu[self] = cpu[self] & others | value.resize(self.bits) << lowest_bit

        return View(name, bits, lambda cpu: (cpu[self] >> lowest_bit).resize(bits), write)


class View(_Named):
    """A register that is not stored, but worked out from others."""

    signed = False
    is_stored: Literal[False] = False

    def __init__(
        self, name: str, bits: int, read: Callable[[Cpu], Value], write: Callable[[Cpu, Value], None]
    ) -> None:
        self.name, self.bits, self.read, self.write = name, checked_width(bits), read, write


class Memory(_Named):
    """Numbered cells. A value wider than a cell takes several, in the `byte_order`.

    `sizes` are those that a user may ask for; a `size` of None is the least of them that holds the program.
    A `mirrored` memory takes every address modulo its size, where another one faults.
    If there are `regions`, only those of the `size` addresses exist.
    The tools show a `hexadecimal` one's addresses in that base.
    """

    def __init__(
        self,
        name: str,
        bits: int,
        size: int | None,
        *,
        sizes: Sequence[int] = (),
        signed: bool = False,
        mirrored: bool = False,
        byte_order: ByteOrder = "big",
        regions: Sequence[range] = (),
        hexadecimal: bool = False,
    ) -> None:
        if not sizes and not size:
            raise mistake(f"the memory {name!r} needs a size")
        self.name, self.bits, self.size = name, checked_width(bits), size
        self.sizes: Sequence[int] = sizes or (size or 0,)
        self.signed, self.mirrored, self.byte_order = signed, mirrored, checked_order(byte_order)
        self.regions, self.hexadecimal = tuple(regions), hexadecimal
        if regions:
            self._check_regions()

    def _check_regions(self) -> None:
        if self.mirrored or not self.size or len(self.sizes) > 1 or self.size > 1 << 32:
            raise mistake("a memory with regions has one size, of at most 1 << 32 cells, and is not mirrored")
        if not all(isinstance(region, range) and region and region.step == 1 for region in self.regions):
            raise mistake("a region is a range of addresses, such as range(0x8000, 0x10000)")
        spans = sorted((region.start, region.stop) for region in self.regions)
        edges = [0, *(edge for span in spans for edge in span), self.size]
        if edges != sorted(edges):
            raise mistake(f"the regions of {self.name!r} must lie within its size, and must not overlap")

    def address_text(self, address: int) -> str:
        """Addresses that lie far apart are known by their hexadecimal digits."""
        return hex(address) if self.regions or self.hexadecimal else str(address)

    def join(self, cells: Sequence[int]) -> int:
        """The unsigned number in these cells, which are in the order of their addresses."""
        number, mask = 0, (1 << self.bits) - 1
        for cell in cells if self.byte_order == "big" else reversed(cells):
            number = number << self.bits | cell & mask
        return number

    def split(self, number: int, count: int) -> list[int]:
        """The inverse of `join`, for so many cells."""
        cells = [number >> self.bits * index & (1 << self.bits) - 1 for index in range(count)]
        return cells[::-1] if self.byte_order == "big" else cells

    def __repr__(self) -> str:
        return f"<Memory {self.name}>"


class RegisterFile(Memory):
    """Registers picked by number. Users see them as one list, or as a stack if a register picks the `top`."""

    def __init__(
        self,
        name: str,
        bits: int,
        size: int | None,
        *,
        sizes: Sequence[int] = (),
        signed: bool = False,
        mirrored: bool = False,
        top: Register | None = None,
    ) -> None:
        super().__init__(name, bits, size, sizes=sizes, signed=signed, mirrored=mirrored)
        self.top = top


class Stack(Memory):
    """Values for `cpu.push` and `cpu.pop`. Users see those that are on it as a list, bottom first."""

    def __init__(self, name: str, bits: int, size: int, *, signed: bool = False) -> None:
        super().__init__(name, bits, size, signed=signed)
        self.depth = Register(f"depth of {name}", 32, hidden=True)
