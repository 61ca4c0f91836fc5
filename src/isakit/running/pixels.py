"""A screen's cells as numbers of colours in its palette."""

from array import array

from isakit.isa import Machine
from isakit.isa.state import FORMATS


def colour_numbers(cells: bytes, machine: Machine) -> bytes:
    """A byte a pixel, by rows. A number past the palette's end starts over at its first colour."""
    display = machine.display
    assert display
    bits = (display.memory or machine.memory).bits // display.pixels_per_cell
    shifts = range(0, bits * display.pixels_per_cell, bits)[:: 1 if display.low_bits_first else -1]
    words = array(FORMATS[len(cells) // display.cells], cells)
    # A picture has few different cells, so each is unpacked only once.
    pixels = {
        word: bytes((word >> shift) % (1 << bits) % len(display.palette) for shift in shifts)
        for word in set(words)
    }
    return b"".join(map(pixels.__getitem__, words))
