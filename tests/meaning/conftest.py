import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def shell(tmp_path):
    """Runs a line of installed commands in an empty folder."""

    def run(line, given=b""):
        path = f"PATH={Path(sys.executable).parent}:$PATH; "
        done = subprocess.run(path + line, shell=True, cwd=tmp_path, input=given, capture_output=True)
        return done.returncode, done.stdout.decode(errors="replace"), done.stderr.decode()

    return run
