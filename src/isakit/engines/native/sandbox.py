"""All that touches wasmtime: compiling modules, and the memories and the table that one VM's modules share.

It calls the C library inside the `wasmtime` package, since importing the package takes three times as long
as starting Python.
"""

import ctypes
import os
import sys
from _thread import allocate_lock
from collections.abc import Callable
from ctypes import byref, c_bool, c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from functools import cache
from importlib.machinery import PathFinder
from typing import Any

from isakit.errors import Error, refuse

WASM_PAGE = 1 << 16
FUNCTIONS = 1 << 13
NO_LIMIT = c_int64((1 << 31) - 1)
# The C API's numbers for a type of value, for the same as a value's kind, and for kinds of import.
FUNCREF_TYPE, FUNCREF_KIND, TABLE_KIND, MEMORY_KIND = 129, 5, 2, 3
STARTING = allocate_lock()


class Bytes(ctypes.Structure):
    _fields_ = (("size", c_size_t), ("data", c_void_p))


class Tagged(ctypes.Structure):
    """A value or an import: its kind, then a handle whose inside is wasmtime's business."""

    _fields_ = (("kind", c_uint64), ("handle", c_uint64 * 8))

    @property
    def inside(self) -> object:
        return byref(self, Tagged.handle.offset)


@cache
def library_path() -> str:
    spec = sys.modules.get("wasmtime", True) and PathFinder.find_spec("wasmtime")
    package = os.path.dirname(spec.origin or "") if spec else ""
    for folder in os.listdir(package) if package else ():
        if folder.startswith(("linux-", "darwin-", "win32-", "android-")):
            for name in os.listdir(os.path.join(package, folder)):
                if "wasmtime" in name:
                    return os.path.join(package, folder, name)
    raise refuse("the native engine needs wasmtime, which is not installed for this platform")


def address_space_is_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


class Wasmtime:
    """The library, and the process's one engine: a module runs only with the engine that compiled it."""

    def __init__(self) -> None:
        try:
            self.c = c = ctypes.CDLL(library_path())
        except OSError as error:
            raise refuse(f"the native engine needs wasmtime, which does not load here: {error}") from None
        self.checks_addresses = address_space_is_limited()
        config = self.make("wasm_config_new")
        # Its threads would deadlock in a forked child.
        c.wasmtime_config_parallel_compilation_set(config, c_bool(False))
        c.wasmtime_config_wasm_branch_hinting_set(config, c_bool(True))
        if self.checks_addresses:
            # Without gigabytes of guard pages, wasmtime checks every address itself, a little more slowly.
            c.wasmtime_config_memory_reservation_set(config, c_uint64(0))
            c.wasmtime_config_memory_reservation_for_growth_set(config, c_uint64(0))
        # Only an access whose fixed offset is within the guard goes unchecked.
        c.wasmtime_config_memory_guard_size_set(
            config, c_uint64(WASM_PAGE if self.checks_addresses else 1 << 31)
        )
        self.engine = self.make("wasm_engine_new_with_config", config)

    def make(self, name: str, *arguments: object) -> c_void_p:
        function = getattr(self.c, name)
        function.restype = c_void_p
        return c_void_p(function(*arguments))

    def do(self, name: str, *arguments: object) -> None:
        """Call a function that gives an error or nothing."""
        if error := self.make(name, *arguments):
            self.c.wasmtime_error_message(error, byref(message := Bytes()))
            self.c.wasmtime_error_delete(error)
            raise Refusal(self.take(message).decode(errors="replace"))

    def take(self, vector: Bytes) -> bytes:
        content = ctypes.string_at(vector.data, vector.size)
        self.c.wasm_byte_vec_delete(byref(vector))
        return content


class Refusal(Exception):
    """An error of wasmtime's."""


started = cache(Wasmtime)


def wasmtime() -> Wasmtime:
    with STARTING:
        return started()


def compiler_identity() -> tuple[object, ...]:
    """All that machine code depends on beside its module. wasmtime itself checks the processor."""
    status = os.stat(library_path())
    return library_path(), status.st_size, status.st_mtime_ns, wasmtime().checks_addresses


class Owned:
    """Something of wasmtime's, which is deleted with this object."""

    def __init__(self, pointer: c_void_p, delete: Callable[[c_void_p], object]) -> None:
        self._as_parameter_, self._delete = pointer, delete

    def __del__(self) -> None:
        self._delete(self._as_parameter_)


class Module(Owned):
    """Machine code. Making one lets other threads run."""

    def __init__(self, maker: str, content: bytes) -> None:
        host, pointer = wasmtime(), c_void_p()
        self._as_parameter_, self._delete = pointer, id
        host.do(maker, host.engine, content, c_size_t(len(content)), byref(pointer))
        self._delete = host.c.wasmtime_module_delete

    def saved(self) -> bytes:
        wasmtime().do("wasmtime_module_serialize", self, byref(content := Bytes()))
        return wasmtime().take(content)


# How wasmtime refuses a function for its size. Its other refusals are our mistakes, and must show.
TOO_LARGE = ("exceeds limit", "too many locals")


def compile_module(lengths: list[int], text: str) -> Module:
    """`text` is the module's inside. It is given memories of these lengths, and the table."""
    imports = [f'(import "" "{n}" (memory {count} {count}))' for n, count in enumerate(map(pages, lengths))]
    table = f'(import "" "table" (table {FUNCTIONS} {FUNCTIONS} funcref))'
    source = " ".join(["(module", *imports, table, text, ")"]).encode()
    wasmtime().do("wasmtime_wat2wasm", source, c_size_t(len(source)), byref(binary := Bytes()))
    try:
        return Module("wasmtime_module_new", wasmtime().take(binary))
    except Refusal as refusal:
        if "os error" in str(refusal):
            raise denied(refusal) from None
        if any(words in str(refusal) for words in TOO_LARGE):
            raise refuse("the native code would be larger than WebAssembly allows") from None
        raise


def restore_module(saved: bytes) -> Module | None:
    """The bytes are run as they are, so `Module.saved` must have made them. None if they do not fit here."""
    try:
        return Module("wasmtime_module_deserialize", saved)
    except Refusal:
        return None


def denied(refusal: Refusal) -> Error:
    return refuse(f"this process may not run native code: {str(refusal).splitlines()[0]}")


def pages(length: int) -> int:
    return -(-length // WASM_PAGE)


class Sandbox:
    def __init__(self, lengths: list[int], present: list[memoryview]) -> None:
        """The state is in the `present` buffers. wasmtime can use only its own."""
        self.host = host = wasmtime()
        c = host.c
        store = Owned(host.make("wasmtime_store_new", host.engine, None, None), c.wasmtime_store_delete)
        self.linker = Owned(host.make("wasmtime_linker_new", host.engine), c.wasmtime_linker_delete)
        # The collector finalises garbage in any order, and a user's finaliser may still use the VM.
        # What the collector cannot see is freed only afterwards.
        self.anchor = (store, self.linker)
        ctypes.pythonapi.PyObject_GC_UnTrack(ctypes.py_object(self.anchor))
        c.wasmtime_store_limiter(store, c_int64(-1), c_int64(-1), NO_LIMIT, NO_LIMIT, NO_LIMIT)
        self.context = host.make("wasmtime_store_context", store)
        try:
            self.buffers = [self._memory(str(number), length) for number, length in enumerate(lengths)]
        except Refusal:
            raise refuse(f"this process cannot reserve {sum(lengths):,} bytes for native code") from None
        element = host.make("wasm_valtype_new", ctypes.c_uint8(FUNCREF_TYPE))
        kind, table = host.make("wasm_tabletype_new", element, exactly(FUNCTIONS)), Tagged(TABLE_KIND)
        kind_owned = Owned(kind, c.wasm_tabletype_delete)
        host.do("wasmtime_table_new", self.context, kind_owned, byref(Tagged(FUNCREF_KIND)), table.inside)
        self._offer("table", table)
        self.table = table

    def _memory(self, name: str, length: int) -> memoryview:
        host, memory = self.host, Tagged(MEMORY_KIND)
        kind = Owned(host.make("wasm_memorytype_new", exactly(pages(length))), host.c.wasm_memorytype_delete)
        host.do("wasmtime_memory_new", self.context, kind, memory.inside)
        self._offer(name, memory)
        address = host.make("wasmtime_memory_data", self.context, memory.inside).value
        content: Any = (ctypes.c_ubyte * length).from_address(address or 0)
        content.anchor = self.anchor
        return memoryview(content).cast("B")

    def _offer(self, name: str, item: Tagged) -> None:
        names = b"", c_size_t(0), name.encode(), c_size_t(len(name))
        self.host.do("wasmtime_linker_define", self.linker, self.context, *names, byref(item))

    def install(self, module: Module) -> Tagged:
        """The module puts its functions into the table, and its data into the memories."""
        instance, trap = Tagged(), c_void_p()
        self.host.do(
            "wasmtime_linker_instantiate", self.linker, self.context, module, instance.inside, byref(trap)
        )
        assert not trap
        return instance

    def _export(self, module: Module, name: bytes) -> Tagged:
        instance, function = self.install(module), Tagged()
        self.host.c.wasmtime_instance_export_get(
            self.context, instance.inside, name, c_size_t(len(name)), byref(function)
        )
        return function

    def enter(self, module: Module, number: int) -> None:
        """Install a module, and put its function `region` into the table."""
        function = self._export(module, b"region")
        function.kind = FUNCREF_KIND
        self.host.do("wasmtime_table_set", self.context, self.table.inside, c_uint64(number), byref(function))

    def runner(self, module: Module) -> Callable[[], None]:
        """Install a module, and give its function `run`, which lets other threads run meanwhile."""
        c, context, function, trap = self.host.c, self.context, self._export(module, b"run"), c_void_p()
        call, none = c.wasmtime_func_call, c_size_t(0)
        call.restype = c_void_p
        arguments = context, function.inside, None, none, None, none, byref(trap)

        def run() -> None:
            if call(*arguments) or trap:
                raise RuntimeError(f"native code trapped in {self!r}")

        return run


def exactly(count: int) -> object:
    return byref((c_uint32 * 2)(count, count))
