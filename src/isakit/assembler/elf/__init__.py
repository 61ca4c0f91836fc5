"""Static executables in the 32-bit ELF format."""

from collections.abc import Mapping

from isakit.assembler.assembly import Assembly
from isakit.assembler.toolchain import ImageFormat
from isakit.program import Program


def elf_format(number: int, *, refused_flags: Mapping[int, str] = {}, advice: str = "") -> ImageFormat:
    """For the machine with this `e_machine`, whose memory has bytes.

    `refused_flags` names what the machine lacks, by masks of `e_flags`. `advice` says how to build a file.
    """

    def read(assembly: Assembly) -> None:
        try:
            from isakit.assembler.elf.reader import read_elf
        except ImportError:  # A static site has it only if it was made with an ELF file.
            raise assembly.source.error("ELF files are read with pyelftools, which is not here") from None
        read_elf(assembly, number, refused_flags, advice)

    def write(program: Program) -> bytes:
        from isakit.assembler.elf.writer import write_elf

        return write_elf(program, number)

    return ImageFormat(".elf", "ELF", read, write)
