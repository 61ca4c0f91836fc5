"""How a machine's programs are written and stored. A machine that says nothing gets the generic syntax."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from isakit.assembler import limits
from isakit.assembler.assembly import Assembly
from isakit.assembler.binary import ByteOrder, read_binary, write_binary
from isakit.assembler.signs import Sign
from isakit.assembler.syntax import Syntax
from isakit.errors import refuse
from isakit.files.source import Source
from isakit.isa import Machine
from isakit.program import Program

if TYPE_CHECKING:
    from isakit.assembler.disassembly import Disassembler

Reader = Callable[[Assembly], None]


class ImageFormat(NamedTuple):
    extension: str
    title: str
    read: Reader | None
    write: Callable[[Program], bytes]
    is_text: bool = False

    @classmethod
    def bare(cls, extension: str, title: str, origin: int = 0, order: ByteOrder = "big") -> "ImageFormat":
        """Nothing but the words, which are loaded at `origin`."""
        return cls(
            extension,
            title,
            lambda assembly: read_binary(assembly, order, origin // assembly.machine.word_cells),
            lambda program: write_binary(program, order, origin),
        )


class Proof(NamedTuple):
    """Why a source can only be meant for a dialect that is not the default."""

    dialect: Machine
    reason: str


class Lexicon(NamedTuple):
    """Enough of a syntax to highlight it. The patterns mean the same in Python and in JavaScript."""

    line_comments: tuple[str, ...] = (";", "//")
    block_comment: tuple[str, str] | None = None
    directives: tuple[str, ...] = ()
    label: str = r"[A-Za-z_][\w.]*:"
    number: str = r"0[xX][0-9A-Fa-f]+|0[bB][01]+|\d+"
    word: str = r"[\w.]+"  # a name, a mnemonic or a directive


class Toolchain:
    """Give it a `Syntax`, or override what differs. `Machine.toolchain` is an instance, or names one."""

    syntax: Syntax | None = None
    lexicon = Lexicon(
        directives=("DAT", "ORG", "DS", "EQU", ".word", ".org", ".space", ".include", ".macro", ".endm")
    )
    may_run_off_end = False  # whether a program may end by running past its last instruction
    images: tuple[ImageFormat, ...] = ()
    plain_images: tuple[ImageFormat, ...] = ()  # those that give every dialect the same words, from address 0
    byte_order: ByteOrder = "big"  # of a word in the formats that every machine has, unless its memory says

    def __init__(
        self,
        syntax: Syntax | None = None,
        *,
        images: Sequence[ImageFormat] = (),
        may_run_off_end: bool = False,
    ) -> None:
        # A subclass may have any of these as a property, so only what changes is set.
        if syntax:
            self.syntax = syntax
        if images:
            self.images = (*self.images, *images)
        if may_run_off_end:
            self.may_run_off_end = True
        if (syntax := syntax_of(self)) and self.lexicon is Toolchain.lexicon:
            self.lexicon = _lexicon_of(syntax)

    def assemble(self, assembly: Assembly) -> None:
        """Read `assembly.source` as assembly language."""
        from isakit.assembler.directives import GENERIC
        from isakit.assembler.generic import Reader

        syntax = syntax_of(self) or _generic_syntax(self.lexicon.line_comments)
        Reader(assembly, syntax, GENERIC if syntax.directives is None else syntax.directives).read()

    def disassembler(self, machine: Machine) -> "Disassembler":
        from isakit.assembler.styled import StyledDisassembler

        return StyledDisassembler(machine, syntax_of(self) or _generic_syntax(self.lexicon.line_comments))

    def capacity(self, machine: Machine) -> int:
        """One more than the highest address that an image may fill, in words."""
        return min(machine.code.sizes[-1] // machine.word_cells, limits.IMAGE_WORDS)

    def source_signs(self, source: Source, dialects: Sequence[Machine]) -> Iterable[Sign]:
        """What a source shows of its dialect before it is assembled. The default comes first."""
        is_own = type(self).build_or_prove is not Toolchain.build_or_prove
        found = (self.build_or_prove if is_own else self._prove)(source, dialects[0], dialects[1:])
        return [Sign((found.dialect.dialect,), found.reason)] if isinstance(found, Proof) else []

    def assembled_signs(self, program: Program) -> Iterable[Sign]:
        """What only a source's words show."""
        return ()

    def image_signs(self, program: Program, dialects: Sequence[Machine]) -> Iterable[Sign]:
        """What an image shows, which was read as a program of the default dialect."""
        readings = (Program(each, program.held, program.origin) for each in dialects[1:])
        reasons = ((each.description.dialect, self.image_proof(each)) for each in readings)
        return [Sign((dialect,), reason) for dialect, reason in reasons if reason][:1]

    def source_proof(self, source: Source, dialect: Machine) -> str | None:
        """Enough in place of `source_signs`, where one sign settles it: "line 7 uses BRA"."""
        return None

    def image_proof(self, program: Program) -> str | None:
        """The same in place of `image_signs`. The program is of the dialect in question."""
        return None

    def build_or_prove(self, source: Source, default: Machine, others: Sequence[Machine]) -> Program | Proof:
        """Override this in place of `source_proof` if the proof shows only while assembling."""
        return self._prove(source, default, others) or self.build(source, default)

    def _prove(self, source: Source, default: Machine, others: Sequence[Machine]) -> Proof | None:
        proofs = (Proof(each, reason) for each in others if (reason := self.source_proof(source, each)))
        return next(proofs, None)

    def source_extension(self, machine: Machine) -> str:
        images = {image.extension for image in self.images}
        return next((extension for extension in machine.extensions if extension not in images), ".asm")

    def build(self, source: Source, machine: Machine, read: Reader | None = None) -> Program:
        """Assemble a source, or read it with an image's reader."""
        return self.lay_out(source, machine, read).finish()

    def lay_out(self, source: Source, machine: Machine, read: Reader | None = None) -> Assembly:
        assembly = Assembly(source, machine, self.capacity(machine))
        with assembly.report:
            (read or self.assemble)(assembly)
        return assembly


def syntax_of(toolchain: Toolchain) -> Syntax | None:
    """A subclass may have a `syntax` for a purpose of its own."""
    return toolchain.syntax if isinstance(toolchain.syntax, Syntax) else None


@cache
def _generic_syntax(comments: tuple[str, ...]) -> Syntax:
    return Syntax(comments=comments)


def _lexicon_of(syntax: Syntax) -> Lexicon:
    from isakit.assembler.lexical import number_pattern, word_pattern

    plain = Toolchain.lexicon
    number = (
        plain.number if syntax.numbers is None else "|".join(filter(None, [number_pattern(syntax), r"\d+"]))
    )
    names = plain.directives if syntax.directives is None else tuple(syntax.directives)
    word = word_pattern(syntax)
    return Lexicon(syntax.comments, syntax.block_comment, names, f"{word}:", number, word)


def toolchain_of(machine: Machine) -> Toolchain:
    found = machine.toolchain or Toolchain()
    if isinstance(found, str):
        module, _, attribute = found.partition(":")
        found = getattr(import_module(module), attribute)
    if not isinstance(found, Toolchain):
        raise refuse(f"the toolchain of {machine.name} must be a Toolchain, such as Toolchain(Syntax(...))")
    return found
