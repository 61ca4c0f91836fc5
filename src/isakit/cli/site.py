"""`isakit site`."""

import argparse

from isakit.cli import streams
from isakit.cli.frame import add_machine_option, new_parser
from isakit.errors import printable


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = new_parser(
        "isakit site",
        "Write the workbench as a folder for any static web host. A student then needs only its address.\n"
        "It runs in the browser alone, and offline after one visit. Other files in OUT stay as they are.",
        "isakit site public examples/assignment/wrong.vsa --spec examples/assignment/spec.toml",
    )
    parser.add_argument("out", metavar="OUT", help="the folder to write")
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="*",
        default=[],
        help="a file for the students; the site opens the first",
    )
    add_machine_option(parser)
    parser.add_argument("--spec", metavar="SPEC", help="a spec, whose visible cases the Check button runs")
    parser.add_argument("--pyodide", metavar="DIR", help="Pyodide's folder; by default, npm fetches it")
    return parser.parse_intermixed_args(arguments)


def main(arguments: list[str]) -> int:
    options = parse(arguments)
    from isakit.web.site import pyodide
    from isakit.web.site.contents import site_files
    from isakit.web.site.course import Course
    from isakit.web.site.publishing import check_destination, publish

    course = Course(options.files, options.machine, options.spec, streams.note)
    check_destination(options.out, course.secrets)
    python = pyodide.from_npm() if options.pyodide is None else pyodide.from_folder(options.pyodide)
    if not pyodide.is_pinned_version(python):
        streams.note(f"note: this is not Pyodide {pyodide.VERSION}, which isakit is tested with")
    files = site_files(course, python)
    publish(options.out, files, course.inputs)

    print(f"Wrote the site to {printable(options.out)}: {sum(map(len, files.values())) / 1e6:.0f} MB.")
    for heading, names in ("Files", course.files), ("Cases", course.cases.names if course.cases else ()):
        if names:
            print(f"{heading}: {printable(', '.join(names))}")
    return 0
