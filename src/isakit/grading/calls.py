"""Runs one routine alone, by its machine's calling convention, and checks how it comes back."""

from collections.abc import Iterator
from zlib import crc32

from isakit.grading import cells
from isakit.grading.misfits import registers_of
from isakit.grading.results import Failure, Misfit
from isakit.grading.spec import Case
from isakit.grading.values import compare
from isakit.isa import Calling, Cpu, Fault, Memory, Register, Value
from isakit.isa.arithmetic import to_signed
from isakit.isa.calling import Reading
from isakit.isa.state import names_of
from isakit.running.inspector import Probes, StopBefore, call_depth
from isakit.running.vm import VM

UNBALANCED = "the stack is out of balance"


class Call:
    """`start`, then the case's own registers and memory, then `enter`. The VM stops at the return."""

    def __init__(self, vm: VM, case: Case, is_compiled: bool) -> None:
        assert case.call
        program, self._machine = vm.program, vm.program.description
        calling = self._machine.calling
        assert calling
        self._vm, self._case = vm, case
        self._target = cells.address_of(case.call, program.labels)
        most = None if callable(calling.arguments) else len(calling.arguments)
        if is_compiled:
            from isakit.vsl.calling import calling_of, parameter_count

            calling, most = calling_of(program, calling), None
            if (count := parameter_count(program, self._target)) != len(case.arguments):
                raise Misfit(f"`{case.call}` takes {count} parameters, and is given {len(case.arguments)}")
        if most is not None and len(case.arguments) > most:
            raise Misfit(f"a routine of {self._machine.name} takes {most} arguments at most")
        self._calling: Calling = calling
        link = registers_of(self._machine)[case.link] if case.link and not is_compiled else calling.link
        self._link = link if isinstance(link, Register) else None
        self._end = program.end
        self.return_address = vm.inspector.evaluate(calling.return_address)

    def start(self) -> None:
        # A register that started at zero would seem preserved by a routine that counts it down.
        for register in self._calling.general:
            if not set(names_of(register)).isdisjoint(self._case.preserves):
                pattern = crc32(register.name.encode()) % (1 << min(register.bits, 15))
                self._vm.registers[register.name] = pattern | 1 << min(register.bits, 15) - 1
        if start := self._calling.start:
            self._vm.inspector.change(lambda cpu: start(cpu, self._end))

    def enter(self) -> None:
        vm, calling, inspector = self._vm, self._calling, self._vm.inspector
        numbers = cells.numbers_of(list(self._case.arguments), vm.program, calling.bits)
        arguments = [number % (1 << calling.bits) for number in numbers]
        self._operands = self._read(calling.operand_depth) if calling.operand_depth else 0
        try:
            inspector.change(lambda cpu: calling.pass_arguments(cpu, arguments))
            self._pointers = {name: self._read(each) for name, each in calling.stack_pointers.items()}
            self._kept = {name: vm.registers[name] for name in self._case.preserves}
            inspector.change(lambda cpu: cpu.jump(self.return_address))  # A debugger shows the caller there.
            inspector.change(lambda cpu: calling.call(cpu, self._target, self._link))
        except Fault as fault:
            raise Misfit(f"`{self._case.call}` cannot be called: {fault.cause}") from None
        for name in self._kept.keys() & (names_of(self._link) if self._link else ()):
            self._kept[name] = self.return_address
        slots = self._machine.slots
        # A routine without its return would slide through empty memory, and perhaps onto the return address.
        inspector.probes = Probes(
            (StopBefore({self._end * slots}, self._is_empty), StopBefore({self.return_address * slots}))
        )

    def _is_empty(self, cpu: Cpu) -> Value:
        return cpu.peek(self._end, memory=self._machine.code) == 0

    def _read(self, reading: Reading) -> int:
        return self._vm.inspector.evaluate(
            lambda cpu: int(cpu[reading] if isinstance(reading, Register) else reading(cpu))
        )

    @property
    def has_returned(self) -> bool:
        inspector = self._vm.inspector
        return not inspector.is_halted and inspector.position == self.return_address * self._machine.slots

    def check(self) -> Iterator[Failure]:
        """After it has returned."""
        vm, case, calling = self._vm, self._case, self._calling
        yield from self._check_pointers()
        if unbalanced := list(self._check_operands()):
            yield from unbalanced
        elif case.returns is not None:
            try:
                result = self._read(calling.result)
            except Fault:
                yield Failure("the result", str(case.returns), "none")
            else:
                yield from compare("the result", case.returns, result % (1 << calling.bits), calling.bits, vm)
        for name, value in self._kept.items():
            is_checked = name in self._pointers and name not in case.registers
            if not is_checked:
                bits = registers_of(self._machine)[name].bits
                yield from compare(f"register {name} is not preserved", value, vm.registers[name], bits, vm)

    def check_first_return(self, steps: int) -> list[Failure]:
        """A push without its pop returns to a wrong place, and what happens there hides the cause.

        This runs the routine, on a VM that follows calls.
        """
        inspector = self._vm.inspector
        inspector.probes = inspector.probes._replace(changed=(lambda cpu: call_depth(cpu) == 0,))
        return list(self._check_pointers()) if self._vm.run(steps).reason == "watch" else []

    def _check_pointers(self) -> Iterator[Failure]:
        for name, before in self._pointers.items():
            after = self._read(self._calling.stack_pointers[name])
            if after != before and name not in self._case.registers:
                yield Failure(UNBALANCED, f"{name} = {before}, as before the call", f"{name} = {after}")

    def _check_operands(self) -> Iterator[Failure]:
        """A routine takes its arguments off their stack and leaves its result, unless the case sees to it."""
        case, depth = self._case, self._calling.operand_depth
        registers = registers_of(self._machine)
        named = [registers[name] for name in (*case.set_registers, *case.registers)]
        if depth is None or any(each is depth or isinstance(each, Memory) for each in named):
            return
        left = to_signed((self._read(depth) - self._operands) % (1 << depth.bits), depth.bits)
        if left != case.gives_result:
            expected = "only the result left on it" if case.gives_result else "nothing left on it"
            actual = f"{left} left on it" if left >= 0 else f"{-left} too many taken off it"
            yield Failure(UNBALANCED, expected, actual)
