"""Making an instruction's summary: a function that gives its ways, as following its body would."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

from isakit.isa.explorer import MOST_DECISIONS
from isakit.isa.follower import Registers, Way
from isakit.isa.function_text import TooLong
from isakit.isa.mode_summarizer import ModeSummary
from isakit.isa.processor import Fetched
from isakit.isa.state import Register
from isakit.isa.transcriber import Particular, Transcriber, give_up
from isakit.isa.values import Node, Value, fit

# From the registers, and an encoding's fields and the summaries of their modes.
Summary = Callable[[Registers, Sequence[int], Sequence[ModeSummary | None]], list[Way]]
_PARAMETERS = "known, fields, modes"


class Summarizer(Transcriber):
    def summarize(self, fetch: Callable[[], Fetched], first_bets: Sequence[bool] = ()) -> Summary:
        """`give_up` if the body does not allow one. Any further bet is that its condition is true."""
        self.start(_PARAMETERS)
        text, self._fetch, self._first_bets = self.text, fetch, iter(first_bets)
        self._bets: dict[tuple[int, ...], bool] = {}  # by their places on a path
        text.write("ways, after = [], known.copy()")
        try:
            for _ in self.paths({}):
                target, link = text.name(self.target), text.name(self.comes_back_to)
                text.write(f"ways.append((after, {target}, {link}, {self.may_return}))")
            text.write("return ways")
        except (Particular, TooLong, RecursionError):
            return give_up
        summary: Summary = text.function()
        return summary

    def begin(self, registers: Mapping[Register, Value], answers: list[bool]) -> None:
        super().begin(registers, answers)
        self.text.begin_path(is_repeating=bool(answers))
        self._repeated = len(answers)

    def holds(self, condition: Value) -> bool:
        """The first path to come here keeps the registers for the one that takes the other way."""
        answer, fork = super().holds(condition), f"fork{self.asked}"
        self.text.is_repeating = self.asked < self._repeated
        self.text.write(f"{fork} = after.copy()" if answer else f"after = {fork}")
        return answer

    def usually(self, condition: Value) -> bool:
        """A bet. When it is lost, a summary is made in which it is the other way round."""
        if not isinstance(fit(condition, 1), Node) or not condition.limit:
            return bool(condition.limit)
        if len(self._bets) == MOST_DECISIONS:  # The body may be looping on it.
            raise Particular
        text, earlier = self.text, [*self._bets.values()]
        if (place := (text.place, *self.answers[: self.asked])) not in self._bets:
            self._bets[place] = next(self._first_bets, True)
        answer = self._bets[place]
        other = text.constant(cache(partial(self.summarize, self._fetch, [*earlier, not answer])))
        is_lost = f"{text.name(condition)} {'==' if answer else '!='} 0"
        text.write(f"if {is_lost}: return {other}()({_PARAMETERS})")
        return answer

    def from_here(self, distance: Value) -> Value:
        here = self.named(f"known[{self.text.constant(self.machine.pc)}]", self.machine.pc.bits)
        return distance + here.resize(distance.bits)

    def _fetch_instruction(self) -> Fetched:
        if self.machine.pc in self.registers:  # This is not the instruction at the step's address.
            raise Particular
        fetched = self._fetch()
        self[self.machine.pc] += (fetched[0].length if fetched[0] else 1) * self.machine.word_cells
        return fetched
