"""A display's cells as a picture."""

from io import BytesIO

from PIL import Image

from isakit.isa import Machine
from isakit.running.pixels import colour_numbers

LOW_DIGIT = bytes(17 * (byte & 15) for byte in range(256))
HIGH_DIGIT = bytes(17 * (byte >> 4) for byte in range(256))
IS_NEGATIVE = bytes(255 * (byte >> 7) for byte in range(256))


def png_of(cells: bytes, machine: Machine) -> bytes:
    display = machine.display
    assert display
    size = display.width, display.height
    if display.palette:
        picture = Image.frombytes("P", size, colour_numbers(cells, machine))
        picture.putpalette(b"".join(colour.to_bytes(3, "big") for colour in display.palette))
    else:
        picture = _in_12_bits(cells, size)
    scaled = display.width * display.scale, display.height * display.scale
    file = BytesIO()
    picture.convert("RGB").resize(scaled, Image.Resampling.NEAREST).save(file, "PNG")
    return file.getvalue()


def _in_12_bits(cells: bytes, size: tuple[int, int]) -> Image.Image:
    stride = len(cells) // (size[0] * size[1])

    def plane(byte: int, table: bytes) -> Image.Image:
        return Image.frombytes("L", size, cells[byte % stride :: stride].translate(table))

    picture = Image.merge("RGB", [plane(1, LOW_DIGIT), plane(0, HIGH_DIGIT), plane(0, LOW_DIGIT)])
    picture.paste("black", mask=plane(-1, IS_NEGATIVE))
    return picture
