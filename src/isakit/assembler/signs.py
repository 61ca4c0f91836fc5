"""What in a file shows its dialect, and the choice that all of it together allows."""

from collections.abc import Sequence
from typing import NamedTuple

from isakit.diagnostics import Diagnostic, SourceError, Span
from isakit.errors import Error, refuse
from isakit.isa import Machine


class Sign(NamedTuple):
    """Something that makes sense only in some dialects. `reason` is a clause, such as "line 7 uses BRA".

    A hint is no proof, and never changes the dialect.
    A plain sign is no slip: only a program that was written for that dialect from the start has it.
    """

    dialects: tuple[str, ...]
    reason: str
    at: Span | None = None
    is_hint: bool = False
    is_plain: bool = False
    position: int | None = None  # of the instruction that gives a hint in an image
    is_alone: bool = False  # whether the dialects run every other kind of instruction alike

    @classmethod
    def on(cls, at: Span, what: str, *dialects: str, is_hint: bool = False, is_plain: bool = False) -> "Sign":
        """`what` is what the line does, such as "uses BRA"."""
        line = f"line {at.line.number}" + (f" of {at.line.file}" if at.line.parent else "")
        return cls(dialects, f"{line} {what}", at, is_hint, is_plain)


def choose(dialects: Sequence[Machine], signs: Sequence[Sign]) -> Machine:
    """The first of the dialects that every proof allows."""
    allowed = list(dialects)
    proofs = [sign for sign in signs if not sign.is_hint]
    for sign in proofs:
        if not (left := [machine for machine in allowed if machine.dialect in sign.dialects]):
            rival = next(each for each in proofs if sign.dialects[0] not in each.dialects)
            raise _at_odds(dialects[0].name, rival, sign)
        allowed = left
    return allowed[0]


def _at_odds(machine: str, *signs: Sign) -> Error:
    first, second = sorted(signs, key=lambda sign: sign.at.line.number if sign.at else 0)
    one, other = (f"{machine}:{sign.dialects[0]}" for sign in (first, second))
    message = (
        f"this file mixes two dialects: {first.reason}, which needs {one}, but {second.reason}, "
        f"which needs {other}; change one of the two"
    )
    if not (first.at and second.at):
        return refuse(message)
    note = Diagnostic.at(second.at, "note", f"this needs {other}")
    return SourceError([Diagnostic.at(first.at, "error", message, [note])])
