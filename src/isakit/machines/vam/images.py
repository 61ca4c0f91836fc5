"""VAM's image, `.vam`: the bytes of memory from address 0."""

from functools import partial

from isakit.assembler import ImageFormat
from isakit.assembler.binary import read_binary, write_binary

VAM = ImageFormat(".vam", "raw bytes", partial(read_binary, order="big"), partial(write_binary, order="big"))
