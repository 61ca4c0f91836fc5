"""Each tier as an engine, and the settings that keep a short run on it or bring the run there."""

from contextlib import contextmanager

import pytest

from isakit.engines.native import breakpoints, engine, jobs, scheduler, store, tables
from isakit.engines.step import engine as step_engine

EAGER = [
    *((scheduler, name, 1) for name in ("HOT", "WARM", "BAR", "PATIENCE")),
    (scheduler, "MANY_EXITS", 0.1),
    (scheduler, "SAMPLES", 20),
    (breakpoints, "PATIENCE", 3),
    (scheduler, "SHORTEST_GAP", 0),
    (scheduler, "LONGEST_GAP", 0),
    (scheduler, "GAP_A_RECORD", 0),
    (engine, "NATIVE_SLICE", 151),
    (store, "saved_units", lambda key: []),
    (store, "save_units", lambda key, units: None),
]
TIERS = {
    "step": ("step", [(step_engine, "COMPILER_PRICE", 0)]),
    "baseline": ("native", [(scheduler, "SHORTEST_GAP", 1 << 62), (breakpoints, "PATIENCE", 1)]),
    "compiled": ("native", [*EAGER, (jobs, "USES_THREADS", False)]),
    # For programs that end before they would be profiled.
    "compiled at once": (
        "native",
        [
            *EAGER,
            (jobs, "USES_THREADS", False),
            (scheduler.Scheduler, "_has_passed", lambda self, heat, times: times == 0),
        ],
    ),
    "compiled in the background": (
        "native",
        [*EAGER, (scheduler, "LONG_COLD", 0), (scheduler, "BURST", 50)],
    ),
}


@contextmanager
def tier(name):
    """Gives the name of the engine to ask for."""
    engine_name, settings = TIERS.get(name, (name, []))
    with pytest.MonkeyPatch.context() as patch:
        for setting in settings:
            patch.setattr(*setting)
        yield engine_name


def compiled_steps(vm):
    """Of the native steps, those that were not the baseline's."""
    native = vm._runner.native
    return native.control[tables.COMPILED_STEPS] if native else 0


def interpret(vm, steps):
    """For a VM on `step`, where a run of one step is never compiled."""
    end = vm.steps + steps
    while (stop := vm.step()).reason == "limit" and vm.steps < end:
        pass
    return stop
