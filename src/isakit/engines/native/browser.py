"""The browser's own WebAssembly, which stands in for sandbox.py under Pyodide.

Python can reach no memory but its own. So a VM's buffer lies within that, and web/site/page/native.js moves
each module's addresses by the buffer's. The worker offers that script as the module `browser_host`.
"""

import ctypes
import os
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

from isakit.errors import refuse

FUNCTIONS = 1 << 13
ALIGNMENT = 64


def take_over() -> None:
    """Call this before anything imports the native engine."""
    sys.modules["isakit.engines.native.sandbox"] = sys.modules[__name__]
    os.environ["ISAKIT_CACHE"] = os.devnull  # Nothing on the file system outlasts the page.
    vars(import_module("isakit.engines.native.jobs")).update(USES_THREADS=False)


def host() -> Any:
    return import_module("browser_host")


def compiler_identity() -> tuple[object, ...]:
    return ()


class Module:
    """The inside of a module, as text. It is compiled where it is installed, once for each address."""

    def __init__(self, text: str) -> None:
        self.text, self.handle = text, host().moduleOf(text, FUNCTIONS)

    def saved(self) -> bytes:
        return self.text.encode()


def compile_module(lengths: list[int], text: str) -> Module:
    return Module(text)


def restore_module(saved: bytes) -> Module | None:
    return Module(saved.decode())


class Sandbox:
    def __init__(self, lengths: list[int]) -> None:
        try:
            [length] = lengths
            room = bytearray(length + ALIGNMENT)
        except (ValueError, MemoryError, OverflowError):
            raise refuse(f"a browser cannot reserve {sum(lengths):,} bytes for native code") from None
        start = ctypes.addressof(ctypes.c_char.from_buffer(room))
        skipped = -start % ALIGNMENT
        self.buffers = [memoryview(room)[skipped : skipped + length]]
        self._sandbox = host().sandboxAt(start + skipped, FUNCTIONS)

    def install(self, module: Module) -> None:
        self._sandbox.install(module.handle)

    def enter(self, module: Module, number: int) -> None:
        self._sandbox.enter(module.handle, number)

    def runner(self, module: Module) -> Callable[[], None]:
        run: Callable[[], None] = self._sandbox.install(module.handle).run
        return run
