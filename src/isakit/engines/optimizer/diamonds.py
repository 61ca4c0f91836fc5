"""If-conversion. Where two short ways meet again, doing both beats a branch that the host mispredicts."""

from collections.abc import Iterator
from itertools import combinations

from isakit.engines.optimizer.flow import Flow
from isakit.engines.optimizer.profile import Profile
from isakit.engines.optimizer.replay import Copies, Replay
from isakit.engines.translation import operations as op
from isakit.engines.translation.facts import split
from isakit.engines.translation.operations import Block
from isakit.engines.translation.trace import Trace
from isakit.isa import Value, select
from isakit.isa.values import Known, Node
from isakit.state.buffers import Location
from isakit.state.layout import Layout

# Of both ways together, in the host's instructions; and of each way, in blocks.
MOST_WORK, MOST_BLOCKS = 16, 2
# The host predicts a branch well if it goes one way no more often than this.
RARE = 1 / 50
SLOW = frozenset({"div_u", "div_s", "rem_u", "rem_s"})
HARMLESS = op.Read | op.Write | op.Load | op.Store | op.Tally | op.Guard

# The fork's own path, and then those of whole blocks.
Arm = list[op.Path]


def merge_diamonds(layout: Layout, flow: Flow, profile: Profile) -> Flow:
    merged = []
    for location in profile.hot:
        block = flow.blocks[location]
        fork = block.path[-1]
        if isinstance(fork, op.Fork) and RARE < profile.odds(location, fork) < 1 - RARE:
            diamond = find_diamond(flow, fork)
            if path := diamond and merged_path(layout, block, *diamond):
                merged.append(Block(location, path))
    return flow.replacing(merged) if merged else flow


def find_diamond(flow: Flow, fork: op.Fork) -> tuple[Arm, Arm, Location] | None:
    others = {join: arm for arm, join in reversed(list(arms(flow, fork.no)))}
    for arm, join in arms(flow, fork.yes):
        if join in others:
            return (arm, others[join], join) if sum(map(work, arm + others[join])) <= MOST_WORK else None
    return None


def arms(flow: Flow, path: op.Path) -> Iterator[tuple[Arm, Location]]:
    """Ever longer runs without a branch, each with the location that it leads to."""
    arm: Arm = []
    while len(arm) <= MOST_BLOCKS:
        *body, jump = path
        is_plain = isinstance(jump, op.Goto) and jump.link is None and jump.exit.location in flow.blocks
        if not is_plain or not all(isinstance(each, HARMLESS) for each in body):
            return
        assert isinstance(jump, op.Goto)
        arm = [*arm, path]
        yield arm, jump.exit.location
        path = flow.blocks[jump.exit.location].path


def work(path: op.Path) -> int:
    waiting: list[Value] = [each.value for each in path if isinstance(each, op.Write | op.Store)]
    total = len(waiting)
    seen: set[Value] = set()
    while waiting and total <= MOST_WORK:
        node = waiting.pop()
        if isinstance(node, Node) and node.operands and node not in seen:
            seen.add(node)
            total += MOST_WORK if node.op in SLOW else 1
            waiting += node.operands
    return total


def merged_path(layout: Layout, block: Block, yes: Arm, no: Arm, join: Location) -> op.Path | None:
    replay, copies = Replay(layout, block.location, hoists=False), Copies()
    trace = replay.root
    fork = replay.copy(trace, block.path, copies)
    if not isinstance(fork, op.Fork):
        return None
    condition = copies.of(fork.condition)
    trace.commit()
    replay.hoists = True
    first, second = (copy_arm(replay, arm, copies) for arm in (yes, no))
    if first is None or second is None or not merge_stores(trace, condition, first, second):
        return None
    for register in first.held_registers | second.held_registers:
        trace.write(register, either(condition, replay.read(first, register), replay.read(second, register)))
    trace.path += [*first.path, *second.path]
    merge_tallies(trace, condition, first, second)
    steps = max(first.steps, second.steps)
    if first.steps != second.steps:
        trace.path.append(op.Refund(select(condition, Known(steps - first.steps, 32), steps - second.steps)))
    replay.finish(trace, op.Goto(op.Exit(join, steps), None), copies)
    return replay.speculation.attempt(trace.path, block.path)


def copy_arm(replay: Replay, arm: Arm, copies: Copies) -> Trace | None:
    """A trace that holds the arm's writes back, if all else that it does is safe where it would not run."""
    trace = replay.root.branch()
    for path in arm:
        jump = replay.copy(trace, path, copies)
        if not isinstance(jump, op.Goto):
            return None
        trace.steps += jump.exit.steps
        copies = Copies()
    accesses = [each.access for each in trace.path if isinstance(each, op.Load)]
    accesses += [cells.access for cells, _ in trace.held_stores.values()]
    spans = [access.span for access in accesses if access.span]
    are_inside = all(span in trace.facts.spans.get(span.base, ()) for span in spans)
    return trace if are_inside and all(isinstance(each, op.Read | op.Load) for each in trace.path) else None


def merge_stores(trace: Trace, condition: Value, first: Trace, second: Trace) -> bool:
    """False if two of the stores may overlap, so that their order matters."""
    stored = [cells for cells, _ in (first.held_stores | second.held_stores).values()]
    if any(one.may_overlap(other) for one, other in combinations(stored, 2)):
        return False
    for cells in stored:
        if not all(arm.is_popped(cells, arm.registers) for arm in (first, second)):
            trace.store(cells, either(condition, first.load(cells), second.load(cells)))
    return True


def merge_tallies(trace: Trace, condition: Value, first: Trace, second: Trace) -> None:
    """The second way is always counted, and the first makes up the difference."""
    trace.tally(second.held_amounts.items())
    first.tally((cell, -amount) for cell, amount in second.held_amounts.items())
    if first.held_amounts:
        trace.path.append(op.Tally(tuple(first.held_amounts.items()), condition))


def either(condition: Value, yes: Value, no: Value) -> Value:
    """Two offsets from one base, as of a clock, stay an offset from it."""
    (base, offset), (other_base, other_offset) = split(yes), split(no)
    if base is None or base is not other_base:
        return select(condition, yes, no)
    return base + select(condition, Known(offset, base.bits), other_offset)
