from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from bench.browser import chromium, workbench
from web.pages import Workbench

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    """The shared server's folder. `secret.asm` lies beside it, out of bounds."""
    folder = tmp_path_factory.mktemp("web") / "work"
    folder.mkdir()
    (folder.parent / "secret.asm").write_text("classified words\n")
    return folder


@pytest.fixture(scope="package")
def address(folder):
    with workbench(folder) as address:
        yield address


@contextmanager
def fresh_page(browser):
    """An error in a script, or a request to anywhere else, is a failure."""
    with browser.new_context(viewport={"width": 1366, "height": 650}) as context:
        page, errors, requests = context.new_page(), [], []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        yield page
    assert errors == []
    assert all(url.removeprefix("blob:").startswith("http://127.0.0.1:") for url in requests)


@pytest.fixture
def page(browser):
    """In a profile of its own."""
    with fresh_page(browser) as page:
        yield page


@pytest.fixture(scope="package")
def shared_ui(browser, address):
    """Loading the page costs more than most tests do."""
    with fresh_page(browser) as page:
        yield Workbench(page, address)


@pytest.fixture
def opened(shared_ui):
    """Uploads a file. A test that needs no more than this runs on the static site too."""

    def open_file(name, content):
        shared_ui.upload(name, content)
        return shared_ui

    yield open_file
    shared_ui.tidy()
