"""The console's routines for native code. One that says it failed has left the work to the interpreter."""

from isakit.engines.layout import Layout
from isakit.engines.native.storage import cell_spot
from isakit.engines.runtime import INPUT, OUTPUT

WRITE_NUMBER = """
(func $write_number (param $end i32) (param $number i64) (param $is_signed i32) (result i32)
  (local $at i32) (local $rest i64)
  (if (i32.and (local.get $is_signed) (i64.lt_s (local.get $number) (i64.const 0))) (then
    (i32.store8 offset={output} (local.get $end) (i32.const 45))
    (local.set $end (i32.add (local.get $end) (i32.const 1)))
    (local.set $number (i64.sub (i64.const 0) (local.get $number)))))
  (local.set $rest (local.get $number))
  (loop $count_digits
    (local.set $end (i32.add (local.get $end) (i32.const 1)))
    (br_if $count_digits (i64.ne (local.tee $rest (i64.div_u (local.get $rest) (i64.const 10))) (i64.const 0))))
  (local.set $at (local.get $end))
  (loop $write_digits
    (i64.store8 offset={output} (local.tee $at (i32.sub (local.get $at) (i32.const 1)))
      (i64.add (i64.rem_u (local.get $number) (i64.const 10)) (i64.const 48)))
    (local.set $number (i64.div_u (local.get $number) (i64.const 10)))
    (br_if $write_digits (i64.ne (local.get $number) (i64.const 0))))
  (local.get $end))
"""

WRITE_STRING = """
(func $write_string (param $end i32) (param $address i32) (param $last i32) (result i32 i32)
  (local $cell i64) (local $shift i64)
  (loop $cells
    (local.set $cell {cell})
    (if (i64.eqz (local.get $cell)) (then (return (local.get $end) (i32.const 1))))
    (if (i32.or (i32.eq (local.get $address) (local.get $last)) (i32.gt_u (local.get $end) (i32.const {room})))
      (then (return (local.get $end) (i32.const 0))))
    (local.set $shift (i64.and (i64.sub (i64.const 63) (i64.clz (local.get $cell))) (i64.const 56)))
    (loop $bytes
      (i64.store8 offset={output} (local.get $end) (i64.shr_u (local.get $cell) (local.get $shift)))
      (local.set $end (i32.add (local.get $end) (i32.const 1)))
      (br_if $bytes (i64.ge_s (local.tee $shift (i64.sub (local.get $shift) (i64.const 8))) (i64.const 0))))
    (local.set $address (i32.add (local.get $address) (i32.const 1)))
    (br $cells))
  unreachable)
"""

# It reads plain decimals, with or without a minus sign.
READ_NUMBER = """
(func $byte_at (param $at i32) (param $end i32) (result i32)
  (select (i32.load8_u offset={input} (local.get $at)) (i32.const -1) (i32.lt_u (local.get $at) (local.get $end))))
(func $is_space (param $byte i32) (result i32)
  (i32.or (i32.eq (local.get $byte) (i32.const 32)) (i32.lt_u (i32.sub (local.get $byte) (i32.const 9)) (i32.const 5))))
(func $read_number (param $at i32) (param $end i32) (param $is_all i32) (result i64 i32 i32)
  (local $byte i32) (local $is_negative i32) (local $first i32) (local $number i64)
  (loop $spaces
    (if (call $is_space (local.tee $byte (call $byte_at (local.get $at) (local.get $end))))
      (then (local.set $at (i32.add (local.get $at) (i32.const 1))) (br $spaces))))
  (local.set $is_negative (i32.eq (local.get $byte) (i32.const 45)))
  (local.set $first (local.tee $at (i32.add (local.get $at) (local.get $is_negative))))
  (loop $digits
    (local.set $byte (call $byte_at (local.get $at) (local.get $end)))
    (if (i32.lt_u (i32.sub (local.get $byte) (i32.const 48)) (i32.const 10)) (then
      (local.set $number (i64.add (i64.mul (local.get $number) (i64.const 10))
        (i64.extend_i32_u (i32.sub (local.get $byte) (i32.const 48)))))
      (local.set $at (i32.add (local.get $at) (i32.const 1)))
      (br $digits))))
  (select (i64.sub (i64.const 0) (local.get $number)) (local.get $number) (local.get $is_negative))
  (local.get $at)
  (i32.and (i32.ne (local.get $at) (local.get $first))
    (select (local.get $is_all) (call $is_space (local.get $byte)) (i32.eq (local.get $at) (local.get $end)))))
"""

ROUTINES = {"write_number": WRITE_NUMBER, "write_string": WRITE_STRING, "read_number": READ_NUMBER}


def routine_text(name: str, layout: Layout) -> str:
    memory = layout.machine.memory
    area, address = layout.areas[memory], "(local.get $address)"
    index = f"(i32.sub (i32.const {area.cells - 1}) {address})" if area.is_reversed else address
    cell = cell_spot(layout, memory, 0, 1).load(f"(i32.mul {index} (i32.const {area.cell_bytes}))")
    return ROUTINES[name].format(
        input=layout.areas[INPUT].offset,
        output=layout.areas[OUTPUT].offset,
        room=layout.sizes[OUTPUT] - 8,
        cell=cell if area.cell_bytes == 8 else f"(i64.extend_i32_u {cell})",
    )
