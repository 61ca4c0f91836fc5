"""What page/worker.js calls. This runs under Pyodide."""

import base64
import gc
import io
import json
import traceback
import zipfile
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import isakit
from isakit import registry
from isakit.debug.messages import Arguments, Json, parse
from isakit.errors import Error, cause_of
from isakit.web.cases import Cases
from isakit.web.session import Session
from isakit.web.workspace import Workspace


def preload() -> None:
    """Import all that a page may need. The worker then keeps the memory, and later visits start from it."""
    package = Path(isakit.__file__).parent
    for path in sorted(package.rglob("*.py")):
        parts = path.relative_to(package.parent).with_suffix("").parts
        with suppress(ImportError):  # It is for a terminal, a server or several processes.
            import_module(".".join(parts).removesuffix(".__init__"))
    registry.all_machines()
    gc.collect()
    gc.freeze()


class Runtime:
    """`settings` are those that contents.py wrote, as JSON."""

    def __init__(self, folder: str, settings: str, send: Callable[[str | bytes], object]) -> None:
        given = json.loads(settings)
        cases = Cases.from_json(given["spec"], given["machine"] or "") if given["spec"] else None
        self._workspace = Workspace(folder, given["machine"], cases)
        self._requests = {**self._workspace.requests, "archive": self._archive}
        self.session = Session(self._workspace, send, log="The browser's console")

    def answer(self, name: str, request: str) -> str:
        try:
            return json.dumps({"answer": self._requests[name](Arguments(parse(request)))})
        except Error as error:
            return json.dumps({"error": cause_of(error)})
        except Exception as error:
            traceback.print_exc()
            return json.dumps({"error": f"isakit failed, with {error!r}. The browser's console says more."})

    def _archive(self, request: Arguments) -> Json:
        root, content = self._workspace.folder.root, io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(root.rglob("*")):
                if path.is_file():
                    archive.write(path, path.relative_to(root))
        return {"content": base64.b64encode(content.getvalue()).decode()}
