"""The `Cpu` of the compilers. To recording and fetching it adds the devices."""

from isakit.engines.translation.devices import Devices
from isakit.engines.translation.fetching import Fetcher
from isakit.engines.translation.operations import Call, Elapsed
from isakit.engines.translation.trace import Trace
from isakit.isa import Memory, Value
from isakit.isa.values import Known, NotKnown


class Tracer(Fetcher, Devices):
    def read_settings(self) -> None:
        super().read_settings()
        self.layout, self.shows_frames = self.state.layout, self.realtime or bool(self.world.on_frame)
        self.is_watched = bool(self.probes.written or self.probes.changed)

    def record(self, trace: Trace) -> None:
        self.line = None
        super().record(trace)

    def _load(self, memory: Memory, address: Value, cells: int) -> Value:
        if self.line and memory is self.machine.memory:
            raise NotKnown
        return super()._load(memory, address, cells)

    def _call(self, routine: str, result_bits: tuple[int, ...], *arguments: Value) -> tuple[Value, ...]:
        # A body runs again for the other way of a fork, and must then find the calls that it made before it.
        key = (
            routine,
            self.trace.steps,
            *(each.limit if isinstance(each, Known) else each for each in arguments),
        )
        if key not in self.trace.results:
            self.trace.results[key] = results = tuple(map(self.trace.graph.leaf, result_bits))
            self.trace.path.append(Call(routine, results, arguments))
        return self.trace.results[key]

    def _expose_memory(self) -> None:
        if any(cells.access.memory is self.machine.memory for cells, _, _ in self.stored):
            raise NotKnown
        self.trace.commit()

    def steps_done(self) -> Value:
        trace = self.trace
        if trace.steps not in trace.results:
            trace.results[trace.steps] = (trace.graph.leaf(64),)
            trace.path.append(Elapsed(trace.results[trace.steps][0], trace.steps))
        return trace.results[trace.steps][0]
