"""Python functions that answer for the numbers of a device, such as ports."""

from bisect import bisect_right
from collections.abc import Callable

from isakit.engines.auto import Runner
from isakit.state.runtime import STEPS

Handler = Callable[..., int | None]
Edit = Callable[[], object]


class Handlers:
    """A number is attached from a step on. Before that step a replay finds it as the run did."""

    def __init__(self, runner: Runner) -> None:
        self.runner, self.state, self.world = runner, runner.session.state, runner.session.world
        self.functions: dict[tuple[str, int], Handler] = {}
        # The step from which each of those is attached. They are in order, and so many are in force.
        self._since: list[int] = []
        self._in_force = 0
        # While a handler runs: what it has changed.
        self.edits: list[Edit] | None = None

    def attach(self, device: str, number: int, handler: Handler) -> None:
        if (device, number) not in self.functions:
            # A handler that attaches another does so for the steps after its own.
            self._since.append(max([self.state[STEPS] + (self.edits is not None), *self._since[-1:]]))
        self.functions[device, number] = handler

    def bring_forward(self) -> None:
        """The future has been discarded. What was attached in it stays attached, from now on."""
        step = self.state[STEPS]
        due = bisect_right(self._since, step)
        self._since[due:] = [step] * (len(self._since) - due)

    def put_in_force(self) -> int | None:
        """Show the engines what is attached at this step, and say at which step that changes."""
        due = bisect_right(self._since, self.state[STEPS])
        if due != self._in_force:
            self._in_force, self.world.handlers = due, {}
            for (device, number), handler in list(self.functions.items())[:due]:
                self.world.handlers.setdefault(device, {})[number] = handler
            self.runner.reconfigure()
        return self._since[due] if due < len(self._since) else None

    def call(self, device: str, number: int, arguments: tuple[int, ...], edits: list[Edit]) -> int | None:
        """Give the handler's answer, and add what it changes to `edits`."""
        self.world.output.flush()
        self.edits = edits
        try:
            return self.world.waiting_for(lambda: self.functions[device, number](*arguments))
        finally:
            self.edits = None
