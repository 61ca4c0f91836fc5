"""The CHIP-8 example: its arithmetic, sprites, keys and timers."""

from io import BytesIO
from itertools import product
from pathlib import Path

import pytest
from PIL import Image
from tiers import tier

import isakit
from isakit.assembler.disassembler import disassemble
from isakit.assembler.formats import image_format
from isakit.registry import find_machine

EXAMPLE = Path(__file__).parents[2] / "examples" / "chip8"
CHIP8 = find_machine(str(EXAMPLE / "chip8.py"))
each_tier = pytest.mark.parametrize("name", ["step", "baseline", "compiled"])
RESULTS = {
    "OR": lambda x, y: (x | y, 0),
    "AND": lambda x, y: (x & y, 0),
    "XOR": lambda x, y: (x ^ y, 0),
    "ADD": lambda x, y: (x + y, x + y > 255),
    "SUB": lambda x, y: (x - y, x >= y),
    "SUBN": lambda x, y: (y - x, y >= x),
    "SHR": lambda x, y: (y >> 1, y & 1),
    "SHL": lambda x, y: (y << 1, y >> 7),
}


def started(text, engine="step", data="", **options):
    return isakit.VM(isakit.assemble(f"{text}\nend: JP end\n{data}", CHIP8), engine=engine, **options)


def lit(vm):
    picture = Image.open(BytesIO(vm.screenshot()))
    return {(x, y) for x, y in product(range(64), range(32)) if picture.getpixel((10 * x, 10 * y))[1] > 128}


@pytest.mark.parametrize("name", ["step", "baseline"])
def test_arithmetic_and_its_flag(name):
    cases = list(product(RESULTS, (0, 1, 0x80, 0xFF), (0, 0x81, 0xFF)))
    lines = [f"LD V0, {x}\nLD V1, {y}\n{each} V0, V1\nLD V1, VF\nLD [I], V1" for each, x, y in cases]
    with tier(name) as engine:
        vm = started("\n".join(["LD I, #E00", *lines, "LD VF, 3\nADD VF, VF"]), engine)
        assert vm.run(1000).reason == "halt"
    expected = [number & 0xFF for each, x, y in cases for number in RESULTS[each](x, y)]
    assert (vm.memory[0xE00 : 0xE00 + len(expected)], vm.registers["VF"]) == (expected, 0)


def test_digits_and_loading_registers():
    vm = started("LD V5, 208\nLD I, #400\nLD B, V5\nLD V2, [I]")
    vm.run(100)
    assert [vm.registers[name] for name in ("V0", "V1", "V2", "V3", "I")] == [2, 0, 8, 0, 0x403]


def test_a_sprite_starts_within_the_screen_is_cut_off_and_collides():
    text = "LD I, box\nLD V0, 126\nLD V1, 62\nDRW V0, V1, 3\nLD V2, VF\nDRW V0, V1, 1"
    vm = started(text, data="box: DB #F0, #A0, #F0", history=True)
    vm.run(100)
    assert (lit(vm), vm.registers["V2"], vm.registers["VF"]) == ({(62, 31)}, 0, 1)
    vm.go_to(4)
    assert lit(vm) == {(62, 30), (63, 30), (62, 31)}


def test_the_delay_timer_counts_sixty_times_a_second():
    vm = started("LD V0, 60\nLD DT, V0\nwait: LD V0, DT\nSE V0, 0\nJP wait")
    assert (vm.run(500).reason, vm.registers["DT"]) == ("limit", 30)
    assert (vm.run(510).reason, vm.registers["DT"]) == ("halt", 0)


def test_a_key_counts_once_it_is_released():
    vm = started("LD V0, K\nLD V1, 4\nSKP V1\nLD V2, 1")
    for key, is_down in (("q", True), ("V", True)):
        vm.key(key, is_down)
        assert vm.run(20).reason == "limit"
    vm.key("v", False)
    assert (vm.run(20).reason, vm.registers["V0"], vm.registers["V2"]) == ("halt", 15, 0)


@each_tier
def test_the_game(name):
    with tier(name) as engine:
        vm = isakit.VM(isakit.load(EXAMPLE / "paddle.c8", CHIP8), engine=engine)
        assert vm.run(100_000).reason == "halt"
    assert (vm.registers["V5"], vm.registers["V1"]) == (1, 30)
    assert lit(vm) >= {(x, 31) for x in range(28, 36)} | {(vm.registers["V0"], 30), (2, 0)}


def test_a_rom_and_its_disassembly():
    program = isakit.load(EXAMPLE / "paddle.c8", CHIP8)
    rom = image_format(CHIP8, ".ch8").write(program)
    assert rom.startswith(bytes.fromhex("6009 6107"))
    loaded = isakit.assemble(rom, CHIP8, path="paddle.ch8")
    assert (loaded.entry, isakit.assemble(disassemble(loaded), CHIP8).image) == (0x200, list(rom))
