import re

from playwright.sync_api import expect

PIXELS = """
    MOV 0xF80 $0xF00000
    MOV 0x700F $0xF4AFFF
    MOV -1 $0xF00001
    MOV 1 $0xF4B001
    HLT
"""
# A key's character becomes the first pixel, and whether it is down the second.
KEYS = """
    MOV on_key $0xF4C001
#loop
    MUL $0xF4BF72 0xFFF
    MOV s $0xF00001
    MOV 1 $0xF4B001
    JMP loop
#on_key
    MOV $0xF4BF71 $0xF00000
    RET
"""
BLACK, WHITE = (0, 0, 0), (255, 255, 255)


def test_pixels(opened):
    ui = opened("pixels.asm", PIXELS)
    ui.run()
    ui.is_in("Halted")
    ui.shows_pixel(0, 0, (255, 136, 0))
    ui.shows_pixel(639, 479, (0, 0, 255))
    ui.shows_pixel(1, 0, BLACK)
    ui.page.get_by_label("Timeline").fill("1")
    ui.shows_pixel(639, 479, BLACK)


def test_a_key_press_interrupts(opened):
    ui = opened("keys.asm", KEYS)
    ui.run()
    ui.moves_on_from(10)
    ui.page.keyboard.down("k")
    ui.shows_pixel(0, 0, (0, 0x66, 0xBB))
    ui.shows_pixel(1, 0, WHITE)
    ui.page.keyboard.up("k")
    ui.shows_pixel(1, 0, BLACK)


def test_the_manuals_four_keys(opened):
    ui = opened("hotkeys.asm", KEYS)
    keyboard, overlay = ui.page.keyboard, ui.page.locator("#overlay")
    ui.is_in("Ready")
    keyboard.press("Control+Alt+s")
    ui.moves_on_from(10)

    keyboard.down("Control")
    keyboard.down("Alt")
    keyboard.down("d")
    expect(overlay).to_be_visible()
    expect(overlay).to_contain_text(re.compile(r"X=0 +Y=0 +PC=\d+"))
    keyboard.up("d")
    expect(overlay).to_be_hidden()

    keyboard.down("q")
    ui.is_in("Held")
    held_at = ui.steps
    ui.page.wait_for_timeout(500)
    assert ui.steps == held_at
    keyboard.up("q")
    ui.moves_on_from(held_at)
    ui.shows_pixel(0, 0, BLACK)  # None of those keys reached the program.

    keyboard.press("a")
    keyboard.up("Alt")
    keyboard.up("Control")
    ui.is_in("Ready")
    ui.is_at_step(0)


def test_snake_runs_by_the_timer_and_is_steered_by_the_keys(shared_ui):
    green, ui, page = (0x33, 0xBB, 0x77), shared_ui, shared_ui.page
    ui.open("fml/snake.asm", menu="Examples")
    ui.run()
    ui.shows_pixel(130, 250, green)
    ui.shows_pixel(570, 14, (0xEE, 0xEE, 0xFF))  # The score is the last thing drawn.
    page.keyboard.press("ArrowDown")
    ui.shows_pixel(210, 450, green)  # It has gone down to the wall.
    ui.tidy()
