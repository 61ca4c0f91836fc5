"""The driver: native code that runs a region where one has an entry, and the baseline everywhere else."""

from isakit.engines.native import tables
from isakit.engines.native.baseline.function import baseline_text, counter_code
from isakit.engines.native.variant import Variant
from isakit.engines.observations import bounds_in
from isakit.state import runtime
from isakit.state.layout import Layout
from isakit.state.runtime import ELSEWHERE, SHORT

# The driver returns after a slice of slow steps, so that hot code is noticed soon. An exit counts as several.
EXIT_STEPS = 4
# The baseline comes back to the driver at least this often.
LONGEST_SHARE = 1 << 16

DRIVER = """
(func (export "run")
  (local $budget i32) (local $before i32) (local $slow i32) (local $status i32) (local $exit i32)
  (local $slot i32) (local $record i32) (local $function i32) (local $share i32)
  (local $compiled i32) (local $credit i32)
  (local.set $budget (i32.wrap_i64 (i64.sub (i64.load (i32.const {until})) (i64.load (i32.const {steps})))))
  (block $done (loop $next
    (br_if $done (i32.eqz (local.get $budget)))
    (br_if $done (i32.ge_u (local.get $slow) (i32.load (i32.const {slow_slice}))))
    (br_if $done (i32.load (i32.const {unit_is_ready})))
    (block $baseline (block $short
      (br_if $baseline (i32.eqz (i32.and (i32.load offset={counts} {counter}) (i32.const 1))))
      (local.set $slot (i32.wrap_i64 {hash}))
      (loop $probe
        (local.set $record
          (i32.mul (i32.and (local.get $slot) (i32.const {entry_mask})) (i32.const {entry_size})))
        (br_if $baseline (i32.eqz (i32.load offset={is_used} (local.get $record))))
        (local.set $slot (i32.add (local.get $slot) (i32.const 1)))
        {compare})
      (br_if $baseline (i32.eqz (local.tee $function (i32.load offset={function} (local.get $record)))))
      (br_if $short (i32.lt_u (local.get $budget) (i32.load offset={need} (local.get $record))))
      (if (i32.and {has_strayed} (i32.load (i32.const {has_bounds})))
        (then (local.set $status (i32.const {strayed})) (br $done)))
      (if (i32.lt_s (i32.load offset={credit} (local.get $record)) (i32.const 0))
        (then (local.set $status (i32.const {wasteful})) (br $done)))

      (call_indirect (param i32 i32) (result i32 i32) (i32.load offset={label} (local.get $record))
        (local.tee $before (local.get $budget)) (local.get $function))
      local.set $exit
      local.set $budget
      (local.set $share (i32.sub (local.get $before) (local.get $budget)))
      (local.set $compiled (i32.add (local.get $compiled) (local.get $share)))
      (local.set $credit (i32.add (i32.load offset={credit} (local.get $record))
        (i32.sub (local.get $share) (i32.const {crossing}))))
      (i32.store offset={credit} (local.get $record) (select (local.get $credit) (i32.const {full_credit})
        (i32.lt_s (local.get $credit) (i32.const {full_credit}))))
      (br_if $done (i32.eqz (local.get $budget)))
      (br_if $short (i32.eq (i32.and (local.get $exit) (i32.const 3)) (i32.const {short})))

      (local.set $slow (i32.add (local.get $slow) (i32.const {exit_steps})))
      (local.set $record (i32.mul (i32.const {exit_size}) (i32.shr_u (i32.mul (i32.const 0x9E3779B9)
        (i32.add (i32.wrap_i64 {hash})
          (i32.shl (i32.xor (local.get $exit) (local.get $function)) (i32.const 19))))
        (i32.const {exit_shift}))))
      (i64.store offset={exits} (local.get $record)
        (i64.add (i64.load offset={exits} (local.get $record)) (i64.const 1)))
      (i32.store offset={exit_function} (local.get $record) (local.get $function))
      (i32.store offset={exit_status} (local.get $record) (local.get $exit))
      {note_location}
      (br_if $next (i32.and (i32.ne (local.get $share) (i32.const 0))
        (i32.eq (i32.and (local.get $exit) (i32.const 3)) (i32.const {elsewhere}))))
      (br $baseline))
      ;; The baseline does the last steps of a run. Those of a mere slice can wait for the next.
      (br_if $done
        (i32.and (i32.load (i32.const {may_end_early})) (i32.ne (local.get $compiled) (i32.const 0)))))

    (local.set $status (i32.const {interpret}))
    (br_if $done (i64.eq (i64.load (i32.const 0)) (i64.load (i32.const {unreached_end}))))
    (local.set $share (select (local.get $budget) (i32.const {longest_share})
      (i32.lt_u (local.get $budget) (i32.const {longest_share}))))
    (i64.store (i32.const {baseline_until}) (i64.sub (i64.load (i32.const {until}))
      (i64.extend_i32_u (i32.sub (local.get $budget) (local.get $share)))))
    {remember_watched}
    (i32.store (i32.const {budget_aside}) (local.get $share))
    (local.set $status (call $baseline))
    (local.set $before (i32.load (i32.const {budget_aside})))
    (local.set $budget (i32.add (local.get $before)
      (i32.wrap_i64 (i64.sub (i64.load (i32.const {until})) (i64.load (i32.const {baseline_until}))))))
    (local.set $slow (i32.add (local.get $slow) (i32.sub (local.get $share) (local.get $before))))
    (br_if $next (i32.eqz (local.get $status)))))
  (i64.store (i32.const {steps})
    (i64.sub (i64.load (i32.const {until})) (i64.extend_i32_u (local.get $budget))))
  (i32.store (i32.const {status}) (local.get $status))
  {add_slow}
  {add_compiled})
"""


def interpreter_text(layout: Layout, variant: Variant) -> str:
    """The inside of the module that does not depend on the program: the baseline and the driver."""
    control, entries, exits = (
        layout.areas[each].offset for each in (tables.CONTROL, tables.ENTRIES, tables.EXITS)
    )
    location = [f"(i64.load (i32.const {8 * slot}))" for slot in range(layout.location_length)]
    hashed, fields = location[0], entries + 8 * len(location)
    for number in location[1:]:
        mixed = f"(i64.shr_u (i64.mul {number} (i64.const {tables.MIX})) (i64.const {tables.MIX_SHIFT}))"
        hashed = f"(i64.add {hashed} {mixed})"
    has_strayed = "(i32.const 0)"
    for register, numbers in bounds_in(layout).items():
        value = f"(i64.load (i32.const {8 * layout.slots[register]}))"
        distance = f"(i64.sub {value} (i64.const {numbers.start}))"
        has_strayed = f"(i32.or {has_strayed} (i64.ge_u {distance} (i64.const {len(numbers)})))"

    def add(cell: int, local: str) -> str:
        address = f"(i32.const {control + 8 * cell})"
        return f"(i64.store {address} (i64.add (i64.load {address}) (i64.extend_i32_u (local.get {local}))))"

    return baseline_text(layout, variant) + DRIVER.format(
        steps=8 * layout.slots[runtime.STEPS],
        until=8 * layout.slots[runtime.UNTIL],
        slow_slice=control + 8 * tables.SLOW_SLICE,
        unit_is_ready=control + 8 * tables.UNIT_IS_READY,
        longest_share=LONGEST_SHARE,
        hash=hashed,
        compare=" ".join(
            f"(br_if $probe (i64.ne {number} (i64.load offset={entries + 8 * n} (local.get $record))))"
            for n, number in enumerate(location)
        ),
        entry_mask=tables.mask_of(tables.ENTRIES),
        entry_size=8 * tables.record_length(tables.ENTRIES, layout),
        is_used=fields,
        function=fields + 8,
        label=fields + 16,
        need=fields + 24,
        credit=fields + 32,
        crossing=tables.CROSSING_STEPS,
        full_credit=tables.FULL_CREDIT,
        wasteful=tables.WASTEFUL,
        counts=layout.areas[tables.COUNTS].offset,
        counter=counter_code(layout, location),
        has_strayed=has_strayed,
        exits=exits,
        exit_function=exits + 8,
        exit_status=exits + 16,
        exit_size=8 * tables.record_length(tables.EXITS, layout),
        exit_shift=32 - tables.mask_of(tables.EXITS).bit_length(),
        exit_steps=EXIT_STEPS,
        note_location=" ".join(
            f"(i64.store offset={exits + 24 + 8 * n} (local.get $record) {number})"
            for n, number in enumerate(location)
        ),
        remember_watched=f"(drop (call_indirect (result i32) (i32.const {tables.ON_STEP})))"
        * variant.is_watched,
        may_end_early=control + 8 * tables.MAY_END_EARLY,
        has_bounds=control + 8 * tables.HAS_BOUNDS,
        unreached_end=control + 8 * tables.UNREACHED_END,
        budget_aside=control + 8 * tables.BUDGET_ASIDE,
        baseline_until=control + 8 * tables.BASELINE_UNTIL,
        status=control + 8 * tables.STATUS,
        add_slow=add(tables.SLOW_STEPS, "$slow"),
        add_compiled=add(tables.COMPILED_STEPS, "$compiled"),
        strayed=tables.STRAYED,
        interpret=tables.INTERPRET,
        elsewhere=ELSEWHERE,
        short=SHORT,
    )
