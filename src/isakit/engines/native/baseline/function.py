"""The baseline as a WebAssembly function: (budget) -> (budget left, status)."""

from functools import reduce

from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.cpu import BUDGET
from isakit.engines.native.baseline.steps import Stepper
from isakit.engines.native.baseline.writer import UNLIKELY, TreeWriter
from isakit.engines.native.variant import Variant
from isakit.state.layout import Layout

# It does at least one step, and returns before one whose count is odd: the driver must look there.
FUNCTION = """
(func $baseline (param $given i32) (result i32 i32)
  (local $undo i32) (local $status i32) (local $counter i32) (local $count i32) {declarations}
  (local.set {budget} (local.get $given))
  {load_location}
  {prelude}
  (local.set $count (i32.load offset={counts} (local.tee $counter {counter})))
  block $leave block ${bail} block ${starve}
  loop $step
    (i32.store offset={counts} (local.get $counter) (i32.add (local.get $count) (i32.const 2)))
    (local.set $undo (i32.const 0))
    {sections}
    (i32.eqz (local.tee {budget} (i32.sub (local.get {budget}) (i32.const 1)))) {unlikely} br_if $leave
    (local.set $count (i32.load offset={counts} (local.tee $counter {counter})))
    (i32.and (local.get $count) (i32.const 1)) {unlikely} br_if $leave
    br $step
  end
  end (local.set $status (i32.const {starved}))
  end (local.set $status (select (local.get $status) (i32.const {interpret}) (local.get $status)))
  {undo}
  {go_back}
  end
  {store_location}
  (local.get {budget}) (local.get $status))
{routines}
{data}
"""


def counter_code(layout: Layout, location: list[str]) -> str:
    """`tables.counter_of` a location whose numbers are given as i64, in bytes."""
    counter, context = f"(i32.wrap_i64 {location[0]})", location[1:]
    if context:
        total = reduce(lambda left, right: f"(i64.add {left} {right})", context)
        mixed = (
            f"(i64.shr_u (i64.mul {total} (i64.const {tables.MIX})) (i64.const {64 - tables.CONTEXT_BITS}))"
        )
        counter = f"(i32.add (i32.shl {counter} (i32.const {tables.CONTEXT_BITS})) (i32.wrap_i64 {mixed}))"
    return f"(i32.and (i32.shl {counter} (i32.const 2)) (i32.const {layout.areas[tables.COUNTS].length - 4}))"


def baseline_text(layout: Layout, variant: Variant) -> str:
    cpu = Stepper(layout, variant)
    sections = list(cpu.sections())
    bailing = {tree.BAIL: True, tree.STARVE: True, tree.END: False}
    writer = TreeWriter(layout, cpu.locals, bailing)
    for label, path in reversed(sections):
        bailing[label] = writer.may_bail(path)
    writer.path(cpu.prelude)
    prelude, writer.lines = writer.lines, [f"block ${tree.END}"]
    writer.lines += [f"block ${label}" for label, _ in reversed(sections[1:])]
    for _, path in sections:
        writer.way(path)
        writer.lines.append("end")
    names, counts = writer.in_locals, layout.areas[tables.COUNTS].offset
    return FUNCTION.format(
        declarations=writer.declarations(),
        budget=names[BUDGET],
        load_location=writer.load_location(0),
        store_location=writer.store_location(),
        prelude="\n".join(prelude),
        sections="\n".join(writer.lines),
        counter=counter_code(layout, writer.location_code()),
        counts=counts,
        undo=writer.undo(),
        go_back=writer.load_location(layout.areas[tables.ORIGIN].offset),
        routines="\n".join(writer.routines.values()),
        data=writer.data(),
        bail=tree.BAIL,
        starve=tree.STARVE,
        starved=tables.STARVED,
        interpret=tables.INTERPRET,
        unlikely=UNLIKELY,
    )
