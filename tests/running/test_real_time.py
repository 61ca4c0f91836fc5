"""Slices under the real clock, with a clock and an engine whose pace the test sets."""

from itertools import pairwise
from types import SimpleNamespace

import pytest

import isakit
from isakit.running import timeline
from isakit.state.runtime import NOW, STEPS


@pytest.mark.parametrize("steps_a_millisecond", [2_000_000, 8_000_000, 40_000_000])
def test_the_clock_is_read_in_every_millisecond_and_seldom_twice(steps_a_millisecond, monkeypatch):
    vm = isakit.VM(isakit.assemble("#l\nJMP l", "fml"), engine="step", realtime=True)
    state, readings = vm._timeline.state, []

    def run(until):
        readings.append(state[NOW])
        state[STEPS] = until

    clock = SimpleNamespace(perf_counter=lambda: state[STEPS] / steps_a_millisecond / 1000)
    monkeypatch.setattr(timeline, "time", clock)
    monkeypatch.setattr(vm._timeline.runner, "run", run)
    vm.run(100 * steps_a_millisecond)
    assert {after - before for before, after in pairwise(readings)} == {0, 1}
    assert 100 < len(readings) < 150
