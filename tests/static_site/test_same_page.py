"""The workbench's own tests, on the site: all that need no more than to open a program."""

import inspect

import pytest
from web import test_debugging, test_screen, test_seeing

pytestmark = pytest.mark.xdist_group("site")

NEEDS_A_NEW_TAB = "test_the_keyboard_alone_is_enough"


def opens_a_program(name, test):
    is_test = name.startswith("test_") and name != NEEDS_A_NEW_TAB
    return is_test and set(inspect.signature(test).parameters) - {"machine"} == {"opened"}


for module in (test_debugging, test_screen, test_seeing):
    globals().update(item for item in vars(module).items() if opens_a_program(*item))
