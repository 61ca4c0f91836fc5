"""The baseline as a WebAssembly function: it spends the budget in BUDGET_ASIDE, and gives a status."""

from functools import reduce

from isakit.engines.native import tables
from isakit.engines.native.baseline import tree
from isakit.engines.native.baseline.cpu import BUDGET
from isakit.engines.native.baseline.steps import Stepper
from isakit.engines.native.baseline.writer import TreeWriter
from isakit.engines.native.expressions import UNLIKELY
from isakit.engines.native.variant import Variant
from isakit.engines.session import can_run_past_end
from isakit.state.layout import Layout

# It does at least one step, and returns before one whose count is odd: the driver must look there.
# Each way out has its own `return`: a shared status would be set anew before every guard.
# As a parameter or a result the budget would be tied to a register of the host's, and copied in every step.
FUNCTION = """
(func $baseline (result i32)
  (local $undo i32) (local $counter i32) (local $count i32) {declarations}
  {load_budget}
  {load_location}
  {prelude}
  (local.set $count (i32.load offset={counts} (local.tee $counter {counter})))
  {add_to_count}
  block $leave block ${bail} block ${starve}
  loop $step
    (local.set $undo (i32.const 0))
    {sections}
  end
  end {take_back} {store_budget} (return (i32.const {starved}))
  end {take_back} {store_budget} (return (i32.const {interpret}))
  end {store_location} {store_budget} (i32.const {done}))
{nested}
{routines}
{data}
"""
NESTED_FUNCTION = """
(func $nested{number} (param {types}) (result {types} i32)
  (local $undo i32) {declarations}
  {take}
  {prelude}
  {blocks}
  {body}
  {returns})
"""
# Each way has its own copy, which spares the step a jump.
END_OF_STEP = """
(local.set {budget} (i32.sub (local.get {budget}) (i32.const 1)))
{tests}
(local.set $count (i32.load offset={counts} (local.tee $counter {counter})))
(i32.and (local.get $count) (i32.const 1)) {unlikely} br_if $leave
{add_to_count}
br $step
"""
IF_SPENT = "(i32.lt_s (local.get {budget}) (i32.const 1)) {unlikely} br_if $leave"
UNLESS_COUNTING = IF_SPENT + " (br_if $step (i64.lt_u {address} (i64.load (i32.const {end}))))"
# Where no program can run past its end, one test does for both.
UNLESS_SPENT_OR_COUNTING = (
    "(br_if $step (i32.gt_s (local.get {budget}) (i32.load (i32.const {floor})))) " + IF_SPENT
)
# A flag at the target lifts the floor above any budget, so the same test finds that too.
END_OF_JUMP = """
(i32.sub (local.get {budget}) (i32.const 1))
(i32.load8_u offset={flagged} (i32.and (i32.wrap_i64 {address}) (i32.const {flagged_mask})))
(i32.add (i32.shl (i32.const 24)) (i32.load (i32.const {floor})))
i32.le_s br_if ${jumped}
(local.set {budget} (i32.sub (local.get {budget}) (i32.const 1)))
br $step
"""
ADD_TO_COUNT = """(i32.store offset={counts} (local.get $counter)
  (i32.add (local.get $count) (i32.shl (i32.load (i32.const {weight})) (i32.const 1))))"""


def counter_code(layout: Layout, location: list[str]) -> str:
    """`tables.counter_of` a location whose numbers are given as i64, in bytes."""
    address, *context = location
    shift = 2 + tables.CONTEXT_BITS if context else 2
    counter = f"(i32.shl (i32.wrap_i64 {address}) (i32.const {shift}))"
    if context:
        total = reduce(lambda left, right: f"(i64.add {left} {right})", context)
        mixed = f"(i64.shr_u (i64.mul {total} (i64.const {tables.MIX})) (i64.const {64 - shift}))"
        counter = f"(i32.add {counter} (i32.wrap_i64 {mixed}))"
    return f"(i32.and {counter} (i32.const {layout.areas[tables.COUNTS].length - 4}))"


def nested_text(writer: TreeWriter, number: int, path: tree.Path) -> str:
    carried, writer.lines = writer.carried(), []
    writer.way(path)
    give_back = " ".join(f"(local.get {name})" for name in carried)
    return NESTED_FUNCTION.format(
        number=number,
        types=" ".join(carried.values()),
        declarations=writer.declarations(),
        take=" ".join(f"(local.set {name} (local.get {index}))" for index, name in enumerate(carried)),
        prelude="\n".join(writer.prelude),
        blocks=" ".join(f"block ${label}" for label in reversed(tree.OUTCOMES)),
        body="\n".join(writer.lines),
        returns=" ".join(f"end {give_back} (return (i32.const {n}))" for n in range(len(tree.OUTCOMES))),
    )


def baseline_text(layout: Layout, variant: Variant) -> str:
    cpu = Stepper(layout, variant)
    sections, nested = list(cpu.sections()), list(cpu.nested_functions())
    # The caller of a nested instruction may bail out after it.
    bailing = dict.fromkeys(tree.OUTCOMES, True)
    writer = TreeWriter(layout, cpu.locals, bailing)
    for label, path in reversed(sections):
        bailing[label] = writer.may_bail(path)
    budget, counts = writer.in_locals[BUDGET], layout.areas[tables.COUNTS].offset
    counter = counter_code(layout, writer.location_code())
    control, address = layout.areas[tables.CONTROL].offset, writer.location_code()[0]
    shared = {
        "budget": budget,
        "counts": counts,
        "counter": counter,
        "add_to_count": ADD_TO_COUNT.format(counts=counts, weight=control + 8 * tables.WEIGHT),
    }
    short_cut = UNLESS_COUNTING if can_run_past_end(layout.machine) else UNLESS_SPENT_OR_COUNTING
    end, floor = (control + 8 * cell for cell in (tables.UNCOUNTED_END, tables.UNCOUNTED_FLOOR))
    parts = {**shared, "unlikely": UNLIKELY, "address": address, "end": end, "floor": floor}
    writer.endings = {
        label: END_OF_STEP.format(**parts, tests=tests.format_map(parts))
        for label, tests in ((tree.END, short_cut), (tree.END_AND_LOOK, IF_SPENT))
    }
    writer.endings[tree.END_OR_JUMPED] = END_OF_JUMP.format(
        **parts,
        flagged=layout.areas[tables.FLAGGED].offset,
        flagged_mask=tables.mask_of(tables.FLAGGED),
        jumped=tree.JUMPED,
    )
    writer.path(cpu.prelude)
    writer.prelude = writer.lines
    nested_texts = [nested_text(writer, number, path) for number, path in enumerate(nested)]
    writer.lines = [f"block ${label}" for label, _ in reversed(sections[1:])]
    for label, path in sections:
        writer.lines += ["end"] if label else []
        writer.way(path)
    go_back = writer.load_location(layout.areas[tables.ORIGIN].offset)
    return FUNCTION.format(
        **shared,
        declarations=writer.declarations(),
        load_location=writer.load_location(0),
        load_budget=writer.load_budget(),
        store_budget=writer.store_budget(),
        store_location=writer.store_location(),
        prelude="\n".join(writer.prelude),
        sections="\n".join(writer.lines),
        take_back=f"{writer.undo()} {go_back} {writer.store_location()}",
        nested="\n".join(nested_texts),
        routines="\n".join(writer.routines.values()),
        data=writer.data(),
        bail=tree.BAIL,
        starve=tree.STARVE,
        done=tables.DONE,
        starved=tables.STARVED,
        interpret=tables.INTERPRET,
    )
