"""the static site in Chromium, from a host on this computer"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from bench.harness import Bench
from bench.processes import agree, run
from bench.report import Cells, Figure, Table, megabytes, ratio, seconds
from bench.sections.workbench import ANIMATION, watch
from bench.static_host import site_of
from bench.workloads import NAMED, Workload

if TYPE_CHECKING:
    from playwright.sync_api import BrowserContext, Page

FIRST_PROGRAM = Path(__file__).parents[2] / "examples" / "vam" / "primes.vas"
LONG_RUNS = (
    "vam-arithmetic",
    "avm-memory",
    "vm16-arithmetic",
    "vsm-arithmetic",
    "fml-arithmetic",
    "vam-large",
)
STEPS = 10**9
PATIENCE_MILLISECONDS = 120_000
# Clicks Run, and gives the seconds until the program has halted.
TIME_A_RUN = """() => new Promise((resolve, reject) => {
    const [status, started] = [document.getElementById("status"), performance.now()];
    const look = () => status.textContent === "Halted" && resolve((performance.now() - started) / 1000);
    new MutationObserver(look).observe(status, { childList: true, characterData: true, subtree: true });
    document.getElementById("run").click();
    setTimeout(() => reject(new Error(`still ${status.textContent}`)), 120_000);
})"""
# The page says when, since asking it would load Playwright's own scripts, which takes a third of a second.
ANNOUNCE_EDITOR = """
    const stages = [["editor", () => document.querySelector("#editor [contenteditable=true]")]];
    stages.push(["typed", () => document.querySelector(".cm-line").textContent.includes(remark)]);
    new MutationObserver(() => {
        if (!stages[0]?.[1]()) return;
        document.querySelector(".cm-content").focus();
        console.log(stages.shift()[0]);
    }).observe(document, { childList: true, characterData: true, subtree: true });
"""


class Visit(NamedTuple):
    """Seconds from asking for the page."""

    typed: float
    halted: float


def measure(bench: Bench, table: Table) -> None:
    table.row("start", starts, bench)
    for name in LONG_RUNS:
        table.row(name, long_run, bench, NAMED[name])
    table.row("full screen", watch, bench, ANIMATION, address_of)


@contextmanager
def address_of(source: Path) -> Iterator[str]:
    with site_of(source) as host:
        yield host.address


def starts(bench: Bench) -> Cells:
    from bench.browser import chromium

    firsts, laters, sent = [], [], 0
    with chromium() as browser, site_of(FIRST_PROGRAM) as host:
        for _ in range(bench.options.runs):
            host.sent.clear()
            with browser.new_context() as profile:
                firsts.append(visit(profile, host.address, "typed first"))
                sent = max(sent, sum(host.sent))
                laters.append(visit(profile, host.address, "typed later"))
    return {
        "first visit loads": megabytes(sent / 1e6).at_most(20),
        "takes typing": Figure(min(each.typed for each in firsts), " s").at_most(1),
        "first run": seconds(min(each.halted for each in firsts)),
        "first run, cached": Figure(min(each.halted for each in laters), " s").at_most(4),
    }


def new_page(profile: BrowserContext) -> Page:
    page = profile.new_page()
    page.set_default_timeout(PATIENCE_MILLISECONDS)
    return page


def visit(profile: BrowserContext, address: str, remark: str) -> Visit:
    """The remark must be new, since the page brings back what an earlier visit typed."""
    with new_page(profile) as page:
        page.add_init_script(f"const remark = {remark!r};{ANNOUNCE_EDITOR}")
        started = time.perf_counter()
        with page.expect_console_message(lambda message: message.text == "editor"):
            page.goto(address, wait_until="commit")
        with page.expect_console_message(lambda message: message.text == "typed"):
            page.keyboard.insert_text(f"\\ {remark}\n")
        typed = time.perf_counter() - started
        page.evaluate(TIME_A_RUN)
        return Visit(typed, time.perf_counter() - started)


def long_run(bench: Bench, workload: Workload) -> Cells:
    """Both compile the program. The command is timed from its start, and the page from Run."""
    from bench.browser import chromium

    usual = run(bench.isakit(workload.machine, bench.source(workload, workload.size)))
    source = bench.source(workload, bench.scaled(workload.size * STEPS / usual.steps))
    command = bench.race(command=bench.isakit(workload.machine, source))["command"]
    times = []
    with chromium() as browser, address_of(source) as address, browser.new_context() as profile:
        # The first visit builds the machine's interpreter, which the command has in its cache.
        for _ in range(1 + bench.options.runs):
            with new_page(profile) as page:
                page.goto(address)
                page.locator("#status", has_text="Ready").wait_for()
                times.append(page.evaluate(TIME_A_RUN))
                agree("the page's and the command's steps", int(page.input_value("#timeline")), command.steps)
                output = page.locator("#output .output").all_text_contents()
                agree("the page's and the command's output", "".join(output), command.output.decode())
    return {
        "steps": Figure(command.steps / 1e6, " M"),
        "command": seconds(command.seconds),
        "page": seconds(min(times)),
        "time over the command's": ratio(min(times), command.seconds).at_most(3),
    }
