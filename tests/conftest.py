"""The tests, and the processes that they start, keep their machine code away from the user's cache."""

import os
import shutil
import tempfile


def pytest_configure(config):
    if not hasattr(config, "workerinput"):  # xdist's workers inherit the folder.
        os.environ["ISAKIT_CACHE"] = folder = tempfile.mkdtemp(prefix="isakit-cache-")
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))
