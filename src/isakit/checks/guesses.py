"""A guess at the dialect must not change what a line means in silence."""

from collections.abc import Callable, Iterable, Sequence

from isakit.assembler import Assembly, toolchain_of
from isakit.assembler.signs import Sign
from isakit.checks.differences import Difference, differences, differing_mnemonics
from isakit.diagnostics import Diagnostic, SourceError
from isakit.isa import Machine
from isakit.program import Program

NAME = "dialect"
_LINES_NAMED = 5

LayOut = Callable[[Machine], Assembly]


def explain_guess(
    program: Program, dialects: Sequence[Machine], signs: Sequence[Sign], lay_out: LayOut
) -> None:
    """Compare the program with the default dialect, and with any that it only hints at."""
    machine = program.description
    if machine is not dialects[0]:
        proofs = [sign for sign in signs if not sign.is_hint]
        # One kind of sign may be a slip, however often it is made. Two kinds are not.
        is_plain = any(sign.is_plain for sign in proofs) or len({sign.dialects for sign in proofs}) > 1
        if is_plain or not program.lines:
            _add_to_note(program, dialects[0])
        else:
            cause = f"the file is read as {machine.full_name} because {proofs[0].reason}"
            program.warnings += warn_of_differences(program, dialects[0], lay_out, cause, machine)
    for other in dialects:
        hints = [
            sign for sign in signs if sign.is_hint and other.dialect == sign.dialects[0] != machine.dialect
        ]
        if hints:
            cause = f"{hints[0].reason}, which suggests {other.full_name}"
            program.warnings += warn_of_differences(program, other, lay_out, cause, other, hints)


def warn_of_differences(
    program: Program,
    other: Machine,
    lay_out: LayOut,
    cause: str,
    likely: Machine,
    hints: Sequence[Sign] = (),
) -> list[Diagnostic]:
    """One warning for each instruction that differs, at the first line that has it."""
    try:
        reading = lay_out(other).draft() if program.lines else None
    except SourceError:
        reading = None
    comment = f"{toolchain_of(likely).lexicon.line_comments[0]} isakit: {likely.full_name}"
    advice = f"{cause}; if that is right, make `{comment}` the first line"
    warnings = []
    for first, *others in _by_mnemonic(differences(program, other, reading, hints)).values():
        if at := program.place_of(first.position):
            meanings = f"in {program.machine} this {first.here}, but in {other.full_name} it {first.there}"
            message = f"{meanings}{_and_others(program, others)}; {advice}"
            warnings.append(Diagnostic.at(at, "warning", message, name=NAME))
        else:
            message = f"`{first.mnemonic}` {first.here} here, but {first.there} in {other.full_name}; {cause}"
            warnings.append(Diagnostic("warning", f"{message}: -m settles it", program.files[-1], name=NAME))
    return warnings


def _add_to_note(program: Program, default: Machine) -> None:
    mnemonics, is_all = differing_mnemonics(program, default)
    if mnemonics:
        note, listed = program.notes[0], "at least " * (not is_all) + ", ".join(mnemonics)
        program.notes[0] = note._replace(
            message=f"{note.message}; in {default.full_name}, {listed} would differ"
        )


def _by_mnemonic(differing: Iterable[Difference]) -> dict[str, list[Difference]]:
    found: dict[str, list[Difference]] = {}
    for difference in differing:
        found.setdefault(difference.mnemonic, []).append(difference)
    return found


def _and_others(program: Program, others: list[Difference]) -> str:
    numbers = list(dict.fromkeys(str(program.lines[each.position].number) for each in others))
    more = f" and {len(numbers) - _LINES_NAMED:,} more" if len(numbers) > _LINES_NAMED else ""
    lines = f"line{'s' * (len(numbers) > 1)} {', '.join(numbers[:_LINES_NAMED])}{more}"
    return f" (so too {lines})" if numbers else ""
