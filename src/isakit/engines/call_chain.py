"""The debugger's chain of open calls, which every engine keeps as it runs calls and returns."""

from abc import abstractmethod

from isakit.isa import Value
from isakit.isa.processor import Processor
from isakit.state.runtime import CALL_CHAIN


class CallChainCpu(Processor):
    @abstractmethod
    def _position(self) -> Value:
        """Of this instruction, in 64 bits."""

    def call(self, target: Value | int) -> None:
        if CALL_CHAIN in self.sizes:
            self._open_call()
        self.jump(target)

    def ret(self, target: Value | int) -> None:
        if CALL_CHAIN in self.sizes and self._has_open_call():
            self[CALL_CHAIN.depth] -= 1
        self.jump(target)

    def call_or_ret(self, target: Value | int) -> None:
        if CALL_CHAIN in self.sizes:
            if self._has_open_call() and self.usually(self._comes_back_to(target)):
                self[CALL_CHAIN.depth] -= 1
            else:
                self._open_call()
        self.jump(target)

    # With `usually`, the depth moves by constants, and a call that is compiled in line stores no frame.

    def _has_open_call(self) -> bool:
        return self.usually(self[CALL_CHAIN.depth] - 1 < self.sizes[CALL_CHAIN])

    def _comes_back_to(self, target: Value | int) -> Value:
        innermost = self.load(self[CALL_CHAIN.depth] - 1, memory=CALL_CHAIN).resize(32)
        return innermost == (target.resize(32) if isinstance(target, Value) else target)

    def _open_call(self) -> None:
        """A full chain stays as it is."""
        if self.usually(self[CALL_CHAIN.depth] < self.sizes[CALL_CHAIN] - 1):
            self.push(CALL_CHAIN, self[self.machine.pc].resize(32).resize(64) | self._position() << 32)
