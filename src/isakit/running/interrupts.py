"""Ctrl-C, put off until the state is exact."""

# `signal` wraps these in enum conversions, which take as long as 30,000 native steps.
from _signal import SIGINT, default_int_handler, getsignal, signal  # type: ignore[import-not-found]

from isakit.state.world import World


class DeferredInterrupts:
    """While this is entered, KeyboardInterrupt is raised only between slices, or while the machine waits."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.is_installed = False

    def __enter__(self) -> None:
        self.is_installed = getsignal(SIGINT) is default_int_handler
        if self.is_installed:
            try:
                signal(SIGINT, self._note)
            except ValueError:  # Only the main thread has signals.
                self.is_installed = False

    def __exit__(self, error_type: object, *details: object) -> None:
        if self.is_installed:
            signal(SIGINT, default_int_handler)
        was_interrupted, self.world.is_interrupted = self.world.is_interrupted, False
        if was_interrupted and error_type is None:
            raise KeyboardInterrupt

    def _note(self, *details: object) -> None:
        self.world.is_interrupted = True
        if self.world.is_waiting:
            raise KeyboardInterrupt
