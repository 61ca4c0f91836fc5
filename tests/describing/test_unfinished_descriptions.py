"""A description that has not run to its end is never taken for the whole."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from isakit.registry import find_machine

LMC = (Path(__file__).parents[2] / "examples/lmc/lmc.py").read_text()


def description(folder, midway):
    """Until `midway` is past, its last machine is the one that it imports."""
    path = folder / "own.py"
    path.write_text(f"from isakit.machines.vsm import ORIGINAL\n{midway}\n{LMC}")
    return str(path)


def test_threads_get_the_same_machine(tmp_path):
    path = description(tmp_path, "import time; time.sleep(0.2)")
    with ThreadPoolExecutor() as threads:
        machines = set(threads.map(find_machine, [path] * 4))
    assert [machine.name for machine in machines] == ["lmc"]


def test_it_is_run_again_after_ctrl_c(tmp_path):
    pressed = tmp_path / "pressed"
    path = description(tmp_path, f"import os\nif os.path.exists({str(pressed)!r}): raise KeyboardInterrupt")
    pressed.touch()
    with pytest.raises(KeyboardInterrupt):
        find_machine(path)
    pressed.unlink()
    assert find_machine(path).name == "lmc"


def test_its_module_may_gain_a_name_while_it_is_searched(tmp_path):
    """A package does whenever another thread imports a part of it."""
    grows = (
        "class Grows:\n __class__ = property(lambda self: globals().setdefault('late', Grows))\ng = Grows()"
    )
    assert find_machine(description(tmp_path, grows)).name == "lmc"
