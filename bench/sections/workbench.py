"""FML animations, as Chromium paints them"""

from base64 import b64decode
from collections.abc import Callable
from contextlib import AbstractContextManager
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from bench.harness import ISAKIT, LIMIT, Bench
from bench.processes import Command, Failure, run
from bench.report import Cells, Claim, Figure, Table

ANIMATION = Path(__file__).parents[1] / "workloads" / "fml" / "animation.asm"
DEMOS = ("scaled_plasma", "1sprites")
WARM_UP_SECONDS, SECONDS, SETTLING_SECONDS = 2, 5, 1

# The page paints only a frame that differs from the last.
COUNT_PAINTS = """
    window.paints = 0;
    const paint = CanvasRenderingContext2D.prototype.putImageData;
    CanvasRenderingContext2D.prototype.putImageData = function (...image) {
        window.paints++;
        paint.apply(this, image);
    };
"""
READINGS = "() => [performance.now() / 1000, paints, +document.getElementById('timeline').value]"
PICTURE = "() => document.getElementById('screen').toDataURL().split(',')[1]"

Host = Callable[[Path], AbstractContextManager[str]]  # serves a file, and gives the page's address


class Play(NamedTuple):
    frames_a_second: float
    steps_a_second: float
    last_step: int
    png: bytes


def measure(bench: Bench, table: Table) -> None:
    table.row("full screen", watch, bench, ANIMATION, local)
    for name in DEMOS if bench.options.demos else ():
        table.row(name, watch, bench, bench.options.demos / f"{name}.asm", local)


def local(source: Path) -> AbstractContextManager[str]:
    from bench.browser import workbench

    return workbench(source)


def watch(bench: Bench, source: Path, host: Host) -> Cells:
    best = max((play(source, host) for _ in range(bench.options.runs)), key=lambda each: each.frames_a_second)
    expected = bench.folder / "screen.png"
    flags: list[str | int | Path] = ["--quiet", "--max-steps", best.last_step, "--screenshot", expected]
    run(Command([ISAKIT, "run", *flags, source], exit_codes=[LIMIT]))
    painted = Figure(best.frames_a_second)
    return {
        "frames a second": painted.at_least(30) if source == ANIMATION else painted,
        "steps a second": Figure(best.steps_a_second / 1e6, " M"),
        "last picture": Claim("as `isakit run` draws it", pixels(best.png) == pixels(expected.read_bytes())),
    }


def play(source: Path, host: Host) -> Play:
    from bench.browser import chromium

    with chromium() as browser, host(source) as address:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.add_init_script(COUNT_PAINTS)
        page.goto(address)
        page.locator("#status", has_text="Ready").wait_for()
        page.click("#run")
        page.wait_for_timeout(WARM_UP_SECONDS * 1000)
        before = page.evaluate(READINGS)
        page.wait_for_timeout(SECONDS * 1000)
        after = page.evaluate(READINGS)
        if (status := page.inner_text("#status")) != "Running":
            raise Failure(f"{source.name} is not running: {status} {page.inner_text('#detail')}")
        page.click("#run")
        page.locator("#status", has_text="Paused").wait_for()
        page.wait_for_timeout(SETTLING_SECONDS * 1000)
        last_step, picture = int(page.input_value("#timeline")), page.evaluate(PICTURE)
    seconds, frames, steps = (end - start for start, end in zip(before, after, strict=True))
    return Play(frames / seconds, steps / seconds, last_step, b64decode(picture))


def pixels(png: bytes) -> bytes:
    return Image.open(BytesIO(png)).convert("RGB").tobytes()
