"""What has changed since the last snapshot, copied in a tenth of the time that a new snapshot would take."""

from collections.abc import Iterator

from isakit.state.buffers import Run, Snapshot, State
from isakit.state.runtime import DIRTY


class Overlay:
    """Each copy overwrites the one before. It is getting new memory that makes a snapshot slow."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._runs: list[Run] = []
        self._flags, self._copy = b"", bytearray()

    def take(self) -> Snapshot:
        """Give the snapshot that it lies over."""
        state = self._state
        self._runs, self._flags = list(state.runs_that_may_differ()), bytes(state.view(DIRTY))
        if (missing := sum(end - start for _, start, end in self._runs) - len(self._copy)) > 0:
            self._copy += bytes(missing)
        for original, copy in self._pairs():
            copy[:] = original
        return state.last_snapshot

    def restore(self, snapshot: Snapshot) -> None:
        dirty = self._state.view(DIRTY)
        # The pages that are about to be overwritten need not be put back first.
        others = int.from_bytes(dirty) & ~int.from_bytes(self._flags)
        dirty[:] = others.to_bytes(len(dirty))
        self._state.restore(snapshot)
        for original, copy in self._pairs():
            original[:] = copy
        dirty[:] = self._flags

    def _pairs(self) -> Iterator[tuple[memoryview, memoryview]]:
        rest = memoryview(self._copy)
        for buffer, start, end in self._runs:
            yield self._state.buffers[buffer][start:end], rest[: end - start]
            rest = rest[end - start :]
