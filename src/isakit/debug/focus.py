"""Which of the open calls the user is looking at, and so whose variables the names mean."""

from typing import NamedTuple

from isakit.debug.codemap import CodeMap
from isakit.debug.terms import Scope
from isakit.running.vm import VM


class Anchor(NamedTuple):
    """Where a call stands, with the values of the registers that its variables are counted from."""

    position: int
    bases: dict[str, int]


class Focus:
    """Frame 0 is the innermost call."""

    def __init__(self, vm: VM, code: CodeMap) -> None:
        self._vm, self._code = vm, code
        self._bases = {variable.register for variable in vm.program.variables if variable.register}
        self.select(0, None)

    def select(self, frame: int, anchor: Anchor | None) -> None:
        self.frame, self._anchor = frame, anchor

    def here(self) -> Anchor:
        return Anchor(self._vm.inspector.position, {name: self._vm.registers[name] for name in self._bases})

    def scope(self, *, is_strict: bool = True) -> Scope:
        """Its variables stay at the addresses that they have now."""
        position, bases = self._anchor or self.here()
        return Scope(self._vm, self._code, position, is_strict=is_strict, bases=bases)
