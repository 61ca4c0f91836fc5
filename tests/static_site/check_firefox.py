"""The main path in Firefox, on both hosts. `make test-firefox` runs it."""

import shutil
from contextlib import suppress
from pathlib import Path

import pytest
from marionette_driver import By, Wait
from marionette_driver.errors import TimeoutException
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

import isakit
from bench.browser import workbench
from bench.static_host import site_of
from bench.workloads import NAMED
from static_site.links import shared_in

ASSIGNMENT = Path(__file__).parents[2] / "examples/assignment"
PATIENCE_SECONDS = 120
NEWS = ("#status", "#offline-text", "#toast", "#problems")


class Firefox:
    def __init__(self, marionette):
        self.marionette = marionette
        self.visit = marionette.navigate

    def find(self, selector):
        return Wait(self.marionette, PATIENCE_SECONDS).until(
            lambda _: self.marionette.find_elements(By.CSS_SELECTOR, selector), message=selector
        )[0]

    def text_of(self, selector):
        return self.marionette.execute_script(
            f"return document.querySelector({selector!r})?.textContent ?? ''"
        )

    def shows(self, selector, text):
        with suppress(TimeoutException):
            Wait(self.marionette, PATIENCE_SECONDS, 0.3).until(lambda _: text in self.text_of(selector))
        assert text in self.text_of(selector), [self.text_of(each) for each in NEWS]

    def type(self, keys):
        self.marionette.actions.sequence("key", "keyboard").send_keys(keys).perform()

    def click(self, selector):
        self.find(selector).click()


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    binary = shutil.which("firefox-esr") or shutil.which("firefox")
    log = tmp_path_factory.mktemp("firefox") / "log"
    marionette = Marionette(
        "127.0.0.1",
        port=0,
        bin=binary,
        app="fxdesktop",
        headless=True,
        gecko_log=str(log),
        startup_timeout=120,
    )
    marionette.start_session()
    marionette.set_window_rect(width=1366, height=800)
    yield Firefox(marionette)
    marionette.quit()
    marionette.cleanup()


def edit_check_debug_and_save(firefox):
    firefox.shows(".cm-content", "Wrong on purpose")
    firefox.click(".cm-line")
    firefox.type(Keys.HOME + "oops ")
    firefox.shows(".cm-content", "oops ; Wrong")
    firefox.shows("#problems", "oops")
    firefox.type(Keys.HOME + "; ")
    firefox.shows("#status", "Ready")
    firefox.click("#save")
    firefox.shows("#toast", "Saved wrong.vsa")

    firefox.click("#check")
    firefox.shows("#score", "3 of 3 cases pass")
    firefox.click("[aria-label='Debug largest in the middle']")
    firefox.click("#run")
    firefox.shows("#output", "12")
    firefox.shows("#status", "Halted")
    firefox.click("#back")
    firefox.shows(".current-line", "HALT")


def run_natively(firefox, folder):
    path = folder / "long.vsa"
    path.write_text(NAMED["vsm-memory"].source(5000))
    vm = isakit.VM(isakit.load(path, "vsm:manual"))  # the spec's
    vm.run()
    firefox.marionette.execute_script("document.getElementById('upload-input').hidden = false")
    firefox.find("#upload-input").send_keys(str(path))
    firefox.shows("#files", "long.vsa")
    firefox.shows("#status", "Ready")
    firefox.click("#run")
    firefox.shows("#steps", f"step {vm.steps:,}")
    firefox.shows("#output", vm.output.decode())


def test_the_site(firefox, tmp_path):
    with site_of(ASSIGNMENT / "wrong.vsa", "--spec", ASSIGNMENT / "spec.toml") as host:
        firefox.visit(host.address)
        edit_check_debug_and_save(firefox)
        firefox.click("#share")
        firefox.find("#link[open]")
        link = firefox.find("#link-text").get_property("value")

        host.is_up = False
        firefox.visit("about:blank")
        firefox.visit(link)
        firefox.shows("#steps", f"step {shared_in(link)['step']}")
        firefox.shows(".current-line", "HALT")
        firefox.shows(".cm-content", "; oops")
        run_natively(firefox, tmp_path)


def test_the_local_page(firefox, tmp_path):
    (folder := tmp_path / "work").mkdir()
    with workbench(
        shutil.copy(ASSIGNMENT / "wrong.vsa", folder), "--spec", ASSIGNMENT / "spec.toml"
    ) as address:
        firefox.visit(address)
        edit_check_debug_and_save(firefox)
        run_natively(firefox, tmp_path)
    assert "; oops" in (folder / "wrong.vsa").read_text()
