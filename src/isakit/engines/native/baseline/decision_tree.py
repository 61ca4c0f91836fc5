"""Which digits to look at, in which order, to tell encodings apart."""

from collections.abc import Sequence
from typing import NamedTuple

from isakit.isa.encoding import DIGITS

WIDEST_TEST = 256
# An encoding's digits, each None where any will do, and the answer that it stands for.
Row = tuple[list[int | None], int]


class Test(NamedTuple):
    """Go on with `outcomes[table[field]]`, for a field of the word with this index.

    `reach` is the length in words of the longest encoding that is still possible.
    """

    word: int
    weight: int
    size: int
    reach: int
    table: list[int]
    outcomes: list["Test | int"]


def row(digits: str, base: int, answer: int) -> Row:
    return [DIGITS.index(each) if each in DIGITS[:base] else None for each in digits], answer


def decision_tree(rows: Sequence[Row], base: int, word_digits: int, otherwise: int | None) -> Test | int:
    """No two rows overlap. `otherwise` is the answer where none fits, or None if that cannot happen."""
    open_places = [[place for place, digit in enumerate(digits) if digit is not None] for digits, _ in rows]
    if otherwise is None and len({answer for _, answer in rows}) < 2:
        return rows[0][1]
    if not any(open_places):
        return rows[0][1] if rows else otherwise or 0
    word = min(min(places) for places in open_places if places) // word_digits
    places = sorted(place for places in open_places for place in places if place // word_digits == word)
    first = max(dict.fromkeys(places), key=places.count)
    last = max(place for place in places if place >= first and base ** (place + 1 - first) <= WIDEST_TEST)
    size, table, outcomes, seen = base ** (last + 1 - first), [], list[Test | int](), dict[object, int]()
    for number in range(size):
        tested = {place: number // base ** (last - place) % base for place in range(first, last + 1)}
        left = [
            ([None if place in tested else digit for place, digit in enumerate(digits)], answer)
            for digits, answer in rows
            if all(
                digit in (None, tested[place]) for place, digit in enumerate(digits[first : last + 1], first)
            )
        ]
        if not left and otherwise is None:
            table.append(0)
            continue
        if (key := repr(left)) not in seen:
            outcome = decision_tree(left, base, word_digits, otherwise)
            if outcome not in outcomes:
                outcomes.append(outcome)
            seen[key] = outcomes.index(outcome)
        table.append(seen[key])
    reach = max(len(digits) for digits, _ in rows) // word_digits
    return Test(word, base ** ((word + 1) * word_digits - 1 - last), size, reach, table, outcomes)
