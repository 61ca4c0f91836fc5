"""The cells that `@` reserves, which lie behind the image."""

from typing import NamedTuple

from isakit.assembler import Assembly, Span


class Pointer(NamedTuple):
    name: str
    cells: int
    at: Span


def place_pointers(assembly: Assembly, pointers: list[Pointer]) -> None:
    if assembly.machine.dialect == "original":
        pointers = in_hash_map_order(pointers)
    address = assembly.address + 1
    for name, cells, at in pointers:
        assembly.layout.require(address + cells, at)
        assembly.symbols.define(name, address, at)
        address += cells


def in_hash_map_order(pointers: list[Pointer]) -> list[Pointer]:
    """As Java's HashMap lists them. Programs that read past their arrays depend on it."""
    buckets = 16
    while len(pointers) > buckets * 3 // 4:
        buckets *= 2

    def bucket(pointer: Pointer) -> int:
        code = 0
        for character in pointer.name:
            code = (code * 31 + ord(character)) & 0xFFFF_FFFF
        return (code ^ code >> 16) % buckets

    return sorted(pointers, key=bucket)
