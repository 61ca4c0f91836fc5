"""Programs that are legal but plainly wrong, by where their run can go.

Following all the code is slow, so each check first looks for a suspect among a few instructions.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from isakit.assembler import Syntax, toolchain_of
from isakit.assembler.toolchain import syntax_of
from isakit.checks import RUNS_OFF_END
from isakit.checks.paths import Outcome, can_branch, outcomes
from isakit.diagnostics import Diagnostic
from isakit.isa import Decoded, Relative
from isakit.program import Program

if TYPE_CHECKING:
    from isakit.isa.flow import Flow

_MOST_WARNINGS = 100

Finding = tuple[int, str, str]  # a position, the warning's name, and its text


def flow_warnings(program: Program) -> list[Diagnostic]:
    check, warnings = _Check(program), []
    for found in (check.start(), check.idle_main(), check.falls(), check.landings()):
        for (position, name, message), _ in zip(found, range(_MOST_WARNINGS), strict=False):
            if at := program.place_of(position):
                warnings.append(Diagnostic.at(at, "warning", message, name=name))
    return warnings


class _Check:
    def __init__(self, program: Program) -> None:
        self.program, self.machine = program, program.description
        self.syntax = syntax_of(toolchain_of(self.machine)) or Syntax()
        self.statements = sorted(each for each in program.lines if program.origin <= each < program.end)
        self.labelled = {address: name for name, address in reversed(program.labels.items())}

    @cached_property
    def flow(self) -> "Flow":
        from isakit.isa.flow import follow

        return follow(self.machine, self.program.held, self.program.origin, entry=self.program.entry)

    @cached_property
    def _can_halt(self) -> bool:
        from isakit.isa.flow import nearest_halts

        program = self.program
        halts = nearest_halts(self.machine, program.held, program.origin, program.entry)
        return any(each in program.lines and each not in program.data for each in halts)

    def start(self) -> Iterator[Finding]:
        if self._is_data(entry := self.program.entry):
            advice, sections = "put the data after the code", self.syntax.sections
            if entry in [*sections.values()][1:]:  # The first section, which is for code, is empty.
                advice = f"write `{next(iter(sections))}` before the instructions"
            yield entry, "starts-in-data", f"the run starts here, in data; {advice}"

    def idle_main(self) -> Iterator[Finding]:
        """A label at which the run would start, if it were global."""
        program = self.program
        named = {program.labels[name]: name for name in self.syntax.entries if name in program.labels}
        starts = [address for address in named if address in program.lines and address not in program.data]
        if starts and program.entry not in named and self.flow.code.isdisjoint(starts):
            name = named[starts[0]]
            cause = f"the run starts at the first instruction, and nothing leads from there to `{name}`"
            yield starts[0], "main-not-first", f"{cause}; make `{name}` global, or move it to the top"

    def falls(self) -> Iterator[Finding]:
        """The instructions that data or nothing follows, and that go on to it."""
        program = self.program
        for address, following in pairwise([*self.statements, program.end]):
            if address in program.data or not (following == program.end or self._is_data(following)):
                continue
            if self._after(address) == following and self._goes_on(address, following):
                advice = "end the program here, or jump"
                if following != program.end:
                    name = f" `{self.labelled[following]}`" if following in self.labelled else ""
                    yield (
                        address,
                        "falls-into-data",
                        f"after this the run goes on into the data{name}; {advice}",
                    )
                elif not self._may_be_last(address):
                    yield address, RUNS_OFF_END, f"after this the run goes past the program's end; {advice}"

    def _may_be_last(self, address: int) -> bool:
        """Empty memory may halt. And a file that is made to be included jumps over its routines, to a NOP."""
        if address in self.labelled and self._does_nothing(address):
            return True
        return all(end.halts for end in outcomes(Program(self.machine, [0] * 8), 0))

    def _goes_on(self, address: int, following: int) -> bool:
        ends = outcomes(self.program, address)
        if not any(end.next == following for end in ends):
            return False
        if not all(end.next == following and end.is_certain for end in ends):
            # A branch may always be taken, and a call may never return. But some instruction has to halt.
            ends = outcomes(self.program, address, since=self._block_start(address))
            if not any(end.next == following for end in ends) or self._can_halt:
                return False
        is_written = following in self.flow.effects.stored
        if is_written and self._next_statement(following + 1) not in self.program.data:
            return False  # The program may be writing an instruction there.
        return address in self.flow.code

    def landings(self) -> Iterator[Finding]:
        """The jumps and skips that land where no label is."""
        computed: set[object] = set()  # the encodings whose target is not known
        for address, decoded in self._branches():
            encoding = decoded.instruction.spelling, *decoded.fields.values(), *decoded.extra.values()
            if encoding in computed or self._names_a_label(address, decoded):
                continue
            ends = outcomes(self.program, address)
            if all(end.goes_to is None and not end.halts for end in ends):
                computed.add(encoding)
            for end in ends:
                if (found := self._bad_landing(address, end)) and address in self.flow.code:
                    yield address, *found

    def _names_a_label(self, address: int, decoded: Decoded) -> bool:
        instruction, size = decoded.instruction, 1 << self.machine.pc.bits
        for letter, kind in instruction.operands.items():
            if isinstance(kind, Relative):
                distance = kind.written(decoded.fields[letter], instruction.pattern.fields[letter].size)
                return kind.target(distance, address) % size in self.labelled
        numbers = {*decoded.fields.values(), *decoded.extra.values()}
        numbers |= {(address + number) % size for number in numbers}
        return any(self.labelled.get(number) for number in numbers - {0, address})

    def _bad_landing(self, address: int, end: Outcome) -> tuple[str, str] | None:
        program, after, target = self.program, self._after(address), end.goes_to
        if target is None or target == after or not program.origin < target <= program.end:
            return None
        passed = self.statements[bisect_left(self.statements, after) : bisect_left(self.statements, target)]
        inside = self.statements[bisect_left(self.statements, target + 1) - 1]
        if inside not in program.data and inside < target < self._after(inside):
            verb = "skips" if end.is_skip else "jumps"
            return "inside-instruction", f"this {verb} into the middle of line {program.lines[inside].number}"
        if end.is_skip and len(passed) > 1 and not all(map(self._does_nothing, passed[1:])):
            lines = " and ".join(str(program.lines[each].number) for each in passed)
            advice = "if it is meant to skip one, fill the room with an instruction that does nothing"
            return "skips-two", f"this skips lines {lines}, as they are short; {advice}"
        return None

    def _branches(self) -> Iterator[tuple[int, Decoded]]:
        """The instructions of the kinds that can go elsewhere than on."""
        program, cells = self.program, self.machine.word_cells
        by_word: dict[int, bool] = {}
        by_spelling: dict[str, bool] = {}
        for address in self.statements:
            if address in program.data or address >= program.end:
                continue
            word = program.held[index := (address - program.origin) // cells]
            if by_word.get(word, True) and (decoded := program.decoded_at(address)):
                spelling = decoded.instruction.spelling
                if spelling not in by_spelling:
                    words = tuple(program.held[index : index + decoded.length])
                    by_spelling[spelling] = can_branch(self.machine, program.origin, words)
                by_word[word] = by_spelling[spelling]
                if by_word[word]:
                    yield address, decoded

    def _after(self, address: int) -> int:
        decoded = self.program.decoded_at(address)
        return address + (decoded.length if decoded else 1) * self.machine.word_cells

    def _next_statement(self, address: int) -> int | None:
        index = bisect_left(self.statements, address)
        return (
            self.statements[index] if index < len(self.statements) else min(self.program.data, default=None)
        )

    def _block_start(self, address: int) -> int:
        """The nearest instruction, not after this one, that a jump may lead to."""
        index = bisect_left(self.statements, address)
        while index and self.statements[index] not in self.labelled:
            if self.statements[index - 1] in self.program.data:
                break
            index -= 1
        return self.statements[index]

    def _is_data(self, address: int) -> bool:
        """Words with no label that are exactly an instruction are one that was encoded by hand."""
        program = self.program
        if address not in program.data:
            return False
        decoded = None if address in self.labelled else program.decoded_at(address)
        if decoded is None:
            return True
        words = self.machine.instructions.encode(decoded.instruction, decoded.fields, decoded.extra)
        index, after = (address - program.origin) // self.machine.word_cells, self._after(address)
        return words != [*program.held[index : index + len(words)]] or not (
            after in program.lines or after == program.end
        )

    def _does_nothing(self, address: int) -> bool:
        decoded = self.program.decoded_at(address)
        ends = outcomes(self.program, address)
        return bool(
            decoded and not decoded.fields and all(end.goes_to == self._after(address) for end in ends)
        )
