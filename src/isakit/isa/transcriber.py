"""Running a body on unknown values, and writing down as Python what following it would do."""

from collections.abc import Callable
from typing import NoReturn

from isakit.isa.cpu import Place
from isakit.isa.follower import Follower
from isakit.isa.function_text import FunctionText
from isakit.isa.state import Register
from isakit.isa.values import Graph, Known, Node, Value, fit


class Particular(BaseException):
    """The body wants a number that a summary leaves open. No `except` of its own may hide that."""


def give_up(*arguments: object, **options: object) -> NoReturn:
    raise Particular


class _Open(Graph):
    number_of = give_up


class Transcriber(Follower):
    """Its text holds at any address, whatever the registers hold. It changes them in the dict `after`."""

    def __init__(self, like: Follower) -> None:
        self.start("")
        super().__init__(like.machine, like.words, like.origin, like.reads_image, like.effects)

    def start(self, parameters: str) -> None:
        self.graph, self.text, self.work = _Open(), FunctionText(parameters), 0

    def named(self, name: str, bits: int) -> Node:
        """The value of an expression that never changes."""
        self.text.names[leaf := self.graph.leaf(bits)] = name
        return leaf

    def evaluated(self, expression: str, bits: int) -> Node:
        """The value that an expression has at this point."""
        self.text.define(leaf := self.graph.leaf(bits), expression)
        return leaf

    def register_called(self, name: str, bits: int) -> Place:
        return Place(lambda: self._read(name, bits), lambda value: self._write(name, fit(value, bits)))

    @property
    def here(self) -> int:
        raise Particular

    @here.setter
    def here(self, address: int) -> None:
        """It stays open."""

    def code(self, address: Value | int) -> Value:
        word = self._word(Known(address, 64) if isinstance(address, int) else address)
        self.text.write(f"if {self.text.name(word)} is None: raise {self.text.constant(Particular)}")
        return word

    def fetch(self) -> Value:
        address = self[self.machine.pc]
        self[self.machine.pc] = address + self.machine.word_cells
        return self.code(address)

    def _note(self, note: Callable[..., None], *values: Value) -> None:
        self.text.write(f"{self.text.constant(note)}({', '.join(map(self.text.name, values))})")

    def _get(self, register: Register) -> Value:
        return self._read(self.text.constant(register), register.bits)

    def _set(self, register: Register, value: Value) -> None:
        super()._set(register, value)
        self._write(self.text.constant(register), value)

    def _read(self, register: str, bits: int) -> Value:
        return self.evaluated(f"after.get({register})", bits)

    def _write(self, register: str, value: Value) -> None:
        self.text.write(f"after[{register}] = {self.text.name(value)}")

    def _word(self, address: Value) -> Value:
        word = f"{self.text.constant(self.word_at)}({self.text.name(address)})"
        return self.evaluated(word, self.machine.word_bits)
