"""The files of a site.

index.html, service-worker.js   the only two that change and keep their names
app-HASH/                       the page; site.json; and files.bin, which is the worker's file system
pyodide-HASH/                   apart, so that a new version of a course does not make students load it again
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from isakit import registry
from isakit.debug.messages import Arguments, Json
from isakit.errors import Error, refuse
from isakit.registry.lookup import ENTRY_POINTS
from isakit.web.site.bundling import Bundle
from isakit.web.site.course import Course
from isakit.web.site.pyodide import NOTICE
from isakit.web.workspace import Workspace, examples_folder

Files = dict[str, bytes]

HERE = Path(__file__).parent
PACKAGE = HERE.parents[1]
# In the worker's file system.
LIBRARY, MACHINES, FOLDER = "/library", "/machine", "/files"
LIBRARIES = ("intelhex", "elftools")
CODE = (".py", ".md")  # of other packages: the latter is a machine's guide
NOT_FOR_A_BROWSER = re.compile(r"cli/|editors/|examples/|web/(site/)?page/|__main__|engines/native/sandbox")
FOR_TEACHERS = re.compile(r"assignment/|.*\.toml")  # of the examples: specs, and solutions
LOCAL_BASE = '<base href="/{token}/" />'
STYLESHEET = re.compile(r'<link rel="stylesheet" href="(.+?)" />')
POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; form-action 'none'"


def site_files(course: Course, pyodide: Files) -> Files:
    """In the order to write them: a visitor meets the last two first."""
    pyodide = {**pyodide, "NOTICE.txt": NOTICE.encode()}
    pyodide_folder = f"pyodide-{digest_of(pyodide)}"
    app = bundled({**files_under(PACKAGE / "web" / "page"), **files_under(HERE / "page")})
    template = with_styles(app.pop("index.html").decode(), app)
    service_worker = app.pop("service-worker.js").decode()
    file_system = dict(workers_files(course))
    app["files.bin"] = b"".join(file_system.values())
    library = {path: content for path, content in file_system.items() if path.startswith(LIBRARY)}
    description = {
        "pyodide": pyodide_folder,
        "code": digest_of({**library, pyodide_folder: app["python.js"]}),
        "lengths": [(path, len(content)) for path, content in file_system.items()],
        "settings": settings_of(course),
        **early_answers(course),
    }
    app["site.json"] = json.dumps(description).encode()
    app_folder = f"app-{digest_of({**app, 'index.html': template.encode()})}"

    page = page_in(app_folder, template)
    files = {**within(pyodide_folder, pyodide), **within(app_folder, app)}
    site = json.dumps({"version": app_folder, "files": list(files), "page": page})
    return {
        **files,
        "service-worker.js": f"const SITE = {site};\n\n{service_worker}".encode(),
        "index.html": page.encode(),
    }


def with_styles(template: str, app: Files) -> str:
    """Each file that the page need not fetch brings its editor up sooner. They leave `app`."""
    return STYLESHEET.sub(lambda link: f"<style>{app.pop(link[1]).decode()}</style>", template)


def bundled(app: Files) -> Files:
    page, worker = Bundle(app, "main.js"), Bundle(app, "worker.js")
    gone = {name for name in page.texts.keys() - worker.texts.keys() if not name.startswith("vendor/")}
    return {name: content for name, content in app.items() if name not in gone} | {"main.js": page.script()}


def page_in(folder: str, template: str) -> str:
    assert LOCAL_BASE in template
    head = [
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}" />',
        f'<base href="{folder}/" />',
        '<link rel="preload" href="site.json" as="fetch" crossorigin />',
        '<link rel="modulepreload" href="vendor/codemirror.js" />',
    ]
    return template.replace(LOCAL_BASE, "\n    ".join(head))


def workers_files(course: Course) -> Iterator[tuple[str, bytes]]:
    yield from within(f"{LIBRARY}/isakit", without(NOT_FOR_A_BROWSER, files_under(PACKAGE))).items()
    yield from within(
        f"{LIBRARY}/isakit/examples", without(FOR_TEACHERS, files_under(examples_folder()))
    ).items()
    for name in sorted({*LIBRARIES, *course.packages}):
        yield from within(LIBRARY, package_files(name)).items()
    if course.description:
        described = map(Path, course.machine_files)
        for path in filter(Path.is_file, (*described, Path(course.description).with_suffix(".md"))):
            yield f"{MACHINES}/{path.name}", path.read_bytes()
    elif course.machine_name and course.machine_name not in registry.BUILT_IN:
        entry_points = f"[{ENTRY_POINTS}]\n{course.machine_name} = {course.entry_point}\n"
        yield f"{LIBRARY}/machine-0.dist-info/METADATA", b"Name: machine\nVersion: 0\n"
        yield f"{LIBRARY}/machine-0.dist-info/entry_points.txt", entry_points.encode()
    yield from within(FOLDER, course.files).items()


def package_files(name: str) -> Files:
    spec = find_spec(name)
    assert spec
    if spec.submodule_search_locations is None:
        files = {Path(spec.origin or "").name: Path(spec.origin or "").read_bytes()}
    else:
        folders = map(Path, spec.submodule_search_locations)
        files = {path: data for each in folders for path, data in within(name, files_under(each)).items()}
    if any(path.endswith(tuple(EXTENSION_SUFFIXES)) for path in files):
        raise refuse(f"the machine imports `{name}`, which is not pure Python and cannot run in a browser")
    return {path: content for path, content in files.items() if path.endswith(CODE)}


def settings_of(course: Course) -> Json:
    machine = course.machine
    if machine and course.description:
        machine = f"{MACHINES}/{Path(course.description).name}{machine.removeprefix(course.description)}"
    return {"machine": machine, "spec": course.cases and course.cases.to_json()}


def early_answers(course: Course) -> Json:
    """What the page asks first, so that the editor need not wait for Python."""
    with TemporaryDirectory() as folder:
        for name, content in course.files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        workspace = Workspace(folder, course.machine, course.cases)
        start, opened = workspace.start(Arguments({})), {}
        for name in course.files:
            with suppress(Error):  # Python will say why, when it has started.
                request = {"place": "folder", "name": name, "machine": start["preferredMachine"]}
                opened[name] = workspace.open(Arguments(request))
    present = {*registry.BUILT_IN, course.machine_name}
    start |= {
        "host": {"name": "site"},
        "folder": "",
        "file": next(iter(course.files), None),
        "machines": [machine for machine in start["machines"] if machine["name"] in present],
    }
    return {"start": start, "opened": list(opened.items())}


def files_under(folder: Path) -> Files:
    paths = {path.relative_to(folder): path for path in sorted(folder.rglob("*")) if path.is_file()}
    return {
        name.as_posix(): path.read_bytes() for name, path in paths.items() if "__pycache__" not in name.parts
    }


def within(folder: str, files: Files) -> Files:
    return {f"{folder}/{name}": content for name, content in files.items()}


def without(beginning: re.Pattern[str], files: Files) -> Files:
    return {name: content for name, content in files.items() if not beginning.match(name)}


def digest_of(files: Mapping[str, bytes]) -> str:
    digests = [(name, hashlib.sha256(content).hexdigest()) for name, content in files.items()]
    return hashlib.sha256(json.dumps(digests).encode()).hexdigest()[:12]
