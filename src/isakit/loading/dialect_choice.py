"""Builds a file in the dialect that it shows, and says what that guess means for its lines."""

from collections.abc import Sequence
from functools import partial

from isakit.assembler import toolchain_of
from isakit.assembler.formats import common_format_of, image_format
from isakit.assembler.signs import Sign, choose
from isakit.assembler.toolchain import Reader
from isakit.diagnostics import Diagnostic, SourceError
from isakit.files.source import Source
from isakit.isa import Machine
from isakit.program import Program


def build(source: Source, dialects: Sequence[Machine]) -> Program:
    """The first of `dialects` is the default."""
    default, toolchain = dialects[0], toolchain_of(dialects[0])
    image = common_format_of(source) or image_format(default, source.extension)
    if image and image.read is None:
        raise source.error(f"{image.title} is a format that isakit writes but does not read")
    read = image.read if image else None
    if len(dialects) == 1:
        return toolchain.build(source, default, read)

    def build_as_shown(signs: Sequence[Sign], read: Reader | None) -> Program:
        dialect = choose(dialects, signs)
        notes = [] if dialect is default else [_why(source, dialect, dialects, signs)]
        try:
            program = toolchain.build(source, dialect, read)
        except SourceError as error:
            raise SourceError([*error.diagnostics, *notes]) from None
        program.notes += notes
        return program

    signs = [] if image else list(toolchain.source_signs(source, dialects))
    program = build_as_shown(signs, read)
    signs += toolchain.image_signs(program, dialects) if image else toolchain.assembled_signs(program)
    if choose(dialects, signs) is not program.description:
        # Even an image is read anew, unless it is plain: its addresses may depend on the dialect.
        words, is_plain = program.held, image in toolchain.plain_images
        program = build_as_shown(signs, (lambda again: again.layout.load(words, 0)) if is_plain else read)
    if program.notes or any(sign.is_hint for sign in signs):
        from isakit.checks.guesses import explain_guess

        explain_guess(program, dialects, signs, partial(toolchain.lay_out, source, read=read))
    return program


def dialect_of_image(program: Program, dialects: Sequence[Machine]) -> Machine:
    """The dialect that the bare words would be read in."""
    words = Program(dialects[0], program.held, program.origin)
    proofs = [sign for sign in toolchain_of(dialects[0]).image_signs(words, dialects) if not sign.is_hint]
    return choose(dialects, proofs)


def _why(source: Source, dialect: Machine, dialects: Sequence[Machine], signs: Sequence[Sign]) -> Diagnostic:
    passed_over = {each.dialect for each in dialects[: dialects.index(dialect)]}
    proofs = (sign for sign in signs if not sign.is_hint)
    proof = max(proofs, key=lambda sign: len(passed_over.difference(sign.dialects)))
    return Diagnostic("note", f"using {dialect.full_name}, because {proof.reason}", source.name)
