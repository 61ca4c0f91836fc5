"""The back end for RISC-V. It writes no pseudo-instruction, so each row of the listing is one word."""

from isakit.vsl.frames import Slot
from isakit.vsl.ir import Operand
from isakit.vsl.listing import DIVISION_BY_ZERO, OUT_OF_STACK
from isakit.vsl.targets.base import Target, may_be_zero

WORD, LARGEST_IMMEDIATE = 4, 2047
PRINT_NUMBER, EXIT, PRINT_CHARACTER = 36, 10, 11
MNEMONICS = {"+": "add", "-": "sub", "*": "mul", "/": "divu"}


class Rv32(Target):
    comment = "#"
    conventions = "a0 is the accumulator, sp the stack pointer, ra the return address; t0 and t1 are scratch."
    stack_pointer = "sp"
    stride = WORD

    def start(self, largest_frame: int) -> None:
        """The environment has set the stack up."""

    def halt(self) -> None:
        self.emit(f"addi a7, zero, {EXIT}", "ecall")

    def finish(self) -> None:
        """There is no data."""

    def grow_stack(self, words: int) -> None:
        offset, base = self.place(-words)
        self.listing.trap(f"lw zero, {offset}({base})", OUT_OF_STACK)
        self.emit(f"addi sp, {base}, {offset}")

    def enter(self) -> None:
        self.access("sw", "ra", self.frame.return_address)

    def leave(self) -> None:
        self.access("lw", "ra", self.frame.return_address)
        offset, base = self.place(self.frame.size)
        self.emit(f"addi sp, {base}, {offset}", "jalr zero, 0(ra)")

    def call(self, label: str) -> None:
        self.emit(f"jal ra, {label}")

    def place(self, depth: int) -> tuple[int, str]:
        """A word of the stack, as an offset that fits in an instruction and a register to add it to."""
        if abs(WORD * depth) <= LARGEST_IMMEDIATE:
            return WORD * depth, "sp"
        self.load(WORD * depth, "t1")
        self.emit("add t1, t1, sp")
        return 0, "t1"

    def access(self, mnemonic: str, register: str, depth: int) -> None:
        offset, base = self.place(depth)
        self.emit(f"{mnemonic} {register}, {offset}({base})")

    def load(self, operand: Operand, register: str = "a0") -> None:
        if not isinstance(operand, int):
            self.access("lw", register, self.frame.depth(operand))
            return
        upper, lower = divmod(operand + 0x800 & 0xFFFF_FFFF, 0x1000)
        if upper:
            self.emit(f"lui {register}, {upper:#x}")
        self.emit(f"addi {register}, {register if upper else 'zero'}, {lower - 0x800}")

    def store(self, slot: Slot) -> None:
        self.access("sw", "a0", self.frame.depth(slot))

    def apply(self, operator: str, operand: Operand) -> None:
        self.load(operand, "t0")
        if operator == "/" and may_be_zero(operand):  # `divu` gives all ones and goes on.
            divide = self.listing.new_label("divide")
            self.emit(f"bne t0, zero, {divide}")
            self.listing.trap("lw zero, -1(zero)", DIVISION_BY_ZERO)
            self.label(divide)
        self.emit(f"{MNEMONICS[operator]} a0, a0, t0")

    def jump(self, label: str) -> None:
        self.emit(f"jal zero, {label}")

    def jump_if_zero(self, label: str) -> None:
        """A branch reaches only 4 KiB."""
        go_on = self.listing.new_label("go_on")
        self.emit(f"bne a0, zero, {go_on}")
        self.jump(label)
        self.label(go_on)

    def print_number(self) -> None:
        self.emit(f"addi a7, zero, {PRINT_NUMBER}", "ecall")

    def print_text(self, text: bytes) -> None:
        self.emit(f"addi a7, zero, {PRINT_CHARACTER}")
        for byte in text:
            self.emit(f"addi a0, zero, {byte}", "ecall")
