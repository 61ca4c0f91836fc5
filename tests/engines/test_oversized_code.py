"""Generated code that passes WebAssembly's limits costs speed, and nothing else."""

import pytest
from tiers import compiled_steps, tier

import isakit
from isakit.engines.native import compiler, sandbox, store

LOOP = "top: inc A\nbnze A, top\nhalt"
OVERSIZED = {
    "body": f"(func {'(drop (f64.const 0))' * 800_000})",
    "locals": f"(func (local{' i32' * 60_000}))",
}


def add_to_modules(monkeypatch, maker, text):
    monkeypatch.setattr(
        maker, "compile_module", lambda lengths, own: sandbox.compile_module(lengths, own + text)
    )


@pytest.mark.parametrize("what", OVERSIZED)
def test_the_baseline_goes_on_without_a_region(what, monkeypatch):
    add_to_modules(monkeypatch, compiler, OVERSIZED[what])
    with tier("compiled") as engine:
        vm = isakit.VM(isakit.assemble(LOOP, "vm16"), engine=engine)
        assert (vm.run().reason, vm.steps, compiled_steps(vm)) == ("halt", 131073, 0)


def test_python_goes_on_without_a_baseline(monkeypatch):
    add_to_modules(monkeypatch, store, OVERSIZED["locals"])
    monkeypatch.setattr(store, "ready_baseline", lambda key: None)
    monkeypatch.setattr(store, "saved_module", lambda key: None)
    warnings = []
    vm = isakit.VM(isakit.assemble(LOOP, "vm16"), on_warning=warnings.append)
    assert (vm.run().reason, vm.steps, vm.native_steps) == ("halt", 131073, 0)
    assert warnings == ["going on in Python: the native code would be larger than WebAssembly allows"]


def test_invalid_code_is_not_taken_for_oversized():
    with pytest.raises(sandbox.Refusal, match="type mismatch"):
        sandbox.compile_module([], "(func (result i32))")
