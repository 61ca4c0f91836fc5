"""Native code in a process that has threads, finalisers or limits. Each case needs a process of its own."""

import subprocess
import sys

import pytest

LOOP = 'isakit.assemble("l: inc A\\n dbnz B, l\\n halt", "vm16")'


def output_of(script):
    done = subprocess.run([sys.executable, "-c", f"import isakit\n{script}"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_threads_go_native_together():
    script = f"""
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
import isakit.engines.native.engine
program, together = {LOOP}, Barrier(8)
def run(engine):
    together.wait()
    vm = isakit.VM(program, engine=engine)
    return vm.run().reason, vm.steps, vm.registers["A"]
print(set(ThreadPoolExecutor(8).map(run, ["native"] * 8 + ["auto", "step"] * 4)))
"""
    assert output_of(script) == "{('halt', 131073, 0)}\n"


def test_a_finaliser_may_read_a_vm_that_is_garbage_too():
    script = f"""
import gc
class Board:
    def __del__(self):
        print(self.vm.steps)
vm = isakit.VM({LOOP}, engine="native")
board = Board()
board.vm, board.itself = vm, board
vm.run()
del vm, board
gc.collect()
"""
    assert output_of(script) == "131073\n"


@pytest.mark.skipif(sys.platform != "linux", reason="prctl is Linux's")
def test_auto_goes_on_in_python_where_executable_memory_is_denied():
    script = f"""
import ctypes
PR_SET_MDWE = 65
if ctypes.CDLL(None).prctl(PR_SET_MDWE, 1, 0, 0, 0):
    raise SystemExit(print("unsupported"))
vm = isakit.VM({LOOP}, on_warning=print)
print(vm.run().reason, vm.steps, vm.native_steps)
"""
    output = output_of(script)
    if output == "unsupported\n":
        pytest.skip("this kernel cannot deny executable memory")
    warning, result = output.splitlines()
    assert warning.startswith("going on in Python: this process may not run native code")
    assert result == "halt 131073 0"
