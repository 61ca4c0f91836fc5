"""Numbers, labels and constants, and the scopes that names belong to."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from isakit.assembler import Assembly, Mistake, Span, limits
from isakit.assembler.layout import fit
from isakit.assembler.literals import digits_value
from isakit.machines.vm16.reading import scope_of

_NAME = re.compile(r"[A-Za-z_@][A-Za-z_@0-9.]*")
_ADVISED_ERRORS = 25  # Advice reads every name, so giving it for every error would be quadratic.


def is_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text))


class Constant(NamedTuple):
    """A name for a text, which may be a number or another name."""

    at: Span
    value: Span
    scope: str


class Names:
    """What both dialects share. A name is filed as `scope.name`, or as itself in the first file's scope."""

    def __init__(self, assembly: Assembly) -> None:
        self.labels = assembly.symbols
        self.constants: dict[str, Constant] = {}
        self._report = assembly.report
        self.first_scope = scope_of(assembly.source)

    def key(self, name: str, scope: str) -> str:
        return name if scope == self.first_scope else f"{scope}.{name}"

    def lookup(self, name: str, scope: str) -> str:
        """The key that a name refers to, whether or not it is defined."""
        return self.key(name, scope)

    def label_key(self, at: Span, scope: str) -> str:
        """The key of the label that is defined here."""
        return self.key(at.text, scope)

    def define_label(self, at: Span, scope: str, address: int) -> None:
        self.labels.define(self._new_key(at, scope), address, at)

    def define_constant(self, at: Span, value: Span, scope: str) -> None:
        self.constants[self._new_key(at, scope)] = Constant(at, value, scope)

    def constant(self, name: str, scope: str) -> Constant | None:
        return self.constants.get(self.lookup(name, scope))

    def is_defined(self, key: str) -> bool:
        return key in self.constants or key in self.labels

    def word(self, at: Span, scope: str) -> int:
        """Like `value`, but after an error it goes on, so that the rest of the line is checked too."""
        with self._report:
            return self.value(at, scope)
        return 0

    def value(self, at: Span, scope: str) -> int:
        """The word that a number or a name stands for."""
        seen: set[str] = set()
        while is_name(at.text):
            key = self.lookup(at.text, scope)
            if key in seen:
                raise Mistake(at, f"the constant `{at.text}` is defined by itself")
            if len(seen) >= limits.NESTING:
                raise Mistake(at, f"constants are defined by one another more than {limits.NESTING} deep")
            seen.add(key)
            if key in self.constants:
                _, at, scope = self.constants[key]
            elif label := self.labels.get(key):
                return fit(label.value, 16, at)
            else:
                raise self._undefined(at, scope)
        return fit(self.number(at), 16, at)

    def number(self, at: Span) -> int:
        if not at.text:
            raise Mistake(at, "a number or a name is missing here")
        digits, base = self.digits(at.text.removeprefix("-"), at)
        value = digits_value(digits, base, at)
        return -value if at.text.startswith("-") else value

    def digits(self, text: str, at: Span) -> tuple[str, int]:
        """A number's digits and their base."""
        if text.startswith("$"):
            return text[1:], 16
        return (text[2:], 16) if text[:2] in ("0x", "0X") else (text, 10)

    def finish(self) -> None:
        """Check the constants that are numbers, and show them beside the labels."""
        for key, (at, value, _) in self.constants.items():
            if value.text[0] in "$0123456789":
                with self._report:
                    number = fit(self.number(value), 16, value)
                    if key not in self.labels:
                        self.labels.define(key, number, at, is_label=False)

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

    def _undefined(self, at: Span, scope: str) -> Mistake:
        if self._report.errors < _ADVISED_ERRORS:
            for key in self._keys():
                if key.rpartition(".")[2] == at.text:
                    return Mistake(at, f"`{at.text}` is not defined in this scope; {self.how_to_reach(key)}")
        known = (key.removeprefix(f"{scope}.") for key in self._keys())
        return Mistake(at, f"`{at.text}` is not defined", known=known)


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
            self._report.warn(at, f"`{at.text}` is defined again; its last value holds everywhere")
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
        super().finish()

    def digits(self, text: str, at: Span) -> tuple[str, int]:
        if text.startswith("0") and text.isdigit():
            if "8" in text or "9" in text:
                raise Mistake(at, f"`{at.text}` is not a number: a leading 0 makes it octal in vm16:manual")
            return text, 8
        return super().digits(text, at)

    def how_to_reach(self, key: str) -> str:
        return f"did you mean `{key if '.' in key else f'{self.first_scope}.{key}'}`?"

    def _new_key(self, at: Span, scope: str) -> str:
        if "@" in at.text:
            self._report.add(Mistake(at, "a name may hold `@` only in vm16:original"))
        return super()._new_key(at, scope)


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
        super().finish()

    def how_to_reach(self, key: str) -> str:
        return f"the scope that defines it must say `global {key.rpartition('.')[2]}`"

    def _new_key(self, at: Span, scope: str) -> str:
        key = super()._new_key(at, scope)
        if earlier := self.constants.get(key):
            raise Mistake(at, f"`{at.text}` is defined twice", see=(earlier.at, "it is also defined here"))
        return key
