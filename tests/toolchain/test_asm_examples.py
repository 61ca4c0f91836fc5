import pytest

import isakit
from isakit.machines.fml.font import font_cells

PRIMES = "".join(f"{n} " for n in range(2, 200) if all(n % divisor for divisor in range(2, n)))
MOVES = ["1AC", "2AB", "1CB", "3AC", "1BA", "2BC", "1AC"]


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("vm16/primes.asm", f"Primes below 200:\n{PRIMES}\n"),
        ("vm16/hanoi.asm", "".join("disk {} from {} to {}\n".format(*move) for move in MOVES)),
        ("fml/collatz.asm", "longest start: 97\nsteps to 1: 118\n"),
    ],
)
def test_examples(examples, sample, expected):
    vm = isakit.VM(isakit.load(examples / sample))
    assert (vm.run(max_steps=1_000_000).reason, vm.output.decode()) == ("halt", expected)


def test_every_character_of_the_font_has_its_own_glyph():
    cells = font_cells()
    glyphs = {tuple(cells[start : start + 42]) for start in range(0, len(cells), 42)}
    assert (len(cells), len(glyphs), set(cells)) == (94 * 42, 94, {0, 0xFFF})
