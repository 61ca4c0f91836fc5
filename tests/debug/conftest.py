from pathlib import Path

import pytest

import isakit
from isakit.debug import Debugger

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def examples():
    return EXAMPLES


@pytest.fixture
def example():
    """Opens an example in a debugger."""
    return lambda name, machine=None, **options: Debugger(isakit.load(EXAMPLES / name, machine), **options)


@pytest.fixture
def source():
    """Opens a source text in a debugger."""
    return lambda text, machine, **options: Debugger(isakit.assemble(text, machine), **options)
