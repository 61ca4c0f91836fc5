"""Following a program's code without running it, by the meaning of its instructions."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from isakit.isa.machine import Machine
from isakit.isa.state import Register
from isakit.isa.summaries import Summaries
from isakit.isa.summary import Numbers, Registers, Summary


class Flow:
    """What is found from the start. Instructions are given by their positions: see `Machine.slots`."""

    def __init__(self) -> None:
        self.code: set[int] = set()  # the instructions that can be reached, valid or not
        self.halts: set[int] = set()  # those of them that can halt
        self.jumps: dict[int, set[int]] = {}  # by instruction, the addresses that it can lead to
        self.calls: dict[int, set[int]] = {}
        self.stored: set[int] = set()  # the known addresses that are written to, in the code's memory
        self.printed: list[tuple[int, int]] = []  # an instruction, and the address of a string that it prints


def follow(
    machine: Machine,
    words: Sequence[int],
    origin: int = 0,
    starts: Iterable[int] = (),
    entry: int | None = None,
    reads_image: bool = False,
) -> Flow:
    """The code that can be reached from the entry, which is the origin unless it is given, and from `starts`.

    Constants in registers are followed along the first path to each instruction, so a call through
    a register is found. What comes from memory is not known, unless `reads_image` takes it to be unchanged.
    """
    flow, entries = Flow(), (origin if entry is None else entry, *starts)
    deque(_walk(Summaries(machine, words, origin, reads_image), entries, flow), maxlen=0)
    return flow


def nearest_first(machine: Machine, words: Sequence[int], origin: int) -> Iterator[int]:
    """The positions that `follow` finds, one by one: in a large program, finding them all takes long."""
    return _walk(Summaries(machine, words, origin), [origin], Flow())


def nearest_halts(machine: Machine, words: Sequence[int], origin: int, entry: int) -> Iterator[int]:
    """Likewise, the positions of those instructions that can halt."""
    flow = Flow()
    return filter(flow.halts.__contains__, _walk(Summaries(machine, words, origin), [entry], flow))


def _walk(summaries: Summaries, entries: Iterable[int], flow: Flow) -> Iterator[int]:
    machine, pc = summaries.machine, summaries.machine.pc
    initial: Registers = {each: each.initial for each in machine.registers if isinstance(each, Register)}
    waiting = deque({**initial, pc: address} for address in entries)
    while waiting:
        known = waiting.popleft()
        if (address := known[pc]) is None:
            continue
        position = summaries.locate(known) if machine.locate else address
        if position is None or position in flow.code or position not in summaries.positions:
            continue
        flow.code.add(position)
        summary, numbers = summaries.apply(address, known)
        if summary.halts or summary.stores or summary.prints:
            _note_effects(flow, position, summary, numbers)
        yield position
        for way in summary.ways:
            after = known.copy()
            for register, value in way.writes:
                after[register] = numbers[value]
            target, link = numbers[way.target], numbers[way.link]
            if target is not None:
                (flow.jumps if link is None else flow.calls).setdefault(position, set()).add(target)
            if link is not None and (target is not None or not way.may_return):
                waiting.append({**after, pc: link})
                after = _without_link(after, link, machine)
            waiting.append(after)


def _note_effects(flow: Flow, position: int, summary: Summary, numbers: Numbers) -> None:
    if summary.halts:
        flow.halts.add(position)
    for value in summary.stores:
        if (address := numbers[value]) is not None:
            flow.stored.add(address)
    for value in summary.prints:
        if (address := numbers[value]) is not None:
            flow.printed.append((position, address))


def _without_link(known: Registers, return_address: int, machine: Machine) -> Registers:
    """Forget a return address in a register, or the return through it would look like another call."""
    kept = (machine.pc, *machine.context)
    return {key: number for key, number in known.items() if number != return_address or key in kept}
