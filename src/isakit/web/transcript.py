"""The console: the end of the program's output, with what was typed and reported where it happened."""

from collections import deque
from typing import NamedTuple

from isakit.running.vm import VM

MOST_BYTES, MOST_LINES, MOST_NOTES = 32 << 10, 1000, 200


class Note(NamedTuple):
    step: int
    offset: int  # in the output
    kind: str
    text: str


class Transcript:
    def __init__(self, vm: VM) -> None:
        self._vm = vm
        self._notes: deque[Note] = deque(maxlen=MOST_NOTES)

    def add(self, kind: str, text: str) -> None:
        note = Note(self._vm.steps, self._vm.inspector.output_length, kind, text[:MOST_BYTES])
        if kind == "typed" or note not in self._notes:  # Running through the past reports again.
            self._notes.append(note)

    def take_back(self, characters: int) -> None:
        """The last that were typed."""
        for index, note in reversed(list(enumerate(self._notes))):
            if note.kind == "typed" and characters > 0:
                self._notes[index] = note._replace(text=note.text[:-characters])
                characters -= len(note.text)

    def discard_future(self) -> None:
        """An edit in the past leaves what was typed, which the program will still read."""
        kept = [note for note in self._notes if note.step <= self._vm.steps or note.kind == "typed"]
        self._notes = deque(kept, maxlen=MOST_NOTES)

    def parts(self) -> list[tuple[str, str]]:
        """Each part's kind and text, up to the present step."""
        inspector = self._vm.inspector
        end = inspector.output_length
        tail = b"".join(inspector.output_from(max(end - MOST_BYTES, 0)).splitlines(True)[-MOST_LINES:])
        start = done = end - len(tail)
        parts = [("report", "Earlier output is not shown.\n")] if start else []
        for step, offset, kind, text in sorted(self._notes, key=lambda note: note.offset):
            if step <= self._vm.steps and start <= offset <= end:
                parts += [
                    ("output", tail[done - start : offset - start].decode(errors="replace")),
                    (kind, text),
                ]
                done = offset
        parts.append(("output", tail[done - start :].decode(errors="replace")))
        return [(kind, text) for kind, text in parts if text]
