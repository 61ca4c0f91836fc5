"""The console's routines for native code. One that says it failed leaves the work to the interpreter.

They are written out wherever they are used: a call would make the compiler keep the machine's registers
on the stack, in the hot loops around it too.
"""

from typing import NamedTuple

from isakit.engines.native.storage import cell_spot
from isakit.isa import Memory
from isakit.state.layout import Area, Layout
from isakit.state.runtime import COMPILED, INPUT, OUTPUT


class Routine(NamedTuple):
    """Code that finds its arguments in the first of its locals, and leaves its results on the stack."""

    locals: dict[str, int]
    code: str


# The arguments that stand for some cells of the main memory, as in `console.runs_in`.
CELLS = {"$address": 64, "$count": 64, "$mask": 64}

WRITE_NUMBER = Routine(
    {"$end": 32, "$number": 64, "$is_signed": 32, "$at": 32, "$rest": 64},
    """
(if (i32.and (local.get $is_signed) (i64.lt_s (local.get $number) (i64.const 0))) (then
  (i32.store8 offset={output} (local.get $end) (i32.const 45))
  (local.set $end (i32.add (local.get $end) (i32.const 1)))
  (local.set $number (i64.sub (i64.const 0) (local.get $number)))))
(local.set $rest (local.get $number))
(loop $count_digits
  (local.set $end (i32.add (local.get $end) (i32.const 1)))
  (local.set $rest (i64.div_u (local.get $rest) (i64.const 10)))
  (br_if $count_digits (i64.ne (local.get $rest) (i64.const 0))))
(local.set $at (local.get $end))
(loop $write_digits
  (i64.store8 offset={output} (local.tee $at (i32.sub (local.get $at) (i32.const 1)))
    (i64.add (i64.rem_u (local.get $number) (i64.const 10)) (i64.const 48)))
  (local.set $number (i64.div_u (local.get $number) (i64.const 10)))
  (br_if $write_digits (i64.ne (local.get $number) (i64.const 0))))
(local.get $end)
""",
)

WRITE_STRING = Routine(
    {"$end": 32, **CELLS, "$top": 64, "$cell": 64, "$shift": 64},
    """
(block $done (loop $cells
  (br_if $done (i64.eqz (local.tee $cell {cell})))
  (br_if $done (i32.gt_u (local.get $end) (i32.const {room})))
  (local.set $shift (i64.and (i64.sub (i64.const 63) (i64.clz (local.get $cell))) (local.get $top)))
  (loop $bytes
    (i64.store8 offset={output} (local.get $end) (i64.shr_u (local.get $cell) (local.get $shift)))
    (local.set $end (i32.add (local.get $end) (i32.const 1)))
    (local.set $shift (i64.sub (local.get $shift) (i64.const 8)))
    (br_if $bytes (i64.ge_s (local.get $shift) (i64.const 0))))
  {next_cell}
  (br_if $cells (i64.ne (local.get $count) (i64.const 0)))))
(local.get $end)
(i32.or (i64.eqz (local.get $cell)) (i32.and (i64.eqz (local.get $count)) (i32.const {is_mirrored})))
""",
)

WRITE_BYTES = Routine(
    {"$end": 32, **CELLS},
    """
(block $done (loop $cells
  (br_if $done (i64.eqz (local.get $count)))
  (i64.store8 offset={output} (local.get $end) {cell})
  (local.set $end (i32.add (local.get $end) (i32.const 1)))
  {next_cell}
  (br $cells)))
(local.get $end)
""",
)

READ_NUMBER = Routine(
    {
        "$at": 32,
        "$end": 32,
        "$is_all": 32,
        "$byte": 32,
        "$is_negative": 32,
        "$first": 32,
        "$digit": 32,
        "$number": 64,
    },
    """
(loop $spaces
  {next_byte}
  (if {is_space} (then {advance} (br $spaces))))
(local.set $is_negative (i32.eq (local.get $byte) (i32.const 45)))
(if (i32.or (local.get $is_negative) (i32.eq (local.get $byte) (i32.const 43))) (then {advance}))
(local.set $first (local.get $at))
(local.set $number (i64.const 0))
(loop $digits
  {next_byte}
  (if (i32.lt_u (local.tee $digit (i32.sub (local.get $byte) (i32.const 48))) (i32.const 10)) (then
    (local.set $number
      (i64.add (i64.mul (local.get $number) (i64.const 10)) (i64.extend_i32_u (local.get $digit))))
    {advance} (br $digits))))
;; An x after one 0
(if (i32.eq (i32.or (local.get $byte) (i32.const 32)) (i32.const 120)) (then
  (if (i32.and (i64.eqz (local.get $number))
        (i32.eq (i32.sub (local.get $at) (local.get $first)) (i32.const 1)))
    (then
      {advance} (local.set $first (local.get $at))
      (loop $hexadecimal_digits
        {next_byte}
        (local.set $digit (i32.sub (i32.or (local.get $byte) (i32.const 32)) (i32.const 97)))
        (if (i32.or (i32.lt_u (local.get $digit) (i32.const 6))
              (i32.lt_u (i32.sub (local.get $byte) (i32.const 48)) (i32.const 10))) (then
          (local.set $number (i64.or (i64.shl (local.get $number) (i64.const 4)) (i64.extend_i32_u
            (i32.add (i32.and (local.get $byte) (i32.const 15))
              (i32.mul (i32.shr_u (local.get $byte) (i32.const 6)) (i32.const 9))))))
          {advance} (br $hexadecimal_digits))))))))
(select (i64.sub (i64.const 0) (local.get $number)) (local.get $number) (local.get $is_negative))
(local.get $at)
(i32.and (i32.ne (local.get $at) (local.get $first))
  (select (local.get $is_all) {is_space} (i32.eq (local.get $at) (local.get $end))))
""",
)

SKIP_BLANKS = Routine(
    {"$at": 32, "$end": 32, "$byte": 32},
    """
(loop $bytes
  {next_byte}
  (if (i32.and {is_space} (i32.ne (local.get $byte) (i32.const 10))) (then {advance} (br $bytes))))
(local.get $at)
""",
)

FIND_NEWLINE = Routine(
    {"$at": 32, "$end": 32, "$byte": 32},
    """
(loop $bytes
  {next_byte}
  (if (i32.and (i32.ne (local.get $byte) (i32.const 10)) (i32.ne (local.get $byte) (i32.const -1)))
    (then {advance} (br $bytes))))
(local.get $at)
""",
)

TOUCHES_CODE = Routine(
    CELLS,
    """
(block $found (loop $cells
  (br_if $found (i64.eqz (local.get $count)))
  (if (i32.lt_u {index} (i32.const {code_reach}))
    (then (br_if $found (i32.load8_u offset={compiled} {index}))))
  {next_cell}
  (br $cells)))
(i64.ne (local.get $count) (i64.const 0))
""",
)

# It fills the cells with so many bytes of the input, then the tail, and then a zero.
STORE_INPUT = Routine(
    {"$at": 32, "$copied": 32, "$tail": 32, **CELLS, "$end": 32, "$byte": 32},
    """
(local.set $end (i32.add (local.get $at) (local.get $copied)))
(block $done (loop $cells
  (br_if $done (i64.eqz (local.get $count)))
  (if (i32.lt_u (local.get $at) (local.get $end))
    (then (local.set $byte (i32.load8_u offset={input} (local.get $at))) {advance})
    (else (local.set $byte (local.get $tail)) (local.set $tail (i32.const 0))))
  {store_byte}
  {next_cell}
  (br $cells)))
""",
)

# Only the baseline needs this, and only where a word of code is one cell. It also gives the words passed.
FIND_CODE = Routine(
    {"$at": 32, "$end": 32, "$mask": 64, "$start": 32},
    """
(local.set $start (local.get $at))
(block $found (loop $words
  (br_if $found (i32.ge_u (local.get $at) (local.get $end)))
  (br_if $found (i64.ne (i64.and {word} (local.get $mask)) (i64.const 0)))
  (local.set $at (i32.add (local.get $at) (i32.const 1)))
  (br $words)))
(local.get $at)
(i32.sub (local.get $at) (local.get $start))
""",
)

NEXT_BYTE = """(local.set $byte (select (i32.load8_u offset={input} (local.get $at)) (i32.const -1)
  (i32.lt_u (local.get $at) (local.get $end))))"""
ADVANCE = "(local.set $at (i32.add (local.get $at) (i32.const 1)))"
NEXT_CELL = """(local.set $address (i64.add (local.get $address) (i64.const 1)))
  (local.set $count (i64.sub (local.get $count) (i64.const 1)))"""
IS_SPACE = """(i32.or (i32.eq (local.get $byte) (i32.const 32))
  (i32.lt_u (i32.sub (local.get $byte) (i32.const 9)) (i32.const 5)))"""

ROUTINES = {
    "write_number": WRITE_NUMBER,
    "write_string": WRITE_STRING,
    "write_bytes": WRITE_BYTES,
    "read_number": READ_NUMBER,
    "skip_blanks": SKIP_BLANKS,
    "find_newline": FIND_NEWLINE,
    "touches_code": TOUCHES_CODE,
    "store_input": STORE_INPUT,
    "find_code": FIND_CODE,
}


def code_of(routine: Routine, layout: Layout) -> str:
    memory = layout.machine.memory
    spot, byte = cell_spot(layout, memory, 0, 1), "(local.get $byte)"
    index = "(i32.wrap_i64 (local.get $address))"
    if memory.mirrored:
        address = "(i64.and (local.get $address) (local.get $mask))"
        index = f"(i32.wrap_i64 (i64.rem_u {address} (i64.const {layout.sizes[memory]})))"
    return routine.code.format(
        next_byte=NEXT_BYTE.format(input=layout.areas[INPUT].offset),
        advance=ADVANCE,
        is_space=IS_SPACE,
        input=layout.areas[INPUT].offset,
        output=layout.areas[OUTPUT].offset,
        room=layout.sizes[OUTPUT] - 8,
        compiled=layout.areas[COMPILED].offset,
        code_reach=layout.code_reach,
        is_mirrored=int(memory.mirrored),
        index=index,
        cell=cell_at(layout, memory, index),
        next_cell=NEXT_CELL,
        word=cell_at(layout, layout.machine.code, "(local.get $at)"),
        store_byte=spot.store(widened(byte, spot.length == 8), offset_of(layout.areas[memory], index)),
    )


def cell_at(layout: Layout, memory: Memory, address: str) -> str:
    """As an i64."""
    spot = cell_spot(layout, memory, 0, 1)
    return widened(spot.load(offset_of(layout.areas[memory], address)), spot.length < 8)


def offset_of(area: Area, address: str) -> str:
    index = f"(i32.sub (i32.const {area.cells - 1}) {address})" if area.is_reversed else address
    return f"(i32.mul {index} (i32.const {area.cell_bytes}))"


def widened(code: str, is_needed: bool) -> str:
    return f"(i64.extend_i32_u {code})" if is_needed else code
