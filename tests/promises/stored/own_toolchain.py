"""A machine with an image format and a proof of its own, as a user of the first release could write it."""

from isakit.assembler import Assembly, ImageFormat, Lexicon, Source, Toolchain
from isakit.isa import Cpu, InstructionSet, Machine, Memory, Number, Register, Value

PC = Register("pc", 8)
isa = InstructionSet(base=16, digits=2, operands={"n": Number(8)})


@isa.instruction("SAY {n}", "01 nn")
def say(cpu: Cpu, n: Value) -> None:
    cpu.write_number(n if cpu.dialect == "manual" else n + 1)


@isa.instruction("END", "00")
def end(cpu: Cpu) -> None:
    cpu.halt()


def read_digits(assembly: Assembly) -> None:
    for line in assembly.source.lines():
        assembly.emit([int(line.text)], line.whole())


class Own(Toolchain):
    lexicon = Lexicon(line_comments=("%",))
    images = (ImageFormat(".digits", "a number a line", read_digits, lambda program: b"", is_text=True),)

    def source_proof(self, source: Source, dialect: Machine) -> str | None:
        return "it says so" if "% louder" in source.text else None


TOOLCHAIN = Own()
PARTS = {"instructions": isa, "registers": [PC], "pc": PC, "memory": Memory("memory", 8, 256)}
MANUAL = Machine("sayer", toolchain="own_toolchain:TOOLCHAIN", **PARTS)
LOUDER = Machine("sayer", dialect="louder", toolchain="own_toolchain:TOOLCHAIN", **PARTS)
