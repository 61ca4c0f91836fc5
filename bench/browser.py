"""A workbench's server and the system's Chromium, for the benchmark and the tests."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile

from playwright.sync_api import Browser, sync_playwright

from bench.harness import ISAKIT
from bench.processes import Failure

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")


@contextmanager
def chromium() -> Iterator[Browser]:
    path = next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
    if path is None:
        raise Failure("Chromium is not on PATH: scripts/install_chromium.sh installs it")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        with browser:
            yield browser


@contextmanager
def workbench(*arguments: str | Path, port: int = 0) -> Iterator[str]:
    """Run `isakit web`, and give the address that it prints. A traceback from it is a failure."""
    command: list[str | Path] = [ISAKIT, "web", "--no-open", "--port", str(port), *arguments]
    with (
        TemporaryFile("w+") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True) as server,
    ):
        assert server.stdout
        try:
            if address := server.stdout.readline().strip():
                yield address
        finally:
            server.terminate()
        server.wait()
        errors.seek(0)
        if "Traceback" in (said := errors.read()) or not address:
            raise Failure(f"`isakit web` failed:\n{said}")
