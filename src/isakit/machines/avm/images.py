"""AVM's image, `.rom`: little-endian words of 64 bits."""

from functools import partial

from isakit.assembler import ImageFormat
from isakit.assembler.binary import read_binary, write_binary

ROM = ImageFormat(
    ".rom", "little-endian words", partial(read_binary, order="little"), partial(write_binary, order="little")
)
