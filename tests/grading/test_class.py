"""Whole classes, as the platforms hand them over."""

import csv
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from grading.course import (
    POINTS,
    RIGHT,
    SPEC,
    STUDENTS,
    WRONG,
    canvas,
    github,
    moodle,
    write_class,
    zipped,
)

import isakit
from isakit.grading import grade, read_class, read_spec, vm_for_case

WHO = {
    moodle: ("Müller Test 01", "501", False),
    canvas: ("test01müller", "501", True),
    github: ("student-01", "student-01", False),
}
ON_THREADS = """
import sys
from concurrent.futures import ThreadPoolExecutor
from isakit.grading import grade, read_class, read_spec
spec = read_spec("spec.toml")
with ThreadPoolExecutor(8) as executor:
    print([result.points for result in grade(spec, read_class(spec, sys.argv[1]), executor)])
"""
every_layout = pytest.mark.parametrize("layout", WHO)


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=300)


def graded(write, files, head="", name="class.zip"):
    spec = read_spec(write("spec.toml", head + SPEC))
    return grade(spec, read_class(spec, write(name, zipped(files))))


def marks(results):
    return [(result.student, result.id, result.points) for result in results]


@every_layout
@pytest.mark.parametrize("as_zip", [False, True])
def test_each_student_gets_the_intended_mark_and_its_reason(write, layout, as_zip):
    path = write_class(layout, as_zip)
    before, spec = sorted(Path().rglob("*")), read_spec("spec.toml")
    results = grade(spec, read_class(spec, path))
    assert [result.points for result in results] == POINTS
    for student, result in zip(STUDENTS, results, strict=True):
        assert student.says in "\n".join([result.error or "", *result.warnings])
    assert (results[1].student, results[1].id, results[1].is_late) == WHO[layout]
    assert sorted(Path().rglob("*")) == before
    assert vm_for_case(spec, "small", results[8].file).run().reason == "halt"


@every_layout
def test_on_threads_in_a_fresh_process(write, layout):
    done = python(write("script.py", ON_THREADS), write_class(layout, as_zip=True))
    assert (done.stdout, done.stderr) == (f"{POINTS}\n", "")


@every_layout
def test_the_command_with_jobs_and_its_reports(write, layout):
    reports = ["--json", "r.json", "--csv", "r.csv", "--feedback", "back/1"]
    done = python("-m", "isakit", "test", "spec.toml", "--class", write_class(layout, True), "-j2", *reports)
    assert (done.returncode, done.stderr) == (1, "")
    assert "programs that ran:\n      3   23%  large\n      1    8%  small\n" in done.stdout
    entries = json.loads(Path("r.json").read_text())
    assert [entry["points"] for entry in entries] == POINTS
    assert [entries[1][key] for key in ("student", "id", "late", "machine")] == [*WHO[layout], "vm16:manual"]
    rows = list(csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines()))
    assert [int(row["points"]) for row in rows] == POINTS
    assert (rows[1]["student"], rows[13]["note"][:10]) == (WHO[layout][0], "no program")
    assert Path("r.csv").read_bytes().isascii() != Path("r.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    texts = [path.read_text() for path in sorted(Path("back/1").iterdir())]
    assert len(texts) == 30 and "FAIL large (0/2, hidden)\n  hint: Try a large number.\n" in texts[1]
    assert not any(secret in text for text in texts for secret in ("12345", "24690", "class.zip"))


def test_the_printed_command_debugs_a_student_within_the_zip(write):
    [wrong] = graded(write, {moodle(1, 0, "a.asm"): WRONG})
    done = python("-m", "isakit", "test", "spec.toml", wrong.file)
    [command] = [shlex.split(line) for line in done.stdout.splitlines() if "isakit debug" in line]
    session = subprocess.run([sys.executable, "-m", *command], input=b"print A\n", capture_output=True)
    assert b"12345" in session.stdout


def test_of_canvas_s_repeated_uploads_the_latest_counts(write):
    files = {
        "a_1_99_double.asm": WRONG,
        "a_LATE_1_100_double-1.asm": RIGHT,
        "b_2_10_double-3.asm": '$include "lib.asm"',
        "b_2_11_lib-2.asm": RIGHT,
        "c_3_12_work.zip": zipped({"double.asm": RIGHT}),
        "c_3_13_work-1.zip": zipped({"double.asm": WRONG}),
        "d_4_14_double.asm": '$include "p-1.asm"\n$include "p-2.asm"',
        "d_4_15_p-1.asm": "add A, A",
        "d_4_16_p-2.asm": "halt",
        "e_5_text.html": "<p>Sorry</p>",
        "LATE_anon_x7Yq2_17_double.asm": RIGHT,
    }
    expected = [("a", "1", 3), ("anon_x7Yq2", "anon_x7Yq2", 3), ("b", "2", 3), ("c", "3", 1), ("d", "4", 3)]
    for head in ("", 'file = "double.*"'):
        results = graded(write, files, head)
        assert marks(results) == [*expected, ("e", "5", 0)]
        assert results[0].is_late and "not the earlier `a_1_99_double.asm`" in results[0].warnings[0]


@pytest.mark.parametrize(
    ("repositories", "students"),
    [
        (["lab-1-s01", "lab-1-s02"], ["s01", "s02"]),
        (["lab-a-1", "lab-a-2", "lab-b"], ["a-1", "a-2", "b"]),
        (["lab-s01", "s02"], ["lab-s01", "s02"]),
    ],
)
def test_clones_in_any_folder_lose_the_words_that_all_begin_with(write, repositories, students):
    spec = read_spec(write("spec.toml", SPEC))
    for name in repositories:
        write(f"class/{name}/double.asm", RIGHT), write(f"class/{name}/.git/HEAD", "")
    assert [each.student for each in read_class(spec, "class")] == students


def test_moodle_s_other_forms(write):
    files = {
        "Same Name_1_assignsubmission_file_/a.asm": RIGHT,
        "Same Name_1_assignsubmission_onlinetext_/onlinetext.html": "",
        "Same Name_2_assignsubmission_file_1_2_a.asm": '$include "lib.asm"',
        "Same Name_2_assignsubmission_file_lib.asm": WRONG,
        "Same Name_3_assignsubmission_onlinetext/onlinetext.html": "",
        "Same Name_3_assignsubmission_file/../Same Name_1_assignsubmission_file_/a.asm": WRONG,
        "Default group_assignsubmission_file/a.asm": RIGHT,
    }
    expected = [
        ("Default group", None, 3),
        ("Same Name", "1", 3),
        ("Same Name", "2", 1),
        ("Same Name", "3", 0),
    ]
    assert marks(graded(write, files)) == expected
    again = {"Downloads/class.zip": zipped(files), "__MACOSX/Downloads/._class.zip": ""}
    assert marks(graded(write, again)) == expected


def test_a_name_as_macos_writes_it(write):
    content = zipped({"MuXXller Test_1_assignsubmission_file/a.asm": RIGHT}).replace(b"XX", "\u0308".encode())
    spec = read_spec(write("spec.toml", SPEC))
    assert read_class(spec, write("class.zip", content))[0].student == "Müller Test"


def test_a_plain_folder_of_files_folders_and_zips(write):
    spec, notes = read_spec(write("class/spec.toml", 'file = "double.*"' + SPEC)), []
    write("class/a.asm", RIGHT), write("class/b.asm", '$include "a.asm"'), write("class/marks.csv", "")
    write("class/c/double.asm", RIGHT), write("class/c/starter.asm", WRONG), write("class/c/double.lst", "")
    write("class/d.zip", zipped({"double.asm": WRONG}))
    write("class/f.docx", "words"), write("class/g.asm.txt", RIGHT)
    os.symlink("c", "class/e")
    results = grade(spec, read_class(spec, "class", notes.append))
    assert [(each.student, each.points) for each in results] == [
        *zip("abcdefg", (3, 0, 3, 1, 0, 0, 3), strict=True)
    ]
    assert len(notes) == 1 and "`marks.csv` is passed over" in notes[0]
    assert marks(grade(spec, ["class/c", "class/d.zip"])) == [("c", None, 3), ("d", None, 1)]


def test_a_damaged_download_is_no_student_s_mark(write):
    spec = read_spec(write("spec.toml", SPEC))
    content = zipped({moodle(1, 0, "a.asm"): RIGHT, moodle(2, 0, "a.asm"): RIGHT})
    at = content.index(b"a.asm") + 7
    first, second = grade(spec, read_class(spec, write("class.zip", content[:at] + b"!" + content[at + 1 :])))
    assert (first.points, second.points) == (None, 3) and "damaged" in first.error
    with pytest.raises(isakit.Error, match="damaged"):
        read_class(spec, write("cut.zip", content[:-30]))


def test_a_class_of_one_and_a_class_taken_for_one(write):
    spec = read_spec(write("spec.toml", SPEC))
    write("class/solo/main.asm", '$include "lib.asm"'), write("class/solo/lib.asm", RIGHT)
    assert marks(grade(spec, read_class(spec, "class"))) == [("solo", None, 3)]
    download = zipped({moodle(1, 0, "a.asm"): RIGHT, moodle(2, 0, "a.asm"): WRONG})
    assert "needs --class" in grade(spec, [write("download.zip", download)])[0].error


def test_numbered_files_are_repeats_only_of_a_known_name(write):
    files = {"a_1_10_task-1.asm": RIGHT, "a_1_11_task-2.asm": WRONG}
    assert "several files" in graded(write, files)[0].error
    assert graded(write, files, 'file = "task-1.asm"')[0].points == 3
    assert graded(write, files, 'file = "task.asm"')[0].points == 1
