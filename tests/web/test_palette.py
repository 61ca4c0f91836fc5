from pathlib import Path

from bench.browser import workbench
from web.pages import Workbench

CHIP8 = Path(__file__).parents[2] / "examples" / "chip8" / "chip8.py"
DARK, LIGHT = (0x10, 0x20, 0x18), (0x9C, 0xF0, 0xB0)
# It draws a dot in the column of each key that is released.
KEYS = """
        LD   I, dot
again:  LD   V0, K
        DRW  V0, V1, 1
        JP   again
dot:    DB   #80
"""


def test_a_small_screen_with_a_palette_is_enlarged_and_follows_each_key(page, tmp_path):
    (tmp_path / "keys.c8").write_text(KEYS)
    with workbench("-m", CHIP8, tmp_path / "keys.c8") as address:
        ui = Workbench(page, address)
        ui.is_in("Ready")
        ui.run()
        ui.moves_on_from(10)
        page.keyboard.down("q")
        page.keyboard.down("w")
        ui.moves_on_from(ui.steps + 10)
        page.keyboard.up("w")
        ui.shows_pixel(5, 0, LIGHT)
        ui.shows_pixel(4, 0, DARK)
        assert page.locator("#screen").bounding_box()["width"] > 400
