"""The tutorial's ways to install isakit. `make test-install` installs uv and pipx, and runs this."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
WAYS = re.findall(r"```shell\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)


@pytest.mark.parametrize("installer", ["uv", "pipx"])
def test_a_new_terminal_runs_isakit(installer, tmp_path):
    [commands] = [way for way in WAYS if way.startswith(installer)]
    subprocess.run(["git", "clone", "--quiet", ROOT, tmp_path / "isakit"], check=True)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / installer).symlink_to(Path(sys.executable).with_name(installer))
    bash = shutil.which("bash")
    kept = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    environment = kept | {"HOME": str(tmp_path), "SHELL": bash, "PATH": f"{tmp_path}/bin:{os.defpath}"}
    environment["UV_PYTHON"] = sys.executable
    subprocess.run([bash, "-ec", commands], cwd=tmp_path / "isakit", env=environment, check=True)

    run = "isakit run --quiet --engine native isakit/examples/vsm/gcd.vsml"
    done = subprocess.run([bash, "-ic", run], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout == "21\n", done.stderr
