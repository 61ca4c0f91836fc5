"""The baseline's trees as WebAssembly."""

from array import array
from collections.abc import Sequence
from itertools import accumulate, count, groupby
from operator import or_

from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.stand_ins import AnyRegister
from isakit.engines.native.expressions import ExpressionWriter, converted
from isakit.engines.native.routines import ROUTINES, code_of
from isakit.engines.native.storage import Spot, cell_spot
from isakit.engines.translation.operations import Call
from isakit.isa import Memory, Register, Value
from isakit.isa.values import Node
from isakit.state import runtime
from isakit.state.buffers import FORMATS
from isakit.state.layout import Layout

UNLIKELY = r'(@metadata.code.branch_hint "\00")'
# Cranelift's time grows with the entries of a jump table, so a longer one is first looked up in data.
LONGEST_JUMP_TABLE = 64
NEVER_UNDONE = (tables.SURPRISES, tables.JUMPS, tables.WATCHED, runtime.DIRTY)
# An entry of the undo log: an address, the number of its buffer, and the eight bytes that were there.
UNDO_ENTRY = 16


class TreeWriter(ExpressionWriter):
    """`in_locals` are the registers that are not in the state. `bailing` says which labels may bail out."""

    def __init__(self, layout: Layout, in_locals: Sequence[Register], bailing: dict[str, bool]) -> None:
        super().__init__(layout)
        self.in_locals = {each: self.local(f"$r{n}", each.bits) for n, each in enumerate(in_locals)}
        self.bailing = bailing
        self.constants = bytearray()
        self._labels = count()
        self._groups: dict[tree.Group, str] = {}
        self._bails: dict[int, bool] = {}

    def may_bail(self, path: tree.Path) -> bool:
        if id(path) not in self._bails:
            self._bails[id(path)] = False
            for operation in path:
                self._bails[id(path)] |= self._may_bail(operation)
        return self._bails[id(path)]

    def _may_bail(self, operation: tree.Operation) -> bool:
        match operation:
            case tree.Branch():
                return any([*map(self.may_bail, operation.ways.values())])
            case tree.Merge():
                return self.may_bail(operation.path)
            case tree.Yield():
                return self.may_bail(operation.group.path)
            case tree.Goto():
                return self.bailing[operation.label]
        return isinstance(operation, tree.Guard)

    def path(self, path: tree.Path) -> None:
        may_bail_later = list(accumulate(map(self._may_bail, reversed(path)), or_))[::-1]
        for operation, is_undoable in zip(path, may_bail_later, strict=True):
            match operation:
                case tree.Read(result, register):
                    self._read(result, register)
                case tree.Write(register, value):
                    self._write(register, value, is_undoable)
                case tree.Load(result, memory, index):
                    spot, address = self._cells(memory, index, result.bits)
                    self.assign(result, spot.load(address))
                case tree.Store(memory, index, value):
                    spot, address = self._cells(memory, index, value.bits)
                    self._store(
                        spot, address, self.unsigned(value), is_undoable and memory not in NEVER_UNDONE
                    )
                case tree.Lookup(result, key, table):
                    self.assign(result, self._lookup(key, table, result.bits))
                case tree.Ask():
                    self._ask(operation)
                case Call():
                    self._call(operation)
                case tree.Guard(condition, label):
                    self.lines.append(f"(i32.eqz {self.unsigned(condition)}) {UNLIKELY} br_if ${label}")
                case tree.Branch():
                    self._branch(operation)
                case tree.Merge():
                    self._merge(operation)
                case tree.Yield():
                    self._yield(operation)
                case tree.Goto(label):
                    self.lines.append(f"br ${label}")

    # The state

    def _slot(self, register: Register) -> tuple[Spot, str]:
        """All eight bytes are stored: after a narrower store, loading them for the undo log would stall."""
        if isinstance(register, AnyRegister):
            return Spot(0, 0, 8), f"(i32.shl {self.index(register.slot)} (i32.const 3))"
        return Spot(0, 8 * self.layout.slots[register], 8), "(i32.const 0)"

    def _read(self, result: Node, register: Register) -> None:
        if not isinstance(register, AnyRegister) and register in self.in_locals:
            self.assign(result, f"(local.get {self.in_locals[register]})")
        else:
            spot, address = self._slot(register)
            self.assign(result, spot._replace(length=4 if register.bits <= 32 else 8).load(address))

    def _write(self, register: Register, value: Value, is_undoable: bool) -> None:
        if not isinstance(register, AnyRegister) and register in self.in_locals:
            self.lines.append(f"(local.set {self.in_locals[register]} {self.unsigned(value)})")
        else:
            self._store(
                *self._slot(register), converted(self.unsigned(value), value.bits, 64, "u"), is_undoable
            )

    def move_location(self, *, to_state: bool) -> str:
        moves = []
        for register in (self.layout.machine.pc, *self.layout.machine.context):
            spot, name = self._slot(register)[0], self.in_locals[register]
            there, back = (
                converted(f"(local.get {name})", register.bits, 64, "u"),
                converted(spot.load(), 64, register.bits, "u"),
            )
            moves.append(spot.store(there) if to_state else f"(local.set {name} {back})")
        return " ".join(moves)

    def _cells(self, memory: Memory, index: Value, bits: int) -> tuple[Spot, str]:
        shift = self.layout.areas[memory].cell_bytes.bit_length() - 1
        spot = cell_spot(self.layout, memory, 0, bits // memory.bits)
        return spot, f"(i32.shl {self.index(index)} (i32.const {shift}))"

    def _store(self, spot: Spot, address: str, code: str, is_undoable: bool) -> None:
        if is_undoable:
            log, at = self.layout.areas[tables.UNDO].offset, "(local.get $undo)"
            start = f"(i32.add {address} (i32.const {spot.offset}))"
            if spot.buffer:  # Only the first buffer has room behind its cells.
                last = f"(i32.const {self.layout.buffer_lengths[spot.buffer] - 8})"
                start = f"(select {start} {last} (i32.lt_u {start} {last}))"
            place = f"(i64.or (i64.extend_i32_u {start}) (i64.const {spot.buffer << 32}))"
            self.lines += [
                f"(i64.store offset={log} {at} {place})",
                f"(i64.store offset={log + 8} {at} (i64.load {spot.buffer} {start}))",
                f"(local.set $undo (i32.add {at} (i32.const {UNDO_ENTRY})))",
            ]
        self.lines.append(spot.store(code, address))

    def undo(self) -> str:
        log, at = self.layout.areas[tables.UNDO].offset, "(local.get $undo)"
        restores = " ".join(
            f"(if (i32.eq (i32.load offset={log + 4} {at}) (i32.const {buffer})) (then "
            f"(i64.store {buffer} (i32.load offset={log} {at}) (i64.load offset={log + 8} {at}))))"
            for buffer in range(len(self.layout.buffer_lengths))
        )
        back = f"(local.set $undo (i32.sub {at} (i32.const {UNDO_ENTRY})))"
        return f"(loop $undoing (if {at} (then {back} {restores} (br $undoing))))"

    def _lookup(self, key: Value, table: Sequence[int], bits: int) -> str:
        length = next(size for size in FORMATS if max(table) < 1 << 8 * size)
        content = array(FORMATS[length], table).tobytes()
        if content not in self.constants:
            self.constants += content
        spot = Spot(0, self.layout.areas[tables.CONSTANTS].offset + self.constants.index(content), length)
        return converted(
            spot.load(f"(i32.mul {self.index(key)} (i32.const {length}))"), 8 * length, bits, "u"
        )

    def _ask(self, ask: tree.Ask) -> None:
        arguments = [self.unsigned(each) for each in ask.arguments]
        self.lines.append(self.move_location(to_state=True))
        kind = f"(param {'i64 ' * len(arguments)}) (result i32)"
        self.assign(ask.result, f"(call_indirect {kind} {' '.join(arguments)} (i32.const {ask.function}))")

    def _call(self, call: Call) -> None:
        routine = ROUTINES[call.routine]
        names = [self.local(name, bits) for name, bits in routine.locals.items()]
        for name, argument in zip(names, call.arguments, strict=False):
            self.lines.append(f"(local.set {name} {self.unsigned(argument)})")
        self.lines.append(code_of(routine, self.layout))
        self.lines += [f"local.set {self.name(result)}" for result in reversed(call.results)]

    # Decisions. Every way ends in a branch, so none falls into the next.

    def way(self, path: tree.Path) -> None:
        before = dict(self.names)
        self.path(path)
        self.names = before

    def _branch(self, branch: tree.Branch) -> None:
        key, runs = self.index(branch.key), [(way, len(list(run))) for way, run in groupby(branch.table)]
        if len(runs) == 1:
            self.way(branch.ways[runs[0][0]])
        elif len(runs) == 2:
            low, high = (branch.ways[way] for way, _ in runs)
            is_low = f"(i32.eqz {key})" if runs[0][1] == 1 else f"(i32.lt_u {key} (i32.const {runs[0][1]}))"
            if bails_out(high):
                low, high, is_low = high, low, f"(i32.eqz {is_low})"
            self.lines.append(f"{is_low} {UNLIKELY if branch.is_lopsided or bails_out(low) else ''} if")
            self.way(low)
            self.lines.append("end")
            self.way(high)
        else:
            self._switch(branch, key)

    def _switch(self, branch: tree.Branch, key: str) -> None:
        labels = {
            way: f"$way{next(self._labels)}" for way, path in branch.ways.items() if not bails_out(path)
        }
        targets = [labels.get(way, f"${tree.BAIL}") for way in branch.table]
        if len(targets) > LONGEST_JUMP_TABLE:
            numbers = {label: number for number, label in enumerate(dict.fromkeys(targets))}
            key, targets = self._lookup(branch.key, [numbers[each] for each in targets], 32), list(numbers)
        self.lines += [f"block {label}" for label in reversed(labels.values())]
        self.lines.append(f"(br_table {' '.join(targets)} {key})")
        for way in labels:
            self.lines.append("end")
            self.way(branch.ways[way])

    def _merge(self, merge: tree.Merge) -> None:
        shared = [group for group in merge.groups if len(group.yields) > 1]
        for group in reversed(shared):
            self._groups[group] = f"$group{next(self._labels)}"
            self.lines.append(f"block {self._groups[group]}")
            for carrier in group.carriers:
                if isinstance(carrier, Node):
                    self.name(carrier)
        self.way(merge.path)
        for group in shared:
            self.lines.append("end")
            self.way(group.path)

    def _yield(self, ending: tree.Yield) -> None:
        group = ending.group
        if group not in self._groups:
            self.path(group.path)
            return
        for carrier, value in zip(group.carriers, ending.values, strict=True):
            if isinstance(carrier, Node):
                self.lines.append(f"(local.set {self.names[carrier]} {self.unsigned(value)})")
        self.lines.append(f"br {self._groups[group]}")

    def declarations(self) -> str:
        return " ".join(f"(local {name} {kind})" for name, kind in self.locals.items())

    def data(self) -> str:
        area = self.layout.areas[tables.CONSTANTS]
        assert len(self.constants) <= area.cells
        escaped = "".join(f"\\{byte:02x}" for byte in self.constants)
        return f'(data (i32.const {area.offset}) "{escaped}")'


def bails_out(path: tree.Path) -> bool:
    return isinstance(path[0], tree.Goto) and path[0].label == tree.BAIL
