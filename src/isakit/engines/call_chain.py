"""The debugger's chain of open calls, which every engine keeps as it runs calls and returns."""

from abc import abstractmethod

from isakit.isa import Value, select
from isakit.isa.processor import Processor
from isakit.state.runtime import CALL_CHAIN


class CallChainCpu(Processor):
    @abstractmethod
    def _position(self) -> Value:
        """Of this instruction, in 64 bits."""

    def call(self, target: Value | int) -> None:
        if CALL_CHAIN in self.sizes:
            self[CALL_CHAIN.depth] = self._open_call()
        self.jump(target)

    def ret(self, target: Value | int) -> None:
        if CALL_CHAIN in self.sizes:
            depth = self[CALL_CHAIN.depth]
            self[CALL_CHAIN.depth] = select(depth == 0, depth, depth - 1)
        self.jump(target)

    def call_or_ret(self, target: Value | int) -> None:
        if CALL_CHAIN in self.sizes:
            # A branch, not a select: a return then stores nothing. The masks spare a check of bounds.
            mask = self.sizes[CALL_CHAIN] - 1
            depth = self[CALL_CHAIN.depth] & mask
            innermost = self.load(depth - 1 & mask, memory=CALL_CHAIN).resize(32)
            is_back = innermost == (target.resize(32) if isinstance(target, Value) else target)
            self[CALL_CHAIN.depth] = depth - 1 if self.holds(is_back & (depth != 0)) else self._open_call()
        self.jump(target)

    def _open_call(self) -> Value:
        """Write a frame above the chain, and give the depth that includes it. A full chain stays as it is."""
        depth, link = self[CALL_CHAIN.depth], self[self.machine.pc].resize(32).resize(64)
        self.store(depth, link | self._position() << 32, CALL_CHAIN)
        return select(depth < self.sizes[CALL_CHAIN] - 1, depth + 1, depth)
