"""Labels and constants, and the scopes that names belong to."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from isakit.assembler import Assembly, Mistake, Span
from isakit.assembler.symbols import defined_twice, not_defined
from isakit.machines.vm16.local_labels import LocalLabels
from isakit.machines.vm16.reading import scope_of
from isakit.machines.vm16.state import REGISTERS

_NAME = re.compile(r"[A-Za-z_@][A-Za-z_@0-9.]*")
_ADVISED_ERRORS = 25  # Advice reads every name, so giving it for every error would be quadratic.


REGISTER_NAMES = [register.name for register in REGISTERS]
is_name = _NAME.fullmatch


class Constant(NamedTuple):
    """A name for a text, which may be a number, another name or an expression."""

    at: Span
    value: Span
    scope: str


class Names:
    """What both dialects share. A name is filed as `scope.name`, or as itself in the first file's scope."""

    def __init__(self, assembly: Assembly) -> None:
        self.labels = assembly.symbols
        self.constants: dict[str, Constant] = {}
        self.local_labels = LocalLabels()
        self._report = assembly.report
        self.first_scope = scope_of(assembly.source)

    def key(self, name: str, scope: str) -> str:
        return name if scope == self.first_scope else f"{scope}.{name}"

    def lookup(self, name: str, scope: str) -> str:
        """The key that a name refers to, whether or not it is defined."""
        return self.key(name, scope)

    def resolve(self, at: Span, scope: str) -> str:
        """The same for a name at its place, which may be in a macro that has its own label of that name."""
        key = self.lookup(at.text, scope)
        key = key if key in self.constants else self.local_labels.key(at, key)
        self.labels.note_use(key, at)
        return key

    def label_key(self, at: Span, scope: str) -> str:
        """The key of the label that is defined here."""
        return self.local_labels.key(at, self.key(at.text, scope))

    def define_label(self, at: Span, scope: str, address: int) -> None:
        self.labels.define(self.local_labels.key(at, self._new_key(at, scope)), address, at)

    def define_constant(self, at: Span, value: Span, scope: str) -> None:
        key = self._new_key(at, scope)
        self.constants[key] = Constant(at, value, scope)
        self.labels.note_definition(key, at, "constant")

    def constant(self, name: str, scope: str) -> Constant | None:
        return self.constants.get(self.lookup(name, scope))

    def is_defined(self, key: str) -> bool:
        return key in self.constants or key in self.labels

    def definition(self, name: str, scope: str) -> Span | None:
        key = self.lookup(name, scope)
        found = self.constants.get(key) or self.labels.get(key)
        return found.at if found and found.at.text == name else None

    def finish(self) -> None:
        """Add the labels that only the whole program shows."""
        raise NotImplementedError

    def how_to_reach(self, key: str) -> str:
        """Advice on a name of another scope."""
        raise NotImplementedError

    def _new_key(self, at: Span, scope: str) -> str:
        if not is_name(at.text):
            raise Mistake(
                at, f"`{at.text}` is not a name: one has letters, digits and `_`, and no digit first"
            )
        return self.key(at.text, scope)

    def _keys(self) -> Iterator[str]:
        yield from self.constants
        yield from (label.name for label in self.labels)

    def undefined(self, at: Span, scope: str) -> Mistake:
        name = at.text
        if cause := self.labels.to_blame(name):
            return cause
        if self.lookup(name, scope) in self.local_labels.repeated:
            return Mistake(
                at, f"each use of a macro has its own `{name}`; put a label of your own on the use"
            )
        if name.upper() in REGISTER_NAMES:
            return Mistake(at, f"`{name}` is a register, which stands alone, with no `#` and no arithmetic")
        if self._report.errors < _ADVISED_ERRORS:
            for key in self._keys():
                if key.rpartition(".")[2] == name:
                    return Mistake(at, f"`{name}` is not defined in this scope; {self.how_to_reach(key)}")
        if re.fullmatch(r"[rR]\d\d?|[eE]?[A-Da-d][xX]|[EFZ]", name):
            return Mistake(at, f"`{name}` is not defined; the registers are {', '.join(REGISTER_NAMES)}")
        if re.fullmatch(r"[A-F][0-9A-F]{1,3}", name):
            return Mistake(at, f"`{name}` is not defined; a hexadecimal number is written `${name}`")
        return not_defined(at, (key.removeprefix(f"{scope}.") for key in self._keys()), f"`{name}:`")


class ManualNames(Names):
    """Each file is a scope. `file.name` reaches into another, and `file` alone is `file.start`."""

    def __init__(self, assembly: Assembly) -> None:
        super().__init__(assembly)
        self._first_code: dict[str, tuple[int, Span]] = {}

    def key(self, name: str, scope: str) -> str:
        return name.removeprefix(f"{self.first_scope}.") if "." in name else super().key(name, scope)

    def lookup(self, name: str, scope: str) -> str:
        own = self.key(name, scope)
        if self.is_defined(own):
            return own
        start = self.key("start", name)
        return start if start in self.labels else own

    def define_constant(self, at: Span, value: Span, scope: str) -> None:
        earlier = self.constants.get(self.key(at.text, scope))
        if earlier and earlier.value.text != value.text:
            message = f"`{at.text}` is defined again; its last value holds everywhere"
            self._report.warn(at, message, name="redefined-constant")
        super().define_constant(at, value, scope)

    def define_label(self, at: Span, scope: str, address: int) -> None:
        super().define_label(at, scope, address)
        if at.text == scope:
            self._first_code[scope] = address, at

    def note_code(self, at: Span, scope: str, address: int) -> None:
        self._first_code.setdefault(scope, (address, at))

    def finish(self) -> None:
        """With no label `start`, a file starts at the label with its own name, or at its first `.code`."""
        for scope, (address, at) in self._first_code.items():
            if self.key("start", scope) not in self.labels:
                self.labels.define(self.key("start", scope), address, at)

    def how_to_reach(self, key: str) -> str:
        return f"did you mean `{key if '.' in key else f'{self.first_scope}.{key}'}`?"


class OriginalNames(Names):
    """`newfile` opens a scope, and `global` shows one of its names to the others."""

    def __init__(self, assembly: Assembly) -> None:
        super().__init__(assembly)
        self._announced: dict[str, Span] = {}
        self._exported: dict[str, str] = {}

    def lookup(self, name: str, scope: str) -> str:
        own = self.key(name, scope)
        return own if self.is_defined(own) else self._exported.get(name, own)

    def export(self, at: Span, scope: str) -> None:
        """The name of this scope, or else the next label that is so called."""
        key = super()._new_key(at, scope)
        if earlier := self._announced.get(at.text):
            raise Mistake(at, f"`{at.text}` is made global twice", see=(earlier, "it is first made so here"))
        self._announced[at.text] = at
        if self.is_defined(key):
            self._exported[at.text] = key

    def define_label(self, at: Span, scope: str, address: int) -> None:
        super().define_label(at, scope, address)
        if at.text in self._announced:
            self._exported.setdefault(at.text, self.key(at.text, scope))

    def finish(self) -> None:
        for name, key in self._exported.items():
            if (label := self.labels.get(key)) and not self.is_defined(name):
                self.labels.define(name, label.value, label.at)

    def how_to_reach(self, key: str) -> str:
        return f"the scope that defines it must say `global {key.rpartition('.')[2]}`"

    def _new_key(self, at: Span, scope: str) -> str:
        key = super()._new_key(at, scope)
        if earlier := self.constants.get(key):
            raise defined_twice(at, earlier.at)
        return key
