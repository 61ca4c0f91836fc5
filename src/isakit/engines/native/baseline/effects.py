"""What the operations of the baseline do to the state, as WebAssembly."""

from array import array
from collections.abc import Sequence

from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.cpu import BUDGET
from isakit.engines.native.baseline.stand_ins import AnyRegister
from isakit.engines.native.expressions import ExpressionWriter, converted, type_of, width_of
from isakit.engines.native.routines import ROUTINES, code_of
from isakit.engines.native.storage import Spot, cell_spot
from isakit.engines.translation.operations import Call
from isakit.isa import Memory, Register, Value
from isakit.isa.state import FORMATS
from isakit.isa.values import Known, Node
from isakit.state import runtime
from isakit.state.layout import Layout

NEVER_UNDONE = (
    tables.CONTROL,
    tables.ORIGIN,
    tables.SURPRISES,
    tables.JUMPS,
    tables.JUMP_COUNTS,
    tables.WATCHED,
    runtime.DIRTY,
    runtime.REPORTS,
    runtime.REGIONS_REACHED,
)
# An entry of the undo log: an address, the number of its buffer, and the eight bytes that were there.
UNDO_ENTRY = 16


class EffectWriter(ExpressionWriter):
    """`in_locals` are the registers that are not in the state."""

    def __init__(self, layout: Layout, in_locals: Sequence[Register]) -> None:
        super().__init__(layout)
        self.in_locals = {each: self.local(f"$r{n}", each.bits) for n, each in enumerate(in_locals)}
        self.location = [layout.machine.pc, *layout.machine.context]
        self.routines: dict[str, str] = {}
        self.constants = bytearray()
        # What the function loads as it begins, and again after a call.
        self.prelude: list[str] = []
        self._budget_aside = self._cell(tables.CONTROL, tables.BUDGET_ASIDE, BUDGET.bits)

    def effect(self, operation: tree.Operation, is_undoable: bool) -> None:
        match operation:
            case tree.Read(result=result, register=register):
                self._read(result, register)
            case tree.Write(register=register, value=value):
                self._write(register, value, is_undoable)
            case tree.Load(result, memory, index):
                spot, address = self._cells(memory, index, result.bits)
                self.assign(result, spot.load(address))
            case tree.Store(memory, index, value):
                spot, address = self._cells(memory, index, value.bits)
                self._store(spot, address, self.unsigned(value), is_undoable and memory not in NEVER_UNDONE)
            case tree.Lookup(result, key, table):
                self.assign(result, self._lookup(key, table, result.bits))
            case tree.Ask():
                self._ask(operation)
            case tree.Nest():
                self._nest(operation)
            case Call():
                self._call(operation)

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
            spot, address = self._slot(register)
            self._store(spot, address, converted(self.unsigned(value), value.bits, 64, "u"), is_undoable)

    def load_location(self, offset: int) -> str:
        """From the start of the state, or from another record of a location."""
        return " ".join(
            f"(local.set {self.in_locals[each]} ({type_of(each.bits)}.load (i32.const {offset + 8 * index})))"
            for index, each in enumerate(self.location)
        )

    def load_budget(self) -> str:
        return f"(local.set {self.in_locals[BUDGET]} {self._budget_aside.load()})"

    def store_budget(self) -> str:
        return self._budget_aside.store(f"(local.get {self.in_locals[BUDGET]})")

    def location_code(self) -> list[str]:
        return [
            converted(f"(local.get {self.in_locals[each]})", each.bits, 64, "u") for each in self.location
        ]

    def store_location(self) -> str:
        return " ".join(Spot(0, 8 * index, 8).store(code) for index, code in enumerate(self.location_code()))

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
        kind = f"(param {'i64 ' * len(ask.arguments)}) (result i32)"
        self._call_aside(f"call_indirect {kind}", [*ask.arguments, Known(ask.function, 32)], [ask.result])

    def carried(self) -> dict[str, str]:
        """The types of the locals that a nested instruction is given, and gives back."""
        return {"$undo": "i32"} | {name: self.locals[name] for name in self.in_locals.values()}

    def _nest(self, nest: tree.Nest) -> None:
        self.lines += [f"local.get {name}" for name in self.carried()]
        self.lines += [f"call $nested{nest.function}", f"local.set {self.name(nest.result)}"]
        self.lines += [f"local.set {name}" for name in reversed(self.carried())]

    def _call(self, call: Call) -> None:
        """Arguments go through memory: a parameter would tie a local to one register of the host's."""
        routine, code = ROUTINES[call.routine], []
        for index, (name, argument) in enumerate(zip(routine.locals, call.arguments, strict=False)):
            spot = self._cell(tables.ARGUMENTS, index, argument.bits)
            self.lines.append(spot.store(self.unsigned(argument)))
            code.append(f"(local.set {name} {spot.load()})")
        declared = " ".join(f"(local {name} {type_of(bits)})" for name, bits in routine.locals.items())
        results = " ".join(type_of(each.bits) for each in call.results)
        body = " ".join([*code, code_of(routine, self.layout)])
        self.routines[call.routine] = f"(func ${call.routine} (result {results}) {declared} {body})"
        self._call_aside(f"call ${call.routine}", (), call.results)

    def _cell(self, table: Memory, index: int, bits: int) -> Spot:
        return cell_spot(self.layout, table, index, 1)._replace(length=width_of(bits) // 8)

    def _call_aside(self, call: str, arguments: Sequence[Value], results: Sequence[Node]) -> None:
        """What had to outlive the call in a local would be kept on the host's stack in every step."""
        given = " ".join(map(self.unsigned, arguments))
        self.lines += [self.store_location(), self.store_budget(), f"({call} {given})"]
        self.lines += [f"local.set {self.name(result)}" for result in reversed(results)]
        self.lines += [self.load_location(0), self.load_budget(), *self.prelude]

    def declarations(self) -> str:
        return " ".join(f"(local {name} {kind})" for name, kind in self.locals.items())

    def data(self) -> str:
        area = self.layout.areas[tables.CONSTANTS]
        assert len(self.constants) <= area.cells
        escaped = "".join(f"\\{byte:02x}" for byte in self.constants)
        return f'(data (i32.const {area.offset}) "{escaped}")'
