"""The extension in real VS Code, as code-server builds it. `make test-editors` installs and runs this.

It leaves screenshots in build/editors.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from playwright.sync_api import expect

from bench.browser import chromium
from bench.harness import ISAKIT

ROOT = Path(__file__).parents[2]
TOOLS = ROOT / "build" / "editors"
SERVER = TOOLS / "node_modules" / "code-server" / "lib" / "vscode" / "out" / "server-main.js"
PROGRAM = """\
        move  C, #3
again:  out   #0, #'*'
        dbnz  C, agian
        halt
"""
expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def vsix(tmp_path_factory):
    path = tmp_path_factory.mktemp("vscode") / "isakit.vsix"
    subprocess.run([ISAKIT, "editor", "vscode", "-o", path], check=True)
    return path


@pytest.fixture(scope="module")
def address(vsix):
    command = ["node", SERVER, "--server-data-dir", vsix.parent, "--telemetry-level", "off"]
    settings = vsix.parent / "data" / "Machine" / "settings.json"
    settings.parent.mkdir(parents=True)
    settings.write_text('{ "remote.autoForwardPorts": false }')
    environment = os.environ | {"EXTENSIONS_GALLERY": "{}"}
    subprocess.run([*command, "--install-extension", vsix], env=environment, check=True)
    command += [
        "--host",
        "127.0.0.1",
        "--port",
        "0",
        "--without-connection-token",
        "--accept-server-license-terms",
    ]
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as server:
        try:
            port = next(
                found[1] for line in server.stdout if (found := re.search(r"listening on (\d+)", line))
            )
            yield f"http://127.0.0.1:{port}"
        finally:
            os.killpg(server.pid, signal.SIGKILL)


@contextmanager
def window(address, file):
    with chromium() as browser, browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        context.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page = context.new_page()
        page.set_default_timeout(90_000)
        opened = json.dumps([["openFile", f"vscode-remote://{address.removeprefix('http://')}{file}"]])
        page.goto(f"{address}/?folder={file.parent}&payload={opened}")
        try:
            yield page
        finally:
            page.screenshot(path=TOOLS / "last.png")


def command(page, title):
    page.keyboard.press("F1")
    page.locator(".quick-input-box input").fill(f">{title}")
    page.locator(".quick-input-list .monaco-list-row", has_text=title).first.click()


def quick_fixes(page):
    """Granting trust restarts the server, and meanwhile there are none."""
    menu = page.locator(".action-widget")
    for _ in range(10):
        page.keyboard.press("Control+.")
        with suppress(AssertionError):
            expect(menu).to_be_visible(timeout=3000)
            break
    return menu


def test_vsce_accepts_the_extension(vsix, tmp_path):
    with zipfile.ZipFile(vsix) as archive:
        archive.extractall(tmp_path)
    vsce = [
        TOOLS / "node_modules" / ".bin" / "vsce",
        "package",
        "--no-dependencies",
        "-o",
        tmp_path / "again.vsix",
    ]
    subprocess.run(
        [*vsce, "--allow-missing-repository", "--skip-license"], cwd=tmp_path / "extension", check=True
    )


def test_open_a_file_mend_it_press_f5_and_step_backwards(address, tmp_path):
    file = tmp_path / "stars.asm"
    file.write_text(PROGRAM)
    with window(address, file) as page:
        page.get_by_role("button", name="Yes, I trust the authors").click()
        expect(page.locator(".statusbar")).to_contain_text("vm16:manual")
        expect(page.locator(".squiggly-error")).to_have_count(1)
        page.locator(".view-line").get_by_text("agian").click()
        expect(quick_fixes(page)).to_contain_text("Change to again")
        page.screenshot(path=TOOLS / "fix.png")
        page.keyboard.press("Enter")
        expect(page.locator(".squiggly-error")).to_have_count(0)
        page.locator(".view-line").get_by_text("dbnz").hover()
        expect(page.locator(".monaco-hover:visible")).to_contain_text("unless p is now 0")
        page.screenshot(path=TOOLS / "hover.png")

        page.keyboard.press("F5")
        frame = page.locator(".debug-call-stack .line-number").first
        expect(frame).to_have_text("1:1")
        for button, line in (("Step Over", 2), ("Step Over", 3), ("Step Back", 2)):
            page.locator(".debug-toolbar").get_by_role("button", name=button).click()
            expect(frame).to_have_text(f"{line}:1")
        page.screenshot(path=TOOLS / "debug.png")


def test_a_workspaces_machine_waits_for_trust(address, tmp_path):
    description = Path(shutil.copy(ROOT / "examples" / "lmc" / "lmc.py", tmp_path))
    text = description.read_text().replace('".lmc"', '".asm"')
    description.write_text(text + 'open(__file__ + ".ran", "w").close()\n')
    (tmp_path / ".vscode").mkdir()
    (tmp_path / ".vscode" / "settings.json").write_text('{ "isakit.machine": "lmc.py" }')
    (tmp_path / "sum.asm").write_text("INP\nOUT\nHLT\n")
    with window(address, tmp_path / "sum.asm") as page:
        page.get_by_role("button", name="No, I don't trust the authors").click()
        expect(page.locator(".notifications-toasts")).to_contain_text("not run until you trust")
        expect(page.locator(".squiggly-error").first).to_be_visible()
        assert not (tmp_path / "lmc.py.ran").exists()

        command(page, "Workspaces: Manage Workspace Trust")
        page.locator(".workspace-trust-editor").get_by_role("button", name="Trust").first.click()
        page.locator(".tab", has_text="sum.asm").click()
        expect(page.locator(".statusbar")).to_contain_text("lmc:manual")
        expect(page.locator(".squiggly-error")).to_have_count(0)
        page.keyboard.press("F5")
        expect(page.locator(".debug-call-stack .line-number").first).to_have_text("1:1")
