"""All that touches wasmtime. Importing this module is most of the price of going native."""

import ctypes
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from threading import Lock, Thread

import wasmtime

from isakit.errors import refuse

WASM_PAGE = 1 << 16
FUNCTIONS = 1 << 14
LONG_TEXT = 1 << 18
Module = wasmtime.Module
NO_LIMIT = (1 << 31) - 1
MAKING_ENGINE = Lock()


def address_space_is_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def compiler() -> wasmtime.Engine:
    """The one engine of this process: a module runs only in a store of the engine that compiled it."""
    with MAKING_ENGINE:
        return new_engine()


@cache
def new_engine() -> wasmtime.Engine:
    config = wasmtime.Config()
    # Its threads would deadlock in a forked child.
    config.parallel_compilation = False
    if address_space_is_limited():
        # Without gigabytes of guard pages, wasmtime checks every address itself, a little more slowly.
        config.memory_reservation = config.memory_reservation_for_growth = 0
        config.memory_guard_size = WASM_PAGE
    else:
        # Only an access whose fixed offset is within the guard goes unchecked.
        config.memory_guard_size = 1 << 31
    with suppress(AttributeError):  # Config has no property for this.
        wasmtime._ffi.wasmtime_config_wasm_branch_hinting_set(config.ptr(), True)
    return wasmtime.Engine(config)


def compile_module(text: str) -> wasmtime.Module:
    return wasmtime.Module(compiler(), text)


def compile_aside(text: str) -> wasmtime.Module:
    """Ctrl-C cannot reach a thread that is in wasmtime, but it can one that waits for another."""
    from concurrent.futures import Future

    future: Future[wasmtime.Module] = Future()

    def work() -> None:
        try:
            future.set_result(compile_module(text))
        except Exception as error:
            future.set_exception(error)

    # An executor's thread would hold up the exit.
    Thread(target=work, daemon=True).start()
    return future.result()


compile_driver = lru_cache(maxsize=32)(compile_module)


class Sandbox:
    """The memories and the table of functions that one VM's modules share."""

    def __init__(self, lengths: list[int]) -> None:
        self.store = store = wasmtime.Store(compiler())
        store.set_limits(instances=NO_LIMIT, tables=NO_LIMIT, memories=NO_LIMIT)
        pages = [-(-length // WASM_PAGE) for length in lengths]
        try:
            memories = [wasmtime.Memory(store, wasmtime.MemoryType(wasmtime.Limits(n, n))) for n in pages]
        except wasmtime.WasmtimeError:
            raise refuse(f"this process cannot reserve {sum(lengths):,} bytes for native code") from None
        table_type = wasmtime.TableType(wasmtime.ValType.funcref(), wasmtime.Limits(FUNCTIONS, FUNCTIONS))
        self.shared: list[wasmtime.Memory | wasmtime.Table] = [
            *memories,
            wasmtime.Table(store, table_type, None),
        ]
        self.imports = " ".join(f'(import "" "" (memory {n} {n}))' for n in pages)
        self.imports += f' (import "" "" (table {FUNCTIONS} {FUNCTIONS} funcref))'
        # The collector finalises garbage in any order, and a user's finaliser may still read the VM.
        # A store that it cannot see is freed only afterwards.
        self.anchor = (store,)
        ctypes.pythonapi.PyObject_GC_UnTrack(ctypes.py_object(self.anchor))
        self.buffers = [
            memoryview(memory.get_buffer_ptr(store, length)).cast("B")
            for memory, length in zip(memories, lengths, strict=True)
        ]

    def compile_function(self, text: str, number: int) -> wasmtime.Module:
        """A module that puts its function `$region` into the table."""
        text = f"(module {self.imports}\n{text}\n(elem (i32.const {number}) $region))"
        return compile_module(text) if len(text) < LONG_TEXT else compile_aside(text)

    def install(self, module: wasmtime.Module) -> wasmtime.Instance:
        return wasmtime.Instance(self.store, module, self.shared)

    def driver(self, text: str) -> Callable[[], object]:
        try:
            function = self.install(compile_driver(text)).exports(self.store)["run"]
        except wasmtime.WasmtimeError as error:
            raise refuse(f"this process may not run native code: {str(error).splitlines()[0]}") from None
        assert isinstance(function, wasmtime.Func)
        return direct_call(self.store, function)


def direct_call(store: wasmtime.Store, function: wasmtime.Func) -> Callable[[], object]:
    """Calling a Func looks up its type each time, which takes as long as 50,000 native steps."""
    try:
        call, context, target = (
            wasmtime._ffi.wasmtime_func_call,
            store._context(),
            ctypes.byref(function._func),
        )
        trap = ctypes.POINTER(wasmtime._ffi.wasm_trap_t)()
    except AttributeError:
        return lambda: function(store)
    trap_address = ctypes.byref(trap)

    def run() -> None:
        if call(context, target, None, 0, None, 0, trap_address) or trap:
            raise RuntimeError(f"native code trapped in {function!r} of {store!r}")

    return run
