"""Devices that a program reaches through its memory: ports, and a screen."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from isakit.isa.mistakes import mistake
from isakit.isa.state import Memory
from isakit.isa.values import Value, constant

Cpu = Any  # The real one uses the ports below.


class Port:
    """An address at which a load calls `read(cpu)`, and a store calls `write(cpu, value)`.

    For a range of addresses they are `read(cpu, offset)` and `write(cpu, offset, value)`.
    In a direction that has no function, the address is plain memory.
    """

    def __init__(
        self,
        address: int | range,
        read: Callable[..., Value | int] | None = None,
        write: Callable[..., object] | None = None,
    ) -> None:
        self.read, self.write, self.is_range = read, write, isinstance(address, range)
        self.addresses = range(address, address + 1) if isinstance(address, int) else address
        if not (isinstance(self.addresses, range) and self.addresses and self.addresses.step == 1):
            raise mistake("a port has an address, or a range of them such as range(0xD000, 0xD010)")


class Bus:
    """Finds the port for an access. One in the longest stretch without ports costs a single comparison."""

    def __init__(self, ports: Sequence[Port], memory: Memory) -> None:
        self.memory, self.ports = memory, sorted(ports, key=lambda port: port.addresses.start)
        spans = [port.addresses for port in self.ports]
        edges = [0, *(edge for span in spans for edge in (span.start, span.stop)), memory.sizes[-1]]
        if any(low > high for low, high in pairwise(edges)):
            raise mistake(f"ports must lie within {memory.name}, and must not overlap")
        self.plain = max(map(range, edges[::2], edges[1::2]), key=lambda gap: gap.stop - gap.start)

    def find(self, cpu: Cpu, address: Value | int) -> tuple[Port, list[Value]] | None:
        """The port, and the arguments that say where in it."""
        address = address if isinstance(address, Value) else constant(address, 64)
        if self.memory.mirrored and cpu.memory_size < 1 << address.bits:
            address %= cpu.memory_size
        # Every engine must make the same bets in the same order, so a known address takes no shorter way.
        if cpu.usually(is_in(address, self.plain)):
            return None
        for port in self.ports:
            if not cpu.usually(~is_in(address, port.addresses)):
                return port, [address - port.addresses.start % (1 << address.bits)] * port.is_range
        return None


def is_in(address: Value, span: range) -> Value:
    last = min(span.stop, 1 << address.bits) - 1
    return address - span.start <= last - span.start if span.start <= last else constant(0, 1)


class Display(NamedTuple):
    """A screen in a memory, by rows, and its keyboard. docs/describing.md explains each field.

    Without a palette a pixel is a cell, whose low 12 bits are red, green and blue; a negative one is black.
    `key(cpu, character, is_down)` runs between two instructions.
    """

    address: int
    width: int
    height: int
    key: Callable[[Cpu, int, bool], None] | None = None
    palette: Sequence[int] = ()
    pixels_per_cell: int = 1
    low_bits_first: bool = False
    memory: Memory | None = None
    scale: int = 1
    rollover: bool = False

    @property
    def cells(self) -> int:
        return self.width * self.height // self.pixels_per_cell

    def check(self, memory: Memory) -> None:
        colours, packed = self.palette, self.pixels_per_cell
        if len(colours) > 256 or not all(isinstance(each, int) and 0 <= each < 1 << 24 for each in colours):
            raise mistake("a palette has at most 256 colours, each a number such as 0xFF8000")
        if packed != 1 and not (colours and packed > 0 and memory.bits % packed == self.width % packed == 0):
            raise mistake("packed pixels need a palette, and must fill whole cells and whole rows")
        if self.scale < 1:
            raise mistake("a display's scale is 1 or more")
        if self.address + self.cells > memory.sizes[-1]:
            raise mistake(f"the screen's {self.cells:,} cells do not fit in {memory.name}")
