"""Where the run can go from one instruction."""

from functools import lru_cache

from isakit.isa import Machine, Register, Value
from isakit.isa.explorer import Constants, Explorer
from isakit.isa.values import Graph, Known, Node
from isakit.program import Program

_LONGEST_LEAD = 64  # instructions


class Outcome:
    """One path through an instruction. `goes_to` is None for a halt, and for a target that is not known.

    `next` is where the run goes on in the end, which differs after a call. That is not certain,
    and neither is what follows a pause or a warning.
    """

    def __init__(
        self,
        goes_to: int | None,
        next: int | None,
        halts: bool = False,
        is_skip: bool = False,
        is_certain: bool = True,
    ) -> None:
        self.goes_to, self.next = goes_to, next
        self.halts, self.is_skip, self.is_certain = halts, is_skip, is_certain


class _Doubting(Graph):
    """What a body does with a number that is not known, such as that of a system call, may be to halt."""

    def __init__(self, walker: "_Walker") -> None:
        super().__init__()
        self._walker = walker

    def number_of(self, node: Node) -> int:
        self._walker.is_certain = False
        return super().number_of(node)


class _Walker(Explorer):
    """Keeps to the one answer of a condition that is known, or that an earlier instruction has tested."""

    def __init__(self, program: Program) -> None:
        super().__init__(program.description, program.held, program.origin)
        self.decided: dict[Node, bool] = {}
        self.asked_about: list[tuple[Node, bool]] = []
        self.is_certain = True
        self.graph = _Doubting(self)

    def holds(self, condition: Value) -> bool:
        self._count_work()
        if not isinstance(condition, Node):
            return bool(condition.limit)
        if condition.op == "xor" and isinstance(condition.operands[1], Known):
            return not self.holds(condition.operands[0])
        if condition in self.decided:
            return self.decided[condition]
        answer = super().holds(condition)
        self.asked_about.append((condition, answer))
        return answer

    def pause(self) -> None:
        self.is_certain = False

    def warn(self, text: str, *shown: Value) -> None:
        self.is_certain = False

    def _get(self, register: Register) -> Value:
        return self.registers.setdefault(register, super()._get(register))


def outcomes(program: Program, address: int, since: int | None = None) -> list[Outcome]:
    """With `since`, only those that are left after running straight on from there."""
    machine, cpu = program.description, _Walker(program)
    pc = machine.pc
    known: Constants = {
        each: Known(each.initial, each.bits) for each in machine.stored_registers if each.steady
    }
    known[pc] = Known(address if since is None else since, pc.bits)
    for _ in range(_LONGEST_LEAD):
        if int(known[pc]) >= address:
            break
        for _ in cpu.paths(known):
            if cpu.target is None and isinstance(cpu.registers[pc], Known):
                known = cpu.registers
                cpu.decided.update(cpu.asked_about[len(cpu.asked_about) - cpu.asked :])
                break
        else:
            if cpu.comes_back_to is None:
                return []
            known = {pc: cpu.comes_back_to}
    if int(known[pc]) != address:
        return outcomes(program, address)
    ends = []
    for _ in cpu.paths(known):
        target = cpu.registers[pc]
        goes_to = int(target) if isinstance(target, Known) else None
        back = cpu.comes_back_to
        ends.append(
            Outcome(
                goes_to,
                goes_to if back is None else int(back),
                False,
                cpu.target is None,
                cpu.is_certain and back is None,
            )
        )
    return ends or [Outcome(None, None, halts=True)]


@lru_cache(maxsize=4096)  # A class's programs have many instructions in common.
def can_branch(machine: Machine, origin: int, words: tuple[int, ...]) -> bool:
    """Whether this instruction can go elsewhere than on. A skip may look at the words after it."""
    ends = outcomes(Program(machine, [*words, 0, 0], origin), origin)
    after = origin + len(words) * machine.word_cells
    return any(not end.halts and (end.goes_to != after or not end.is_skip) for end in ends)
