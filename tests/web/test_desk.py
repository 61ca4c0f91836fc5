"""The page's model of documents and drafts cannot be made to lose a text. `random_desks.js` tries."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from isakit.web.server import PAGE

SEEDS = int(os.environ.get("ISAKIT_RANDOM_PROGRAMS", "60"))
LOSES_A_TEXT = 1

# Each is a file, some of its code, and a wrong version of that.
BUGS = {
    "all drafts of a file share a key": ("drafts.js", "stem + randomId()", "stem"),
    "another tab's draft is taken for one's own": ("drafts.js", "?.text === kept.text", "!== null"),
    "a full storage goes unnoticed": ("drafts.js", "this.#storage)) return false", "this.#storage));"),
    "an abandoned edit outranks a later save": ("drafts.js", " && draft.time >= savedAt", ""),
    "the disk replaces an edited text": (
        "document.js",
        "!this.isEdited && file",
        "file",
    ),
    "a draft forgets which version it is of": (
        "document.js",
        "if (this.isEdited) this.version = version;",
        "",
    ),
    "a deleted file empties the editor": ("document.js", " && file !== MISSING) this.text", ") this.text"),
    "opening a file closes edited ones": ("desk.js", " || each.wasEdited || each.isEdited", ""),
    "a text with no draft is displaced": ("desk.js", "if (this.drafts.keep(document))", "if (true)"),
    "a reload takes up another tab's draft": ("desk.js", "this.drafts.read(key))", "undefined)"),
    "typing during a save counts as saved": (
        "desk.js",
        "{ text, version };",
        "{ text: document.text, version };",
    ),
    "a draft that another tab took is not kept anew": ("desk.js", "!this.drafts.isSafe(each)", "false"),
}


@pytest.fixture
def model(tmp_path):
    shutil.copytree(PAGE / "documents", tmp_path / "documents")
    for file in (PAGE / "storage.js", Path(__file__).with_name("random_desks.js")):
        shutil.copy(file, tmp_path)
    (tmp_path / "package.json").write_text('{"type": "module"}')
    return tmp_path


def random_work(model):
    command = ["node", "random_desks.js", "1", str(SEEDS)]
    return subprocess.run(command, cwd=model, capture_output=True, text=True, timeout=3000)


def test_no_text_is_lost(model):
    result = random_work(model)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_found(model, bug):
    name, right, wrong = BUGS[bug]
    file = model / "documents" / name
    assert file.read_text().count(right) == 1
    file.write_text(file.read_text().replace(right, wrong))
    result = random_work(model)
    assert (result.returncode, result.stderr) == (LOSES_A_TEXT, "")
