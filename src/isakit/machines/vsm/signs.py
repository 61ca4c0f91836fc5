"""What shows which dialect a VSM program is for."""

import re
from collections.abc import Iterator

from isakit.assembler import Sign, Source
from isakit.machines.vsm import MANUAL, OLDER, ORIGINAL
from isakit.machines.vsm.devices import split_image
from isakit.machines.vsm.state import DATA_START
from isakit.program import Program

Words = dict[int, int]  # by their index

_M_BIT, _OPERAND = 1 << 11, (1 << 11) - 1
_STORE, _READ, _WRITE, _MOD, _NEG, _NOP, _JUMP, _HALT = 2, 3, 4, 9, 10, 11, 12, 15
_OLDER_HALT = 0xC000


def source_signs(source: Source) -> Iterator[Sign]:
    """These have no words in `manual`. All else shows in the words, which are the same in `original`."""
    use = re.compile(r"(?i)(?:\s*+[\w.]++\s*+:)*+\s*+((STORE|READ|WRITE)\s*#)")
    for line in source.lines() if "#" in source.text else ():
        if found := use.match(line.text):
            yield Sign.on(line.span(*found.span(1)), f"has a {found[2].upper()} with m = 1", ORIGINAL.dialect)
            return


def signs_of_original(program: Program) -> Iterator[Sign]:
    words = _code_of(program)
    # Most programs have no such words at all, which spares them the following of their code.
    if next(_cell_signs(program, words), None):
        from isakit.isa.flow import follow

        reached = follow(ORIGINAL, list(words.values())).code
        yield from _cell_signs(program, {index: words[index] for index in sorted(reached)})


def _cell_signs(program: Program, words: Words) -> Iterator[Sign]:
    users: dict[int, list[int]] = {}
    for index, word in words.items():
        if word & _M_BIT and word >> 12 in (_STORE, _READ, _WRITE):
            what = f"is a {_mnemonic(word)} with m = 1"
            yield _sign(program, index, what, ORIGINAL.dialect)
        elif not word & _M_BIT and 0 < word >> 12 <= _MOD:
            users.setdefault(word & _OPERAND, []).append(index)
    for address in sorted(users):
        if address >= DATA_START and address + 1 in users:
            # One odd address may be a slip.
            is_plain = sum(len(indexes) for each, indexes in users.items() if each % 2) > 1
            reason = f"its data addresses {address} and {address + 1} would overlap as bytes"
            at = program.place_of(users[address + 1][0] * program.description.word_cells)
            yield Sign((ORIGINAL.dialect,), reason, at, is_plain=is_plain)
            return


def image_signs(program: Program) -> list[Sign]:
    words = _code_of(program)
    older, newer = _older_jumps(words), _newer_control(words)
    # MOD may read a constant from among the code, but NEG and NOP have no use for an operand.
    sure = [index for index in older if words[index] >> 12 != _MOD]
    has_older_halt = _OLDER_HALT in words.values()
    signs = []
    if jumps := (sure if newer else older) if has_older_halt else () if newer else sure:
        word = words[jumps[0]]
        what = f"is a {_mnemonic(word, is_older=True)} only in the older table of opcodes"
        signs.append(_sign(program, jumps[0], what, OLDER.dialect)._replace(is_plain=True))
        for index in newer[:1]:
            what = f"is a {_mnemonic(words[index])} only in the newer table"
            signs.append(_sign(program, index, what, MANUAL.dialect, ORIGINAL.dialect))
        return signs
    last = max((index for index, word in words.items() if word), default=0)
    if words.get(last) == _OLDER_HALT and not newer:
        sign = _sign(program, last, "ends the code with C000", OLDER.dialect)
        signs.append(sign._replace(is_hint=True, position=last * program.description.word_cells))
    return [*signs_of_original(program), *signs]


def _older_jumps(words: Words) -> list[int]:
    """The words that are jumps within the code in the older table, and odd instructions in the newer."""
    return [
        index
        for index, word in words.items()
        if word >> 12 in (_MOD, _NEG, _NOP)
        and _aims_at_code(word, words)
        and (word & _OPERAND or word >> 12 == _MOD)
    ]


def _newer_control(words: Words) -> list[int]:
    return [
        index
        for index, word in words.items()
        if word == _HALT << 12
        or (_JUMP <= word >> 12 < _HALT and _aims_at_code(word, words) and word != _OLDER_HALT)
    ]


def _aims_at_code(word: int, words: Words) -> bool:
    return not word & (_M_BIT | 1) and (word & _OPERAND) // 2 in words


def _code_of(program: Program) -> Words:
    return dict(enumerate(split_image(program.image)[0]))


def _mnemonic(word: int, is_older: bool = False) -> str:
    instruction, _ = (OLDER if is_older else ORIGINAL).instructions.identify(lambda index: word)
    return instruction.mnemonic if instruction else "word"


def _sign(program: Program, index: int, what: str, *dialects: str) -> Sign:
    at = program.place_of(index * program.description.word_cells)
    return Sign.on(at, what, *dialects) if at else Sign(dialects, f"instruction {index + 1} {what}")
