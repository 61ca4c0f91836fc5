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
# A browser clears all that it reserves, so a large state gets room for the native tables and never moves.
TABLES_ROOM = 16 << 20


def take_over() -> None:
    """Call this before anything imports the native engine."""
    sys.modules["isakit.engines.native.sandbox"] = sys.modules[__name__]
    os.environ["ISAKIT_CACHE"] = os.devnull  # Nothing on the file system outlasts the page.
    vars(import_module("isakit.engines.native.jobs")).update(USES_THREADS=False)
    vars(import_module("isakit.state.buffers")).update(zeroed=zeroed)
    store = import_module("isakit.engines.native.store")
    kept = import_module("isakit.engines.native.browser_store").KeptBaselines(store.BASELINES.most)
    vars(store).update(BASELINES=kept)


def zeroed(length: int, is_brief: bool = False) -> memoryview:
    try:
        room = bytearray(length + ALIGNMENT + (TABLES_ROOM if length > TABLES_ROOM else 0))
    except (MemoryError, OverflowError):
        raise refuse(f"a browser cannot reserve {length:,} bytes of memory") from None
    return aligned(room)[:length]


def aligned(room: bytearray) -> memoryview:
    return memoryview(room)[-address_of(room) % ALIGNMENT :]


def address_of(buffer: bytearray | memoryview) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


def host() -> Any:
    return import_module("browser_host")


def compiler_identity() -> tuple[object, ...]:
    return ()


class Module:
    """One of native.js. It is compiled where it is installed, once for each address."""

    def __init__(self, handle: Any) -> None:
        self.handle = handle

    def saved(self) -> bytes:
        text: str = self.handle.code.text
        return text.encode()


def compile_module(lengths: list[int], text: str) -> Module:
    return Module(host().moduleOf(text, FUNCTIONS))


def restore_module(saved: bytes) -> Module | None:
    return compile_module([], saved.decode())


class Sandbox:
    def __init__(self, lengths: list[int], present: list[memoryview]) -> None:
        if len(lengths) > 1:
            raise refuse(f"a browser cannot reserve {sum(lengths):,} bytes for native code")
        room = present[0].obj
        assert isinstance(room, bytearray)
        whole = aligned(room)
        self.buffers = [whole[: lengths[0]] if len(whole) >= lengths[0] else zeroed(lengths[0])]
        self._sandbox = host().sandboxAt(address_of(self.buffers[0]), FUNCTIONS)

    def install(self, module: Module) -> None:
        self._sandbox.install(module.handle)

    def enter(self, module: Module, number: int) -> None:
        self._sandbox.enter(module.handle, number)

    def runner(self, module: Module) -> Callable[[], None]:
        run: Callable[[], None] = self._sandbox.install(module.handle).run
        return run
