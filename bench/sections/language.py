"""`isakit lsp`: from an edit to its problems, in a file of 2,000 lines and in one of 20,000"""

import json
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

from bench.harness import ISAKIT, Bench
from bench.processes import Failure, agree
from bench.report import Cells, Figure, Table, ratio, seconds
from bench.workloads import FOLDER, MACHINES
from bench.workloads.generator import generate
from isakit.debug.dap.wire import read_messages

LINES = 2_000
EDITS = 2  # of each kind, for each of --runs
FUNCTION = """FUNC f{number}(a, b)
{{
    VAR c
    c := a * {number} + b
    WHILE c / 10 DO
        c := c / 2
    DONE
    IF c - 1 THEN RETURN f{callee}(c, a) FI
    PRINT c
}}
"""
ROUTINE = """f{number}:
        addi  sp, sp, -16
        sw    ra, 12(sp)
        addi  t0, zero, {number}
loop{number}:  mul   a0, a0, t0
        addi  t0, t0, -1
        bne   t0, zero, loop{number}
        jal   ra, f{callee}
        lw    ra, 12(sp)
        jalr  zero, 0(ra)
"""


def measure(bench: Bench, table: Table) -> None:
    for machine, files in MACHINES.items():
        if (FOLDER / machine / "large.toml").exists():
            table.row(machine, compare, bench, files.source, partial(assembly, machine))
    table.row("rv32", compare, bench, ".s", partial(repeated, ROUTINE))
    table.row("vsl", compare, bench, ".vsl", partial(repeated, FUNCTION))


def assembly(machine: str, lines: int) -> str:
    phrases = FOLDER / machine / "large.toml"
    if machine == "vsm":  # It has room for 512 instructions, so the other lines are input.
        code = generate(phrases, 42, 1)
        return code + "".join(f"INPUT {number}\n" for number in range(lines - code.count("\n")))
    library = "".join(path.read_text() for path in phrases.parent.glob("library.*"))
    each = generate(phrases, 100, 1).count("\n") / 100
    return generate(phrases, round(lines / each), 1) + library


def repeated(routine: str, lines: int) -> str:
    count = lines // routine.count("\n")
    return "".join(routine.format(number=number, callee=(number + 1) % count) for number in range(count))


class Editor:
    """The least of a client. Each method gives how long the problems took, and whether there are errors."""

    def __init__(self, server: subprocess.Popen[bytes], path: Path) -> None:
        assert server.stdin and server.stdout
        self._requests, self._messages = server.stdin, read_messages(server.stdout)
        self._uri, self._version = path.as_uri(), 0
        self._send("initialize", {"capabilities": {}}, id=1)

    def open(self, text: str) -> tuple[float, bool]:
        self._send("textDocument/didClose", {"textDocument": {"uri": self._uri}})
        return self._time("textDocument/didOpen", {"languageId": "", "text": text}, {})

    def edit(self, text: str) -> tuple[float, bool]:
        return self._time("textDocument/didChange", {}, {"contentChanges": [{"text": text}]})

    def _time(self, method: str, document: dict[str, Any], more: dict[str, Any]) -> tuple[float, bool]:
        start, self._version = perf_counter(), self._version + 1
        self._send(method, {"textDocument": {"uri": self._uri, "version": self._version, **document}, **more})
        for message in self._messages:
            params = json.loads(message).get("params", {})
            if params.get("version") == self._version:
                return perf_counter() - start, any(each["severity"] == 1 for each in params["diagnostics"])
        raise Failure("`isakit lsp` has ended")

    def _send(self, method: str, params: dict[str, Any], **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._requests.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._requests.flush()


def compare(bench: Bench, extension: str, source: Callable[[int], str]) -> Cells:
    def slower_edit(text: str) -> float:
        """Of the edit that makes a slip in the middle, and the edit that mends it."""
        middle = text.index("\n", len(text) // 2)
        texts = [f"{text[:middle]}\n  frob\n{text[middle:]}", text]
        editor.open(text)
        times, has_errors = zip(*map(editor.edit, texts * EDITS * bench.options.runs), strict=True)
        agree("the errors", has_errors[:2], (True, False))
        return float(max(min(times[::2]), min(times[1::2])))

    with subprocess.Popen([ISAKIT, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        editor, text = Editor(server, bench.folder / f"edited{extension}"), source(LINES)
        once, tenfold = slower_edit(text), slower_edit(source(10 * LINES))
        whole = min(editor.open(text)[0] for _ in range(bench.options.runs))
    return {
        "2,000 lines": Figure(once * 1000, " ms").at_most(100),
        "20,000 lines": Figure(tenfold * 1000, " ms").at_most(1000),
        "growth": ratio(tenfold, once),
        "opening 2,000 lines": seconds(whole),
    }
