"""Both servers in real Neovim, from the printed configuration. `make test-editors` installs and runs this."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from bench.harness import ISAKIT

ROOT = Path(__file__).parents[2]
TOOLS = ROOT / "build" / "editors"


@pytest.mark.parametrize(
    ("example", "comment"),
    [
        ("vam/primes.vas", "\\"),
        ("avm/collatz.avm", "\\"),
        ("vm16/primes.asm", ";"),
        ("fml/hello.asm", "\\"),
        ("vsm/reverse.vsa", ";"),
        ("vsm/gcd.vsml", ";"),
        ("vsl/gcd.vsl", "//"),
        ("lmc/reverse.lmc", ";"),
    ],
)
def test_a_session(tmp_path, example, comment):
    file = Path(shutil.copy(ROOT / "examples" / example, tmp_path))
    plugin = tmp_path / "config" / "nvim" / "plugin" / "isakit.lua"
    plugin.parent.mkdir(parents=True)
    plugin.write_bytes(
        subprocess.check_output([ISAKIT, "editor", "neovim", "-m", "examples/lmc/lmc.py"], cwd=ROOT)
    )
    folders = {
        f"XDG_{kind}_HOME": str(tmp_path / kind.lower()) for kind in ("CONFIG", "DATA", "STATE", "CACHE")
    }
    neovim = TOOLS / "nvim" / "bin" / "nvim"
    script = Path(__file__).with_name("neovim_session.lua")
    ran = subprocess.run(
        [neovim, "--headless", "--cmd", f"set runtimepath+={TOOLS / 'nvim-dap'}", file, "-S", script],
        env=os.environ | folders,
        cwd=tmp_path,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert ran.returncode == 0, ran.stderr
    seen = json.loads(ran.stdout)
    assert (seen["comment"], seen["problems"]) == (f"{comment} %s", [1])
    assert re.search("[Aa]t (0x|address)", seen["hover"])
    entry, stepped, back = seen["lines"]
    assert entry == back != stepped
