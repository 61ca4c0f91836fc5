"""Pyodide, which is CPython for a browser."""

import base64
import hashlib
import io
import os
import shutil
import subprocess
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from isakit.errors import printable, refuse

VERSION = "314.0.8"
PACKAGE = f"pyodide@{VERSION}"
INTEGRITY = "sha512-74Wq1kXOC+CCEzAfxuRAO701nAcCMLjf8NrwvWpu8S41dVMXwXmLQ05dYB+F4e46AdnGo0oq7YHSVUpHsoarLQ=="
# By their names on the site, since many hosts do not know that .mjs is JavaScript.
FILES = {
    "pyodide.js": "pyodide.mjs",
    "pyodide.asm.js": "pyodide.asm.mjs",
    "pyodide.asm.wasm": "pyodide.asm.wasm",
    "pyodide-lock.json": "pyodide-lock.json",
    "python_stdlib.zip": "python_stdlib.zip",
}
NOTICE = """These files are Pyodide, unchanged. Its licence is the Mozilla Public License 2.0.
Its source is at https://github.com/pyodide/pyodide.
"""
WITHOUT_NPM = f"or unpack the package {PACKAGE} yourself, and name its folder with --pyodide"
NPM_LINES_SHOWN = 6


def from_folder(folder: str) -> dict[str, bytes]:
    """An unpacked package, or a release."""
    paths = {name: Path(folder, original) for name, original in FILES.items()}
    if not paths["pyodide.asm.js"].exists() and Path(folder, "pyodide.asm.js").exists():
        paths["pyodide.asm.js"] = Path(folder, "pyodide.asm.js")  # as in the releases before 314
    if not os.path.isdir(folder):
        raise refuse(f"there is no folder `{printable(folder)}`, which --pyodide names")
    if missing := [path.name for path in paths.values() if not path.is_file()]:
        raise refuse(f"`{printable(folder)}` is not Pyodide's folder: it has no {', '.join(missing)}")
    return {name: path.read_bytes() for name, path in paths.items()}


def is_pinned_version(files: dict[str, bytes]) -> bool:
    return f'"{VERSION}"'.encode() in files["pyodide.js"]


def from_npm() -> dict[str, bytes]:
    tarball = packed_by_npm()
    if f"sha512-{base64.b64encode(hashlib.sha512(tarball).digest()).decode()}" != INTEGRITY:
        raise refuse(f"npm gave a {PACKAGE} whose hash is not the expected one, so it is not used")
    with tarfile.open(fileobj=io.BytesIO(tarball)) as archive:
        members = {each.name: file.read() for each in archive if (file := archive.extractfile(each))}
    return {name: members[f"package/{original}"] for name, original in FILES.items()}


def packed_by_npm() -> bytes:
    """npm knows the user's registry, proxy and certificates, and keeps a copy for the next time."""
    npm = shutil.which("npm")
    if npm is None:
        raise refuse(f"Pyodide comes from npm, which is not installed; install Node.js, {WITHOUT_NPM}")
    with TemporaryDirectory() as folder:
        command = [npm, "pack", PACKAGE, "--prefer-offline", "--ignore-scripts", "--pack-destination", folder]
        result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
        tarballs = list(Path(folder).glob("*.tgz"))
        if result.returncode or len(tarballs) != 1:
            said = result.stderr.decode(errors="replace").splitlines()[:NPM_LINES_SHOWN]
            heading = f"npm could not fetch {PACKAGE}; check its settings, {WITHOUT_NPM}"
            raise refuse("\n  ".join([heading, *map(printable, said)]))
        return tarballs[0].read_bytes()
