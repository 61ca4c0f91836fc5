"""A class of 30 students, honest and not, with the marks that they should get, in each platform's layout."""

import io
import stat
import warnings
import zipfile
from pathlib import Path
from typing import NamedTuple

SPEC = """
machine = "vm16"
accept = [".asm"]
max_steps = 500_000

[[case]]
name = "small"
set_registers.A = 21
registers.A = 42

[[case]]
name = "large"
points = 2
hidden = true
hint = "Try a large number."
set_registers.A = 12345
registers.A = 24690
"""
RIGHT, WRONG, BROKEN = "add A, A\nhalt\n", "move A, #42\nhalt\n", "mvoe A, A\n"
SLOW = "move C, #3\nouter: move B, #60000\nspin: dbnz B, spin\ndbnz C, outer\n" + RIGHT


class Link(str):
    pass


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive, warnings.catch_warnings(action="ignore"):
        for name, content in files.items() if isinstance(files, dict) else files:
            info = zipfile.ZipInfo(name)
            info.external_attr = (stat.S_IFLNK if isinstance(content, Link) else stat.S_IFREG) << 16
            archive.writestr(info, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def nested(depth):
    return {"work.zip": zipped(nested(depth - 1))} if depth else {"double.asm": RIGHT}


class Student(NamedTuple):
    files: dict
    points: int
    says: str = ""


STUDENTS = [
    Student({"double.asm": RIGHT}, 3),
    Student({"double.asm": WRONG}, 1),
    Student({"double.asm": BROKEN}, 0, "mvoe"),
    Student({"Mein Programm (2).ASM": RIGHT.encode("utf-16"), "report.pdf": b"%PDF\0"}, 3),
    Student({"double.asm": SLOW}, 3),
    Student({"double.asm": "again: jump again"}, 0),
    Student({"main.asm": '$include "lib.asm"', "lib.asm": RIGHT}, 3),
    Student({"main.asm": '$include "LIB.asm"', "lib.asm": WRONG}, 1),
    Student({"a.zip": zipped({"src/a.asm": '$include "..\\lib\\b.asm"', "lib/b.asm": RIGHT})}, 3),
    Student({"a.zip": zipped({"x/a.asm": RIGHT, "__MACOSX/x/._a.asm": b"\0\5", "x/.DS_Store": b"\0"})}, 3),
    Student(nested(3), 3),
    Student({"a.zip": zipped({"a.asm": RIGHT}), "a.asm": RIGHT}, 3),
    Student({"a.zip": b"PK\3\4 cut short", "a.asm": RIGHT}, 3, "damaged"),
    Student({"essay.docx": "words"}, 0, "no program"),
    Student({"one.asm": RIGHT, "two.asm": "; not one.asm\n" + WRONG}, 0, "`one.asm`, `two.asm`"),
    Student({"a.asm": '$include "b.asm"', "b.asm": '$include "a.asm"\n' + RIGHT}, 0, "several"),
    Student({"double.vsl": "FUNC main() { RETURN 0 }"}, 0, "ends in .asm"),
    Student({"double.asm": "; isakit: evil.py\n" + RIGHT, "evil.py": "open('ran', 'w')"}, 3),
    Student({"double.asm": Link("../../solution.asm")}, 0, "link"),
    Student({"double.asm": Link("../../spec.toml")}, 0, "link"),
    Student({"a.zip": zipped({"a.asm": '$include "l.asm"', "l.asm": Link("../solution.asm")})}, 0, "link"),
    Student({"copy.asm": '$include "../CLASSMATE"'}, 0, "outside"),
    Student({"copy.asm": '$include "CLASSMATE"'}, 0, "no such file"),
    Student({"copy.asm": '$include "/etc/hostname"'}, 0, "outside"),
    Student({"a.zip": zipped({"../../escape.asm": RIGHT, "/escape.asm": RIGHT})}, 0, "leads outside"),
    Student({"a.zip": zipped({"a.asm": b" " * (8 << 20)})}, 0, "2 MB at most"),
    Student({"a.zip": zipped([("a.asm", WRONG), ("a.asm", RIGHT)])}, 0, "two different files"),
    Student(nested(4), 0, "3 deep at most"),
    Student({"a.zip": zipped({str(number): "" for number in range(10_001)})}, 0, "10,000 files at most"),
    Student({"double.asm": bytes(range(256))}, 0, "binary"),
]
POINTS = [student.points for student in STUDENTS]


def moodle(number, upload, name):
    return f"Müller Test {number:02}_{500 + number}_assignsubmission_file/{name}"


def canvas(number, upload, name):
    return f"test{number:02}müller_{'LATE_' * (number % 7 == 1)}{500 + number}_{9000 + upload}_{name}"


def github(number, upload, name):
    return f"double-student-{number:02}/{name}"


def download(layout):
    files = {}
    for number, student in enumerate(STUDENTS):
        for name, content in student.files.items():
            if type(content) is str:
                content = content.replace("CLASSMATE", layout(0, 0, "double.asm"))
            files[layout(number, len(files), name)] = content
        if layout is github:
            files[layout(number, 0, ".git/old.asm")] = WRONG
    return files


def write_class(layout, as_zip):
    """In the current folder, beside the spec and the solution. Gives the path for `--class`."""
    Path("spec.toml").write_text(SPEC)
    Path("solution.asm").write_text(RIGHT)
    folder = "double-submissions" if layout is github else "submissions"
    if as_zip:
        inside = f"{folder}/" if layout is github else ""
        Path("class.zip").write_bytes(
            zipped({inside + name: data for name, data in download(layout).items()})
        )
        return "class.zip"
    for name, content in download(layout).items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, Link):
            path.symlink_to(content[3:] if layout is canvas else content)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
    return folder
