"""Following a program's code without running it, by the meaning of its instructions."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from isakit.isa.follower import Effects, Follower, Registers
from isakit.isa.machine import Machine
from isakit.isa.state import Register

BEFORE_SUMMARIES = 100  # instructions; for so few, making summaries takes longer than it saves


class Flow:
    """What is found from the start. Instructions are given by their positions: see `Machine.slots`."""

    def __init__(self) -> None:
        self.code: set[int] = set()  # the instructions that can be reached, valid or not
        self.jumps: dict[int, set[int]] = {}  # by instruction, the addresses that it can lead to
        self.calls: dict[int, set[int]] = {}
        self.effects = Effects()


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
    deque(_walk(machine, words, origin, entries, flow, reads_image), maxlen=0)
    return flow


def nearest_first(machine: Machine, words: Sequence[int], origin: int) -> Iterator[int]:
    """The positions that `follow` finds, one by one: in a large program, finding them all takes long."""
    return _walk(machine, words, origin, [origin], Flow())


def nearest_halts(machine: Machine, words: Sequence[int], origin: int, entry: int) -> Iterator[int]:
    """Likewise, the positions of those instructions that can halt."""
    flow = Flow()
    return filter(flow.effects.halts.__contains__, _walk(machine, words, origin, [entry], flow))


def _walk(
    machine: Machine,
    words: Sequence[int],
    origin: int,
    entries: Iterable[int],
    flow: Flow,
    reads_image: bool = False,
) -> Iterator[int]:
    follower = Follower(machine, words, origin, reads_image, flow.effects)
    pc, ways = machine.pc, follower.ways
    positions = range(origin * machine.slots, follower.end * machine.slots)
    initial: Registers = {each: each.initial for each in machine.registers if isinstance(each, Register)}
    waiting = deque({**initial, pc: address} for address in entries)
    while waiting:
        known = waiting.popleft()
        if (address := known[pc]) is None:
            continue
        position = follower.locate(known) if machine.locate else address
        if position is None or position in flow.code or position not in positions:
            continue
        if len(flow.code) == BEFORE_SUMMARIES and machine.slots == 1:
            from isakit.isa.summaries import Summaries

            ways = Summaries(follower).ways
        flow.code.add(position)
        flow.effects.position = position
        for after, target, link, may_return in ways(known):
            if target is not None:
                (flow.jumps if link is None else flow.calls).setdefault(position, set()).add(target)
            if link is not None and (target is not None or not may_return):
                waiting += {**after, pc: link}, _without_link(after, link, machine)
            else:
                waiting.append(after)
        yield position


def _without_link(known: Registers, return_address: int, machine: Machine) -> Registers:
    """Forget a return address in a register, or the return through it would look like another call."""
    kept = (machine.pc, *machine.context)
    return {key: number for key, number in known.items() if number != return_address or key in kept}
