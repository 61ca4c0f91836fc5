"""What the tests, and the processes that they start, inherit."""

import os
import shutil
import signal
import tempfile

import pytest

from isakit.engines.native import jobs


def pytest_configure(config):
    # A shell's background job ignores Ctrl-C, and the tests that send one would wait for ever.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Machine code stays away from the user's cache. xdist's workers inherit the folder.
    if not hasattr(config, "workerinput"):
        os.environ["ISAKIT_CACHE"] = folder = tempfile.mkdtemp(prefix="isakit-cache-")
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))


@pytest.fixture(autouse=True)
def idle_compiler():
    """A VM's background job outlives it, and nothing else is compiled meanwhile."""
    assert jobs.BUSY.acquire(timeout=60)
    jobs.BUSY.release()
