"""The window on a memory whose regions lie far apart."""

import pytest

from isakit import Error, Program
from isakit.debug import Debugger
from isakit.web.window import Window

TEXT, DATA, END_OF_TEXT = 0x0040_0000, 0x1000_0000, 0x0080_0000
NOP = 0x13


def test_it_stays_within_a_region_and_pages_on_into_the_next():
    window = Window(Debugger(Program.from_words("rv32", [NOP], TEXT)))

    def addresses():
        return [cell["address"] for cell in window.describe({}, is_racing=False)["cells"]]

    window.turn(is_forward=False)
    assert addresses()[0] == TEXT
    window.show_words(True)
    window.move_to(END_OF_TEXT - 8)
    assert addresses() == [END_OF_TEXT - 8, END_OF_TEXT - 4]
    window.turn(is_forward=True)
    assert addresses()[0] == DATA
    window.turn(is_forward=False)
    assert addresses()[-1] == END_OF_TEXT - 4
    with pytest.raises(Error, match="no address"):
        window.move_to(0)
