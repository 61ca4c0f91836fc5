import pytest
from playwright.sync_api import expect
from web.pages import Workbench

from bench.browser import chromium
from bench.static_host import static_host, write_site

expect.set_options(timeout=30_000)

PATH = "a course/week 1/"
FIRST_START_MILLISECONDS = 120_000


@pytest.fixture(scope="package")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def host(tmp_path_factory):
    with static_host(tmp_path_factory.mktemp("host")) as host:
        yield host


@pytest.fixture(scope="package")
def address(host):
    """Of a site with no files of its own."""
    write_site(host.root / PATH)
    return host.address + PATH.replace(" ", "%20")


@pytest.fixture(scope="package")
def first_tab(browser, address):
    """Each start of Python costs seconds, so the tests take turns in one tab."""
    with browser.new_context(viewport={"width": 1366, "height": 650}) as profile:
        ui = Workbench(profile.new_page(), address)
        ui.append("HALT\n")
        expect(ui.status).to_have_text("Ready", timeout=FIRST_START_MILLISECONDS)
        yield ui


@pytest.fixture
def profile(first_tab, host):
    """An error in a script or in Python, or a request to anywhere else, fails the test."""
    profile, errors, said, asked = first_tab.page.context, [], [], []
    listeners = {
        "weberror": lambda event: errors.append(event.error),
        "console": lambda message: said.append(message.text),
        "request": lambda request: asked.append(request.url.removeprefix("blob:")),
    }
    for event, listener in listeners.items():
        profile.on(event, listener)
    yield profile
    for event, listener in listeners.items():
        profile.remove_listener(event, listener)
    for page in profile.pages[1:]:
        page.close()
    assert errors == []
    assert not any("Traceback" in text for text in said), "\n".join(said)
    assert [url for url in asked if not url.startswith(host.address)] == []


@pytest.fixture
def opened(first_tab, profile):
    def open_file(name, content):
        first_tab.upload(name, content)
        return first_tab

    yield open_file
    first_tab.tidy()
