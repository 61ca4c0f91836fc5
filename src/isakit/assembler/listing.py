"""A program's listing and its symbol table."""

from collections.abc import Iterator
from itertools import pairwise

from isakit.isa import Machine
from isakit.program import Program, SourceLine

_WORDS_WIDTH = 17
_MOST_ROWS = 8  # for one statement


def listing(program: Program) -> str:
    """Every line of the source, beside the address and the words that came from it."""
    files = {name: text.split("\n") for name, text in program.sources.items()}
    listed = dict.fromkeys(files, 0)
    blank = " " * (len(_address(program, program.origin)) + 2 + _WORDS_WIDTH)
    rows: list[str] = []

    def catch_up(file: str, number: int) -> None:
        """List the lines before this one that made no words."""
        skipped = files.get(file, [])[listed.get(file, 0) : number - 1]
        rows.extend(f"{blank} {n:>5}  {text}" for n, text in enumerate(skipped, listed.get(file, 0) + 1))
        listed[file] = max(number, listed.get(file, 0))

    previous = None
    for position, words, line in statements(program):
        if line == previous and not words:
            continue
        if len(files) > 1 and (previous is None or previous.file != line.file):
            rows.append(f"{blank}        == {line.file}")
        catch_up(line.file, line.number)
        first, *more = _word_rows(program, position // program.description.slots, words)
        rows += [first if line == previous else f"{first} {line.number:>5}  {line.text}", *more]
        previous = line
    last = previous.file if previous else next(iter(files), "")
    if last in files:
        catch_up(last, len(files[last]) + 1 - (files[last][-1] == ""))
    return "".join(row.rstrip() + "\n" for row in rows)


def symbol_table(program: Program) -> str:
    """The labels by address, then the constants by name."""
    width = max(map(len, [*program.labels, *program.constants]), default=0)
    labels = sorted(program.labels.items(), key=lambda label: label[1])
    rows = [f"{name:<{width}}  label     {_address(program, address)}" for name, address in labels]
    rows += [f"{name:<{width}}  constant  {value}" for name, value in sorted(program.constants.items())]
    return "".join(row + "\n" for row in rows)


def statements(program: Program) -> Iterator[tuple[int, list[int], SourceLine]]:
    """The position, the words and the line of each, in the order of memory."""
    slots, cells = program.description.slots, program.description.word_cells
    ends = {(origin + len(words) * cells) * slots for origin, words in program.segments}
    gaps = {gap.start * slots for gap in program.gaps}
    for position, after in pairwise(sorted({*program.lines, *gaps, *ends})):
        if position in program.lines:
            yield position, program.words_between(position, after), program.lines[position]


def _word_rows(program: Program, address: int, words: list[int]) -> list[str]:
    machine = program.description
    in_a_row = max(1, (_WORDS_WIDTH + 1) // (len(word_text(machine, 0)) + 1))
    rows = []
    for start in range(0, min(len(words), in_a_row * _MOST_ROWS) or 1, in_a_row):
        shown = " ".join(word_text(machine, word) for word in words[start : start + in_a_row])
        rows.append(f"{_address(program, address + start * machine.word_cells)}  {shown:<{_WORDS_WIDTH}}")
    if (left := len(words) - in_a_row * _MOST_ROWS) > 0:
        rows.append(f"... and {left:,} more")
    return rows


def word_text(machine: Machine, word: int) -> str:
    if machine.instructions.base == 10:
        return f"{word:0{machine.instructions.digits}}"
    return f"{word:0{(machine.word_bits + 3) // 4}x}"


def _address(program: Program, address: int) -> str:
    return format(address, address_format(program))


def address_format(program: Program) -> str:
    machine = program.description
    highest = max(program.origin + len(program.image) * machine.word_cells, (machine.code.size or 1) - 1)
    if machine.instructions.base == 10:
        return f"0{len(str(highest))}"
    return f"0{max(4, len(f'{highest:x}'))}x"
