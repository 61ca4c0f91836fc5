"""Baselines that outlast a page, as those on a disk outlast a process."""

from collections.abc import Hashable
from typing import Any

from isakit.engines.native.browser import Module, host
from isakit.engines.native.store import Key, Recent


class KeptBaselines(Recent):
    def find(self, key: Hashable) -> Any:
        module = super().find(key)
        if module is None and (name := name_of(key)) and (kept := host().keptBaseline(name)):
            super().keep(key, module := Module(kept))
        return module

    def keep(self, key: Hashable, thing: Any) -> None:
        super().keep(key, thing)
        if name := name_of(key):
            host().keepBaseline(name, thing.handle)


def name_of(key: Hashable) -> str | None:
    assert isinstance(key, Key)
    return f"{key.machine.full_name} {key.facts.hex()}" if key.is_built_in else None
