"""The back end for VM16. It keeps to instructions of two words, which both dialects assemble."""

from isakit.vsl.frames import Slot
from isakit.vsl.ir import Operand
from isakit.vsl.listing import DIVISION_BY_ZERO, OUT_OF_STACK, Trap
from isakit.vsl.targets.base import Target, may_be_zero, pieces

MNEMONICS = {"+": "add", "-": "sub", "*": "mul", "/": "div"}


class Vm16(Target):
    bits = 16
    comment = ";"
    conventions = "A is the accumulator. The stack grows down from the end of memory to the label `stack`."
    memory_size = 65_536
    stack_pointer = "SP"
    stride = 1
    pushed_by_call = 1

    def start(self, largest_frame: int) -> None:
        self.emit(".org $100", ".code")
        self.listing.instruction("sys #$73", "the memory size in K")
        self.fault_unless("skne A, #0", OUT_OF_STACK)
        self.emit("shl A, #10", "move SP, A")

    def halt(self) -> None:
        self.emit("halt")

    def finish(self) -> None:
        for text, label in self.texts.items():
            for number, piece in enumerate([*pieces(text), "0"]):
                self.emit(".text" if piece.startswith('"') else ".data")
                if number == 0:
                    self.label(label)
                self.emit(piece)
        self.emit(".data")
        self.label("stack")
        self.emit("0")

    def fault_unless(self, skip: str, trap: Trap) -> None:
        # VM16's only fault is an invalid instruction, and a skip passes over two words.
        self.emit(skip, ".data")
        self.listing.trap("$0C00, $0C00", trap)
        self.emit(".code")

    def grow_stack(self, words: int) -> None:
        self.emit("move B, SP", "sub B, #stack")
        self.fault_unless(f"skgt B, #{words}", OUT_OF_STACK)
        self.emit(f"sub SP, #{words}")

    def leave(self) -> None:
        self.emit(f"add SP, #{self.frame.return_address}", "ret")

    def call(self, label: str) -> None:
        self.emit(f"call {label}")

    def value(self, operand: Operand) -> str:
        return f"#{operand}" if isinstance(operand, int) else f"[SP+{self.frame.depth(operand)}]"

    def load(self, operand: Operand) -> None:
        self.emit(f"move A, {self.value(operand)}")

    def store(self, slot: Slot) -> None:
        self.emit(f"move {self.value(slot)}, A")

    def apply(self, operator: str, operand: Operand) -> None:
        if operator == "/" and may_be_zero(operand):
            self.fault_unless(f"skne {self.value(operand)}, #0", DIVISION_BY_ZERO)
        self.emit(f"{MNEMONICS[operator]} A, {self.value(operand)}")

    def jump(self, label: str) -> None:
        self.emit(f"jump {label}")

    def jump_if_zero(self, label: str) -> None:
        self.emit(f"bze A, {label}")

    def print_number(self) -> None:
        self.emit("move B, #10", "sys #$12")

    def print_text(self, text: bytes) -> None:
        self.emit(f"move A, #{self.text_label(text)}", "sys #$13")
