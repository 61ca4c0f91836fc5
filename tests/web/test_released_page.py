"""What the first release kept in the browser, and the requests that its page made."""

import json
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import urlopen

from playwright.sync_api import expect

from web.pages import Workbench

DRAFTS = Path(__file__).parents[1] / "promises/stored/drafts.json"


def test_its_drafts_open(page, address, folder):
    (folder / "kept.vas").write_text("NOP\n")
    drafts = json.loads(DRAFTS.read_text())
    page.goto(urlsplit(address)._replace(query="").geturl())
    for key, value in drafts.items():
        stored = [key.replace("{folder}", str(folder.resolve())), value]
        page.evaluate("([key, value]) => localStorage.setItem(key, value)", stored)

    ui = Workbench(page, address)
    expect(ui.source).to_contain_text("an untitled draft")
    ui.open("kept.vas")
    expect(ui.source).to_contain_text("an unsaved edit")
    ui.run()
    expect(ui.current_line).to_contain_text("HALT")  # Its breakpoint is kept too.
    ui.open("vam/hanoi.vas", "Examples")
    expect(ui.source).to_contain_text("Hanoi")
    ui.source.press("Control+End")
    expect(ui.source).to_contain_text("an edited example")


def test_its_routes_answer(address, folder):
    origin, _, token = address.partition("?token=")
    document = {"place": "folder", "name": "routes.vas", "text": "HALT\n", "machine": "", "version": ""}
    answers = {
        "start": {"folder", "file", "machines", "preferredMachine", "vsl"},
        "save": {"saved", "version", "name"},
        "files": {"folder", "examples"},
        "read": {"name", "text", "version"},
        "open": {"name", "text", "version"},
        "check": {"machine", "assembles", "problems"},
    }
    for route, keys in answers.items():
        with urlopen(f"{origin}{token}/{route}", json.dumps(document).encode()) as answer:
            assert keys <= json.load(answer).keys()
