"""What a name stands for where it is written: in a macro, after a label, or in any letter case."""

from collections import Counter

from isakit.assembler.assembly import Assembly
from isakit.assembler.expressions import Value
from isakit.assembler.register_names import operand_registers
from isakit.assembler.report import Mistake
from isakit.assembler.syntax import Syntax
from isakit.diagnostics import Parent, Span


class Scopes:
    """Gives each name the key under which `Symbols` files it."""

    def __init__(self, assembly: Assembly, syntax: Syntax) -> None:
        self._assembly, self._symbols, self._syntax = assembly, assembly.symbols, syntax
        self._last_label = ""
        self._numbered: Counter[str] = Counter()
        self._spellings: dict[str, str] = {}  # by the key in lower case
        self._in_macros: dict[int, tuple[Parent, set[str], str]] = {}  # by the `id` of the parent of a use
        self._bound: dict[Span, str | int] = {}
        self.mentioned: set[str] = set()  # in lower case

    def open_macro(self, parent: Parent, labels: set[str]) -> None:
        """Each use of a macro has its labels to itself."""
        self._in_macros[id(parent)] = parent, labels, f"{parent.name}.{len(self._in_macros) + 1}."

    def define(self, at: Span, value: int, is_label: bool, is_place: bool = False) -> str:
        if at.text.isdigit():
            self._numbered[at.text] += 1
            key = f":{at.text}:{self._numbered[at.text]}"
        else:
            key = self._key(at)
            self._last_label = key if is_place and key == at.text else self._last_label
        if self._syntax.ignore_case:
            key = self._spellings.setdefault(key.lower(), key)
        self._symbols.define(key, value, at, is_label)
        return key

    def bind(self, at: Span) -> None:
        """Note a use while its line is being read. Its value is asked for later."""
        self.mentioned.add((text := at.text).lower())
        if text == self._syntax.here:
            self._bound[at] = self._assembly.address
        elif text[0].isdigit():
            self._bound[at] = f":{text[:-1]}:{self._numbered[text[:-1]] + (text[-1] == 'f')}"
        elif (self._in_macros or self._syntax.local_prefix) and (key := self._key(at)) != text:
            self._bound[at] = key

    def _key(self, at: Span) -> str:
        for parent in at.parents() if self._in_macros else ():
            _, labels, prefix = self._in_macros.get(id(parent), (parent, set(), ""))
            if at.text in labels:
                return prefix + at.text
        is_local = self._syntax.local_prefix and at.text.startswith(self._syntax.local_prefix)
        return self._last_label + at.text if is_local else at.text

    def _meaning(self, at: Span) -> str | int:
        key = self._bound.get(at, at.text) if self._bound else at.text
        return self._spellings.get(key.lower(), key) if self._spellings and isinstance(key, str) else key

    def is_known(self, at: Span) -> bool:
        key = self._meaning(at)
        return isinstance(key, int) or key in self._symbols or key in self._syntax.constants

    def value_of(self, at: Span) -> Value:
        if isinstance(key := self._meaning(at), int):
            return key, True
        if key not in self._symbols:
            if key in self._syntax.constants:
                return self._syntax.constants[key], False
            if key[0] == ":":
                where = "after" if at.text[-1] == "f" else "before"
                raise Mistake(at, f"no label `{at.text[:-1]}:` comes {where} this line")
            if at.text.lower() in operand_registers(self._assembly.machine) and not self._symbols.to_blame(
                key
            ):
                raise Mistake(at, f"`{at.text}` is a register, but a number or a label belongs here")
        symbol = self._symbols.find(key, at)
        return symbol.value, symbol.is_label
