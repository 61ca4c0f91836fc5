"""`make test-dask`: the test class gets the same marks on Dask, whose workers cannot reach the files."""

import os

import pytest
from distributed import Client, LocalCluster
from grading.course import POINTS, RIGHT, canvas, github, moodle, write_class

from isakit.grading import grade, read_class, read_spec


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Its processes stay in an empty folder, where no path of a test means anything."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("elsewhere"))
        with LocalCluster(
            n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
        ) as local:
            yield local


@pytest.mark.parametrize("layout", [moodle, canvas, github])
def test_a_class(cluster, write, layout):
    write_class(layout, as_zip=True)
    with Client(cluster) as client:
        spec = read_spec("spec.toml")
        students = read_class(spec, "class.zip")
        results = grade(spec, students, client.get_executor(pure=False))
    marks = [(result.student, result.points) for result in results]
    assert marks == [(each.student, points) for each, points in zip(students, POINTS, strict=True)]
    assert results == grade(spec, students)


def test_a_file_with_an_include_and_one_that_runs_out_of_time(cluster, write):
    case = "[[case]]\nset_registers.A = 1\nregisters.A = 2"
    spec = read_spec(write("spec.toml", f'machine = "vm16"\nmax_seconds = 1\nmax_steps = {10**12}\n{case}'))
    write("lib.asm", RIGHT)
    files = [write("a.asm", '$include "lib.asm"'), write("b.asm", "again: jump again")]
    with Client(cluster) as client:
        assert not any(client.run(os.path.exists, "a.asm").values())
        results = grade(spec, files, client.get_executor())
    assert [result.points for result in results] == [1, 0]
    assert results == grade(spec, files)
