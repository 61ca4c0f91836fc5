"""The directives that came with vam:extended."""

from collections.abc import Mapping

from isakit.assembler.generic import Directive
from isakit.assembler.tokens import END, Tokens
from isakit.machines.vam.syntax import VamSyntax

_END_OF_CODE = 18  # It is no instruction: it tells that edition's disassembler where to stop.


class ExtendedSyntax(VamSyntax):
    def directives(self) -> Mapping[str, Directive]:
        return {**super().directives(), "ASCIIZ": self._string, "BYTES": self.space, "DAT": self._end_of_code}

    def _string(self, tokens: Tokens, first: int) -> None:
        self.data(tokens, first)
        self.layout.place_zeros(1, tokens.span(first))

    def _end_of_code(self, tokens: Tokens, first: int) -> None:
        tokens.require(first, END)
        self.assembly.emit([_END_OF_CODE], tokens.span(first - 1), is_data=True)
