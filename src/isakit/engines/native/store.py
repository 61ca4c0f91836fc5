"""Where machine code comes from: this process's memory, the disk, or else the compiler."""

import marshal
import os
import sys
from collections.abc import Hashable
from functools import lru_cache
from typing import Any, NamedTuple

from isakit.engines.engine import Assumptions
from isakit.engines.native import cache
from isakit.engines.native.sandbox import Module, compile_module, compiler_identity, restore_module
from isakit.engines.native.unit import Unit
from isakit.engines.native.variant import Variant
from isakit.isa import Machine
from isakit.isa.mistakes import PACKAGE
from isakit.state.layout import Layout


class Key(NamedTuple):
    """All that some machine code depends on, apart from the sources of isakit and of its machine."""

    machine: Machine
    facts: bytes

    def with_more(self, *facts: object) -> "Key":
        return Key(self.machine, cache.key_of(self.facts, *facts))

    @property
    def is_built_in(self) -> bool:
        """A description from outside is a program, and could depend on anything."""
        machine, package = self.machine, sys.modules.get(f"isakit.machines.{self.machine.name}")
        if package is None or not any(each is machine for each in vars(package).values()):
            return False
        bodies = [getattr(each.body, "__code__", None) for each in machine.instructions]
        return all(body and body.co_filename.startswith(PACKAGE) for body in bodies)

    def on_disk(self) -> bytes | None:
        if not self.is_built_in:
            return None
        folders = "isa", "state", "engines", os.path.join("machines", self.machine.name)
        stamps = [cache.stamp_of(os.path.join(PACKAGE, folder)) for folder in folders]
        if None in stamps:
            return None
        return cache.key_of(compiler_identity(), stamps, self.machine.full_name, self.facts)


@lru_cache(maxsize=16)
def shape_of(layout: Layout) -> bytes:
    """It leaves out the length of the program, which the baseline of an elastic layout reads as it runs."""
    areas = [
        (memory.name, area._replace(cells=layout.rooms[memory])) for memory, area in layout.areas.items()
    ]
    return cache.key_of(
        areas, layout.buffer_lengths, layout.machine.memory.regions and layout.memory_map.regions
    )


def baseline_key(layout: Layout, variant: Variant) -> Key:
    return Key(layout.machine, cache.key_of(shape_of(layout), vars(variant)))


class Recent(dict[Hashable, Any]):
    """Keeps the last few things that were put in."""

    def __init__(self, most: int) -> None:
        self.most = most

    def find(self, key: Hashable) -> Any:
        return self.get(key)

    def keep(self, key: Hashable, thing: Any) -> None:
        self[key] = thing
        for old in list(self)[: -self.most]:
            self.pop(old, None)


BASELINES, UNITS = Recent(32), Recent(2)


def saved_module(key: bytes | None) -> Module | None:
    content = cache.read(key) if key else None
    return restore_module(content) if content else None


def ready_baseline(key: Key) -> Module | None:
    module: Module | None = BASELINES.find(key)
    if module is None and (module := saved_module(key.on_disk())):
        BASELINES.keep(key, module)
    return module


def build_baseline(layout: Layout, variant: Variant) -> Module:
    from isakit.engines.native.driver import interpreter_text

    key = baseline_key(layout, variant)
    if module := ready_baseline(key):  # Another VM's job may just have built it.
        return module
    text = interpreter_text(layout, variant)
    by_text = cache.key_of(compiler_identity(), layout.buffer_lengths, text)
    if not (module := saved_module(by_text)):
        module = compile_module(layout.buffer_lengths, text)
        cache.write(key.on_disk() or by_text, module.saved())
    BASELINES.keep(key, module)
    return module


def save_units(key: Key, units: list[Unit]) -> None:
    UNITS.keep(key, units)
    if on_disk := key.on_disk():
        cache.write(on_disk, marshal.dumps([(unit.module.saved(), *unit.described()) for unit in units]))


def saved_units(key: Key) -> list[Unit]:
    units: list[Unit] = UNITS.find(key) or []
    if not units and (on_disk := key.on_disk()) and (content := cache.read(on_disk)):
        for saved, code, patches, bets, instructions, *rest in marshal.loads(content):
            if module := restore_module(saved):
                units.append(Unit(module, Assumptions(code, patches, bets), set(instructions), *rest))
        UNITS.keep(key, units)
    return units
