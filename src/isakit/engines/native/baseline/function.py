"""The baseline as a WebAssembly function: (budget) -> (budget left, status)."""

from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.cpu import BUDGET
from isakit.engines.native.baseline.steps import Stepper
from isakit.engines.native.baseline.writer import UNLIKELY, TreeWriter
from isakit.engines.native.expressions import converted
from isakit.engines.native.variant import Variant
from isakit.state.layout import Layout

# It does at least one step, and returns before one whose count is odd: the driver must look there.
FUNCTION = """
(func $baseline (param $given i32) (result i32 i32)
  (local $undo i32) (local $status i32) (local $counter i32) (local $count i32) {declarations}
  (local.set {budget} (local.get $given))
  {load_location}
  {prelude}
  {find_count}
  block $leave block ${bail} block ${starve}
  loop $step
    (i32.store offset={counts} (local.get $counter) (i32.add (local.get $count) (i32.const 2)))
    (local.set $undo (i32.const 0))
    {sections}
    (i32.eqz (local.tee {budget} (i32.sub (local.get {budget}) (i32.const 1)))) {unlikely} br_if $leave
    {find_count}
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
{data}
"""
FIND_COUNT = """(local.set $count (i32.load offset={counts}
  (local.tee $counter (i32.shl (i32.and {pc} (i32.const {mask})) (i32.const 2)))))"""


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
    names, pc, counts = writer.in_locals, layout.machine.pc, layout.areas[tables.COUNTS].offset
    narrow_pc = converted(f"(local.get {names[pc]})", pc.bits, 32, "u")
    return FUNCTION.format(
        declarations=writer.declarations(),
        budget=names[BUDGET],
        load_location=writer.move_location(to_state=False),
        store_location=writer.move_location(to_state=True),
        prelude="\n".join(prelude),
        sections="\n".join(writer.lines),
        find_count=FIND_COUNT.format(counts=counts, pc=narrow_pc, mask=tables.mask_of(tables.COUNTS)),
        counts=counts,
        undo=writer.undo(),
        go_back=" ".join(
            f"(local.set {names[now]} (local.get {names[first]}))"
            for now, first in zip(cpu.location, cpu.start, strict=True)
        ),
        data=writer.data(),
        bail=tree.BAIL,
        starve=tree.STARVE,
        starved=tables.STARVED,
        interpret=tables.INTERPRET,
        unlikely=UNLIKELY,
    )
