"""The small functions that the baseline asks whether a watch or a breakpoint's condition stops the run.

They are all that is compiled when the probes change. Where they cannot tell, they say yes.
"""

from collections.abc import Callable, Sequence
from functools import partial

from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.decoding import Decoder
from isakit.engines.native.baseline.writer import TreeWriter
from isakit.engines.native.variant import Variant
from isakit.engines.session import Expression, Probes
from isakit.isa import Place, Register, Value
from isakit.isa.values import FALSE
from isakit.state.layout import Layout

ARGUMENTS = ADDRESS, STORED, CELLS = [Register(name, 64) for name in ("address", "stored", "cells")]
BITS = Register("conditions to test", 64)
FUNCTION = """
(func $stops{number} (param {parameters}) (result i32) (local $undo i32) {declarations}
  {prelude}
  block ${bail} {body} end
  (i32.const 1))
(elem (i32.const {number}) $stops{number})
"""


def watches_text(layout: Layout, variant: Variant, probes: Probes) -> str:
    cpu = Decoder(layout, variant)
    cpu.locals += ARGUMENTS
    memory = layout.machine.memory
    # Behind the watched values lie flags, each set from a store that its watch touches to the step's end.
    flags = dict(enumerate(probes.written, len(probes.changed)))

    def on_store() -> None:
        for cells in (1, 2, 4, 8) if memory.bits == 8 else (1,):
            if cpu.holds(cpu[CELLS] == cells):
                for flag, (touches, condition) in flags.items():
                    is_touched = touches(cpu[ADDRESS], cpu[STORED].resize(cells * memory.bits))
                    if condition:
                        cpu.cell(flag, tables.WATCHED).value |= is_touched.resize(64)
                    else:
                        cpu.guard(~is_touched)
                break

    def test_if_touched(flag: Place, condition: Expression) -> None:
        if cpu.holds(flag.value != 0):
            flag.value = 0
            cpu.guard(~condition(cpu))

    def on_step() -> None:
        """It remembers the values, so the driver calls it once before the baseline's first step."""
        has_changed: Value = FALSE
        for number, expression in enumerate(probes.changed):
            value, last = expression(cpu).resize(64), cpu.cell(number, tables.WATCHED)
            has_changed |= value != last.value
            last.value = value
        cpu.guard(~has_changed)
        for flag, (_, condition) in flags.items():
            if condition:
                cpu.graph.merged(partial(test_if_touched, cpu.cell(flag, tables.WATCHED), condition))

    return function(cpu, tables.ON_STORE, ARGUMENTS, on_store) + function(cpu, tables.ON_STEP, [], on_step)


def conditions_text(layout: Layout, variant: Variant, conditions: Sequence[tuple[int, Expression]]) -> str:
    """Each comes with the bit that asks for it."""
    cpu = Decoder(layout, variant)
    cpu.locals.append(BITS)

    def test(bit: int, condition: Expression) -> None:
        if cpu.holds(cpu[BITS] & bit != 0):
            cpu.guard(~condition(cpu))

    def on_breakpoint() -> None:
        for each in conditions:
            cpu.graph.merged(partial(test, *each))

    return function(cpu, tables.ON_BREAKPOINT, [BITS], on_breakpoint)


def function(cpu: Decoder, number: int, arguments: Sequence[Register], test: Callable[[], None]) -> str:
    def whole() -> None:
        test()
        cpu.go_to(tree.END)

    writer = TreeWriter(cpu.layout, cpu.locals, {tree.BAIL: True})
    writer.endings = {tree.END: "(return (i32.const 0))"}
    writer.path(cpu.prelude)
    writer.path(cpu.graph.explore(whole))
    taken = [f"(local.set {writer.in_locals[each]} (local.get {n}))" for n, each in enumerate(arguments)]
    return FUNCTION.format(
        number=number,
        parameters="i64 " * len(arguments),
        declarations=writer.declarations(),
        prelude=" ".join([*taken, writer.load_location(0)]),
        body="\n".join(writer.lines),
        bail=tree.BAIL,
    )
