"""A display's cells as a picture."""

from io import BytesIO

from PIL import Image

from isakit.isa import Display

LOW_DIGIT = bytes(17 * (byte & 15) for byte in range(256))
HIGH_DIGIT = bytes(17 * (byte >> 4) for byte in range(256))
IS_NEGATIVE = bytes(255 * (byte >> 7) for byte in range(256))


def png_of(cells: bytes, display: Display) -> bytes:
    size = display.width, display.height
    stride = len(cells) // (display.width * display.height)

    def plane(byte: int, table: bytes) -> Image.Image:
        return Image.frombytes("L", size, cells[byte % stride :: stride].translate(table))

    picture = Image.merge("RGB", [plane(1, LOW_DIGIT), plane(0, HIGH_DIGIT), plane(0, LOW_DIGIT)])
    picture.paste("black", mask=plane(-1, IS_NEGATIVE))
    file = BytesIO()
    picture.save(file, "PNG")
    return file.getvalue()
