"""Every motion ends where a search through a list of all the run's steps says it should."""

import random
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import pytest

import isakit
from isakit.debug import Debugger, travel
from isakit.engines.native import breakpoints

PROGRAMS = [
    ("vam/hanoi.vas", None),
    ("avm/collatz.avm", None),
    ("vm16/hanoi.asm", None),
    ("vsm/reverse.vsa", None),
    ("fml/collatz.asm", None),
    ("vsl/gcd.vsl", "vam"),
    ("vsl/gcd.vsl", "avm"),
]
STEPS = 1500
COUNTING = """
loop: inc A
      bnze A, loop
      inc B
      move C, B
      sub C, #20
      bnze C, loop
idle: inc D
      bnze D, idle
      halt
"""


class Row(NamedTuple):
    """Before a step: where it is. Then the cells that it writes."""

    position: int
    depth: int
    registers: dict
    stores: list


def record(program):
    vm, rows = isakit.VM(program, engine="step", calls=True), []
    while vm.steps < STEPS:
        before = vm.inspector.position, vm.inspector.depth, dict(vm.registers)
        stop = vm.step()
        rows.append(Row(*before, vm.inspector.last_stores()))
        if stop.reason != "limit":
            break
    return rows


@pytest.mark.parametrize("engine", ["step", "native"])
@pytest.mark.parametrize(("name", "machine"), PROGRAMS)
def test_motions_agree_with_a_list_of_steps(example, monkeypatch, name, machine, engine):
    monkeypatch.setattr(travel, "NEARBY", 8)
    monkeypatch.setattr(travel, "FEW_HITS", 2)
    monkeypatch.setattr(breakpoints, "PATIENCE", 2)
    debugger, chance = example(name, machine, engine=engine), random.Random(name)
    rows, code = record(debugger.program), debugger.code

    def check(move, backward, stops_at, *, after=0):
        """`stops_at(row)` marks the steps to stop before; a watchpoint stops one `after`, going forwards."""
        start = debugger.steps
        steps = range(start - 1, -1, -1) if backward else range(start + 1 - after, len(rows) - 1)
        found = next((step for step in steps if stops_at(step)), None)
        if backward or found is not None:
            pause = move()
            assert debugger.steps == ((found or 0) if backward else found + after), (move, start)
            assert (pause.reason == "start") == (found is None)

    def trial(backward):
        debugger.go_to(chance.randrange(len(rows) - 1))
        depth, target = rows[debugger.steps].depth, chance.choice(rows)
        scalars = [name for name, value in target.registers.items() if isinstance(value, int)]
        register, kind = chance.choice(scalars), chance.randrange(8)
        value, cells = target.registers[register], [cell for row in rows for cell in row.stores]

        def resume():
            return debugger.resume(backward=backward)

        def by_line(deepest):
            return lambda step: (
                (rows[step].position in code.statements and rows[step].depth <= deepest)
                or (rows[step].position in code.lines and rows[step].depth < depth)
            )

        if kind == 0:
            check(
                lambda: debugger.step_over(backward=backward),
                backward,
                lambda step: rows[step].depth <= depth,
            )
        elif kind == 1 and depth:
            check(
                lambda: debugger.step_out(backward=backward), backward, lambda step: rows[step].depth < depth
            )
        elif kind == 2:
            check(lambda: debugger.step(backward=backward, by_line=True), backward, by_line(STEPS))
        elif kind == 3 and rows[debugger.steps].position in code.lines:
            check(lambda: debugger.step_over(backward=backward, by_line=True), backward, by_line(depth))
        elif kind == 4 and cells:
            debugger.watch(cell := chance.choice(cells))
            check(resume, backward, lambda step: cell in rows[step].stores, after=1)
        elif kind == 5:
            debugger.watch(f"${register}")
            check(
                resume,
                backward,
                lambda step: rows[step].registers[register] != rows[step + 1].registers[register],
                after=1,
            )
        elif kind == 6 and cells:
            wanted = chance.choice([step for step, row in enumerate(rows[:-1]) if row.stores])
            cell, value = rows[wanted].stores[0], rows[wanted + 1].registers[register]
            debugger.watch(cell, f"${register} == {value}")
            check(
                resume,
                backward,
                lambda step: cell in rows[step].stores and rows[step + 1].registers[register] == value,
                after=1,
            )
        else:
            debugger.break_at(f"*{code.address_text(target.position)}", f"${register} == {value}")
            check(
                resume,
                backward,
                lambda step: (
                    rows[step].position == target.position and rows[step].registers[register] == value
                ),
            )
        for point in debugger.points:
            debugger.delete(point)

    for number in range(36):
        trial(backward=number % 2 == 1)


def test_the_last_of_a_million_hits_is_found_far_behind(source):
    debugger = source(COUNTING, "vm16")
    assert debugger.resume().reason == "halt"
    debugger.break_at("loop")
    assert debugger.resume(backward=True).reason == "breakpoint"
    assert (debugger.evaluate("A"), debugger.evaluate("B")) == (65535, 19)


def test_a_long_run_to_a_point_is_native(source):
    debugger = source(COUNTING, "vm16", engine="native")
    debugger.break_at("loop", "B == 19 && A == 7")
    debugger.watch("D", "D == 500")
    debugger.watch(3000)
    assert [debugger.resume().reason, debugger.resume().reason] == ["breakpoint", "watch"]
    assert debugger.pause.message == "watchpoint 2, D: 499 -> 500"
    assert debugger.vm.native_steps > 0.99 * debugger.steps


def test_who_wrote_a_cell(example):
    debugger = example("vsm/reverse.vsa")
    debugger.resume()
    before = debugger.steps, debugger.vm.output, debugger.pause
    write = debugger.last_write("numbers[3]")
    assert (write.line.number, write.old, write.new) == (13, 0, 15)
    assert debugger.last_write("numbers[5]") is None
    assert (debugger.steps, debugger.vm.output, debugger.pause) == before
    debugger.go_to(write.step)
    assert debugger.evaluate("numbers[3]") == 0
    debugger.step()
    assert debugger.evaluate("numbers[3]") == 15


def test_a_break_instruction_stops_both_ways(source):
    debugger = source("inc A\nbrk #0\ninc A\ninc A\nhalt", "vm16")
    assert (debugger.resume().reason, debugger.line.number) == ("break", 2)
    debugger.break_at("3")
    assert (debugger.resume().reason, debugger.line.number) == ("breakpoint", 3)
    assert debugger.resume().reason == "halt"
    stops = [(debugger.resume(backward=True).reason, debugger.line.number) for _ in range(3)]
    assert stops == [("breakpoint", 3), ("break", 2), ("start", 1)]
    assert debugger.go_to(4).reason == "step"


def test_an_interrupt_handler_is_a_call(source):
    text = "MOV tick $0xF4C000\nMOV 1 $0xF4C010\nMOV 1 $0xF4C011\n#loop\nJMP loop\n#tick\nINC x\nRET"
    debugger = source(text, "fml")
    debugger.break_at("tick")
    debugger.resume(), debugger.resume()
    assert (debugger.steps, [frame.name for frame in debugger.views.frames()]) == (40_000, ["tick", "loop"])
    debugger.resume(backward=True)
    assert (debugger.steps, debugger.line.number, debugger.evaluate("x")) == (20_000, 7, 0)
    debugger.step_out(backward=True)
    assert (debugger.steps, debugger.line.number) == (19_999, 5)


def test_a_fault_stops_at_its_line_and_can_be_mended(source):
    debugger = source("VAR n\nLOAD #8\nDIV n\nHALT", "vsm")
    pause = debugger.resume()
    assert (pause.reason, pause.fault, debugger.line.number) == ("fault", "divide-by-zero", 3)
    debugger.assign("[n]", 2)
    assert (debugger.resume().reason, debugger.evaluate("accumulator")) == ("halt", 4)


def test_edited_code_runs_and_is_undone(source):
    debugger = source("loop: add A, #5\njump loop", "vm16", engine="native")
    debugger.step(2000)
    debugger.assign("code[1]", 7)
    debugger.step(2000)
    assert (debugger.evaluate("A"), debugger.views.instruction(0).text) == (12_000, "add A, #7")
    debugger.go_to(10)
    debugger.step(10)
    assert (debugger.evaluate("A"), debugger.views.instruction(0).text) == (50, "add A, #5")


def test_what_was_typed_is_replayed(source):
    debugger = source("VAR n\nREAD n\nWRITE n\nREAD n\nHALT", "vsm", input=None)
    assert debugger.resume().reason == "input"
    debugger.type("42\n")
    assert (debugger.wait().reason, debugger.steps, debugger.new_output()) == ("input", 2, b"42\n")
    debugger.go_to(0)
    assert (debugger.resume().reason, debugger.steps, debugger.new_output()) == ("input", 2, b"42\n")
    debugger.end_input()
    assert debugger.wait().fault == "no-input"


def test_a_motion_in_slices_heeds_new_points_and_interruptions(source):
    debugger = source("loop: inc A\njump loop", "vm16")
    debugger.start(debugger.motions.resume())
    assert debugger.advance(0) is None
    point = debugger.break_at("loop", "A == 9")
    assert debugger.wait().points == (point,)
    debugger.delete(point)
    debugger.start(debugger.motions.resume(backward=True))
    end = debugger.steps
    while debugger.steps == end:
        debugger.advance(0)
    debugger.interrupt()
    assert debugger.advance().reason == "paused"
    assert debugger.evaluate("A") == (debugger.steps + 1) // 2 % 65536


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize(("name", "machine"), PROGRAMS)
def test_the_profile_counts_the_steps_so_far(example, name, machine, live):
    debugger = example(name, machine, live_profile=live)
    rows = record(debugger.program)
    debugger.go_to(len(rows) - 1)
    for steps in (len(rows) // 2, len(rows) - 1):
        debugger.go_to(steps)
        profile = debugger.profile()
        counted = {position: cost.steps for position, cost in profile.by_position().items()}
        assert counted == Counter(row.position for row in rows[:steps])
        assert (debugger.steps, profile.total.ticks) == (steps, debugger.vm.ticks or 0)


@pytest.mark.parametrize("machine", ["vam", "avm", "vm16", "fml"])
def test_variables_of_a_compiled_program(example, machine):
    debugger = example("vsl/gcd.vsl", machine)
    debugger.break_at("10", "b == 21")
    debugger.resume()
    assert {each.name: each.value for each in debugger.views.variables()} == {"a": 147, "b": 21}
    assert [frame.name for frame in debugger.views.frames()][:4] == ["gcd", "gcd", "gcd", "main"]
    debugger.assign("a", -14)
    assert debugger.evaluate("a") == -14


def test_a_described_machine_needs_nothing_more():
    machine = str(Path(__file__).parents[2] / "examples/lmc/lmc.py")
    debugger = Debugger(isakit.assemble("LDA n\ntwice: ADD n\nOUT\nHLT\nn: DAT 21", machine))
    debugger.resume()
    assert (debugger.vm.output, debugger.last_write("accumulator").line.number) == (b"42\n", 2)


@pytest.mark.parametrize("condition", ["[n] == 100000", "[n] == 50 * 2000 && R9 == 0"])
def test_a_condition_on_memory(source, condition):
    text = "LDA n,R1\nloop: LDI 0(R1),R2\nLDA 1(R2),R2\nSTI R2,0(R1)\nBRA loop\nn: DW 0"
    debugger, needs_registers = source(text, "vam", engine="native"), "R9" in condition
    debugger.assign("[n]", 99_900 if needs_registers else 0)
    debugger.watch("n", condition)
    assert debugger.resume().message == "watchpoint 1, n: 99999 -> 100000"
    assert needs_registers or debugger.vm.native_steps > 0.99 * debugger.steps
    debugger.step(40)
    assert debugger.resume(backward=True).changes[0].old == debugger.evaluate("[n]") == 99_999


def test_an_edit_in_the_middle_of_a_search_backwards(source):
    debugger = source("loop: inc A\njump loop", "vm16")
    debugger.step(5000)
    debugger.start(debugger.motions.step_over(1000, backward=True))
    debugger.advance(0)
    debugger.assign("B", 1)
    assert debugger.wait().reason == "step"
    assert debugger.vm.inspector.furthest < 5000 and debugger.evaluate("B") == 0
