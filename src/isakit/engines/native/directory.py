"""The table of entries into native code, and the driver that goes from region to region by it.

A location may have a fast entry, which needs some steps of budget to be left, and one that does a single
step. Single steps carry a run from a fast entry to its exact end, and from there to the next fast entry.
"""

import struct

from isakit.state import runtime
from isakit.state.buffers import Location
from isakit.state.layout import Layout
from isakit.state.runtime import ELSEWHERE, SHORT

RECORDS = 1 << 17
# The driver stops after this many crossings between regions, and so takes a sample of them. It is a prime.
CROSSINGS_A_CALL = 15_013
MIX, MIX_SHIFT = 0x9E3779B97F4A7C15, 40
# After its location, a record has these 32-bit fields. Function 0 is none.
USED, FAST, FAST_LABEL, NEED, SINGLE, SINGLE_LABEL = range(0, 24, 4)
# The driver leaves its status, and the function that it last called, in front of the records.
HEADER = 16

DRIVER = """
(module {imports}
  (type $region (func (param i32 i32) (result i32 i32)))
  (func (export "run")
    (local $budget i32) (local $slot i32) (local $record i32) (local $function i32) (local $label i32)
    (local $status i32) (local $last i32) (local $may_single i32) (local $crossings i32)
    (local.set $budget (i32.wrap_i64 (i64.sub (i64.load (i32.const {until})) (i64.load (i32.const {steps})))))
    (local.set $may_single (i32.const 1))
    (block $done (loop $next
      (br_if $done (i32.eqz (local.get $budget)))
      (local.set $slot (i32.wrap_i64 {hash}))
      (loop $probe
        (local.set $record (i32.mul (i32.and (local.get $slot) (i32.const {mask})) (i32.const {size})))
        (br_if $done (i32.eqz (i32.load offset={used} (local.get $record))))
        (local.set $slot (i32.add (local.get $slot) (i32.const 1)))
        {compare})
      (local.set $function (i32.load offset={fast} (local.get $record)))
      (local.set $label (i32.load offset={fast_label} (local.get $record)))
      (block $chosen
        (if (local.get $function) (then
          (local.set $may_single (i32.lt_u (local.get $budget) (i32.load offset={need} (local.get $record))))
          (br_if $chosen (i32.eqz (local.get $may_single)))
          (local.set $last (local.get $function))
          (local.set $status (i32.const {short}))))
        (local.set $function (i32.load offset={single} (local.get $record)))
        (local.set $label (i32.load offset={single_label} (local.get $record)))
        (br_if $done (i32.eqz (local.get $may_single)))
        (br_if $done (i32.eqz (local.get $function))))
      (local.set $last (local.get $function))
      (call_indirect (type $region) (local.get $label) (local.get $budget) (local.get $function))
      local.set $status
      local.set $budget
      (local.set $crossings (i32.add (local.get $crossings) (i32.const 1)))
      (br_if $done (i32.eq (local.get $crossings) (i32.const {crossings})))
      (br_if $next (i32.eq (i32.and (local.get $status) (i32.const 3)) (i32.const {elsewhere})))
      (local.set $may_single (i32.const 1))
      (br_if $next (i32.eq (local.get $status) (i32.const {short})))))
    (i64.store (i32.const {steps})
      (i64.sub (i64.load (i32.const {until})) (i64.extend_i32_u (local.get $budget))))
    (i32.store (i32.const {header}) (local.get $status))
    (i32.store offset=4 (i32.const {header}) (local.get $last))))
"""


class Directory:
    """A hash table with open addressing, which lies behind the state in buffer 0."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.key_size = 8 * layout.location_length
        self.record_size = self.key_size + 24
        self.header = layout.buffer_lengths[0]
        self.start = self.header + HEADER
        self.end = self.start + RECORDS * self.record_size
        self.records: dict[Location, int] = {}
        self.taken: set[int] = set()

    def attach(self, buffer: memoryview) -> None:
        self.buffer = buffer
        self.result = buffer[self.header : self.header + 8].cast("I")

    @property
    def is_crowded(self) -> bool:
        return len(self.records) > RECORDS // 2

    def clear(self) -> None:
        self.buffer[self.start : self.end] = bytes(self.end - self.start)
        self.records, self.taken = {}, set()

    def set_fast(self, location: Location, function: int, label: int = 0, need: int = 0) -> None:
        struct.pack_into("<3I", self.buffer, self._fields(location) + FAST, function, label, need)

    def set_single(self, location: Location, function: int, label: int = 0) -> None:
        struct.pack_into("<2I", self.buffer, self._fields(location) + SINGLE, function, label)

    def _fields(self, location: Location) -> int:
        if location not in self.records:
            slot = location[0] + sum(number * MIX % (1 << 64) >> MIX_SHIFT for number in location[1:])
            while slot % RECORDS in self.taken:
                slot += 1
            self.taken.add(slot % RECORDS)
            record = self.start + slot % RECORDS * self.record_size
            struct.pack_into(f"<{len(location)}QI", self.buffer, record, *location, 1)
            self.records[location] = record + self.key_size
        return self.records[location]

    def driver_text(self, imports: str) -> str:
        keys = [f"(i64.load (i32.const {offset}))" for offset in range(0, self.key_size, 8)]
        mixed = keys[0]
        for key in keys[1:]:
            mixed = f"(i64.add {mixed} (i64.shr_u (i64.mul {key} (i64.const {MIX})) (i64.const {MIX_SHIFT})))"
        compare = " ".join(
            f"(br_if $probe (i64.ne {key} (i64.load offset={self.start + 8 * index} (local.get $record))))"
            for index, key in enumerate(keys)
        )
        fields, slots = self.start + self.key_size, self.layout.slots
        return DRIVER.format(
            imports=imports,
            hash=mixed,
            compare=compare,
            mask=RECORDS - 1,
            size=self.record_size,
            header=self.header,
            steps=8 * slots[runtime.STEPS],
            until=8 * slots[runtime.UNTIL],
            elsewhere=ELSEWHERE,
            short=SHORT,
            crossings=CROSSINGS_A_CALL,
            used=fields + USED,
            fast=fields + FAST,
            fast_label=fields + FAST_LABEL,
            need=fields + NEED,
            single=fields + SINGLE,
            single_label=fields + SINGLE_LABEL,
        )
