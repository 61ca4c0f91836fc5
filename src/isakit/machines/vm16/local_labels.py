"""Labels that belong to one use of a macro."""

from collections.abc import Iterator, Mapping

from isakit.assembler import Span
from isakit.machines.vm16.macros import Use


class LocalLabels:
    """A label that a macro defines is an ordinary one while no other has its name.

    Otherwise each use files its own as `name@1`, `name@2` and so on, and only that use can name it.
    """

    def __init__(self) -> None:
        self.repeated: set[str] = set()
        self._uses: Mapping[int, Use] = {}
        self._keys: dict[tuple[int, str], str] = {}

    def separate(self, definitions: Mapping[str, list[Span]], uses: Mapping[int, Use]) -> None:
        """`definitions` has the places of all labels, by their ordinary keys."""
        self._uses = uses
        for key, places in definitions.items():
            number = 0
            for at in places if len(places) > 1 else ():
                if (use := next(self._uses_around(at), None)) is not None:
                    number += 1
                    while f"{key}@{number}" in definitions:
                        number += 1
                    self._keys.setdefault((use, key), f"{key}@{number}")
                    self.repeated.add(key)

    def key(self, at: Span, ordinary: str) -> str:
        """The key of the name at this place."""
        if ordinary not in self.repeated:
            return ordinary
        own = (self._keys.get((use, ordinary)) for use in self._uses_around(at))
        return next(filter(None, own), ordinary)

    def _uses_around(self, at: Span) -> Iterator[int]:
        """Innermost first. A name that came as an argument belongs to the place where it was written."""
        line, column = at.line, at.start
        while use := self._uses.get(id(line.parent)):
            if (source := use.source_of(line, column)) is None:
                break
            line, column = use.parent.at.line, source
        while use := self._uses.get(id(line.parent)):
            yield id(line.parent)
            line = use.parent.at.line
