"""The back end for FML. Its arithmetic is signed, so unsigned division is a library routine."""

from typing import ClassVar

from isakit.vsl.frames import Slot
from isakit.vsl.ir import Operand
from isakit.vsl.listing import DIVISION_BY_ZERO, INDENT, OUT_OF_STACK
from isakit.vsl.targets.base import Target, may_be_zero, pieces

MNEMONICS = {"+": "ADD", "-": "SUB", "*": "MUL"}
SCREEN = 0xF00000
FAULT = "MOV $0x1000000 x"

DIVIDE = """
        MOV s $divisor
        MOV x $dividend
        MOV 0 x
        SGR $divisor 0          \\ a divisor with its top bit set goes in once at most
        JMP round_up
        SFT $dividend -1        \\ half the dividend is positive, so DIV can take it
        DIV s $divisor
        MUL s 2
        MOV s x                 \\ the quotient, or one less
#round_up
        MUL x $divisor
        SUB $dividend s
        XOR s 0x80000000        \\ with their top bits flipped, numbers compare as unsigned
        XOR $divisor 0x80000000
        SGR s s
        INC x
        RET
#dividend
        : 0
#divisor
        : 0
"""

PRINT_NUMBER = """
        MOV x s
        MOV 10 s
        JSR unsigned_divide
        MUL x -10
        ADD s s                 \\ the last digit waits on the stack
        SEQ x 0
        JSR print_number
        ADD s 48
        MOV s $0xFFFFF0
        RET
"""

PRINT_TEXT = """
        MOV $x $0xFFFFF0
        INC x
        SEQ $x 0
        JMP print_text
        RET
"""


class Fml(Target):
    label_form = "#{}"
    conventions = "x is the accumulator. y points to the top of a stack that grows from the label `stack`."
    library: ClassVar = {"unsigned_divide": DIVIDE, "print_number": PRINT_NUMBER, "print_text": PRINT_TEXT}
    stack_pointer = "Y"
    stride = -1

    def function_label(self, name: str) -> str:
        return super().function_label(name.replace("_", "-"))  # FML would take `a_b` for `ab`.

    def start(self, largest_frame: int) -> None:
        self.emit("MOV stack y")

    def halt(self) -> None:
        self.emit("HLT")

    def finish(self) -> None:
        for text, label in self.texts.items():
            self.label(label)
            self.emit(*(f": {piece}" for piece in pieces(text)), ": 0")
        self.label("stack")
        self.emit(": 0")

    def grow_stack(self, words: int) -> None:
        self.emit(f"SLE y 0x{SCREEN - words:X}")
        self.listing.trap(FAULT, OUT_OF_STACK)
        self.emit(f"ADD y {words}", "MOV s y")

    def leave(self) -> None:
        self.emit(f"SUB y {self.frame.size}", "MOV s y", "RET")

    def call(self, label: str) -> None:
        # With small frames, the machine's own stack of return addresses is full first.
        self.listing.add(f"{INDENT}JSR {label}", OUT_OF_STACK)

    def argument(self, operand: Operand) -> str:
        """The operand as an argument of the next instruction. A slot's address goes through the stack."""
        if isinstance(operand, int):
            return str(operand)
        depth = self.frame.depth(operand)
        if depth == 0:
            return "$y"
        self.emit(f"SUB y {depth}")
        return "$s"

    def load(self, operand: Operand) -> None:
        self.emit(f"MOV {self.argument(operand)} x")

    def store(self, slot: Slot) -> None:
        self.emit(f"MOV x {self.argument(slot)}")

    def apply(self, operator: str, operand: Operand) -> None:
        if operator in MNEMONICS:
            self.emit(f"{MNEMONICS[operator]} x {self.argument(operand)}", "MOV s x")
            return
        if may_be_zero(operand):
            self.emit(f"SNE {self.argument(operand)} 0")
            self.listing.trap("DIV x 0", DIVISION_BY_ZERO)
        self.emit(f"MOV {self.argument(operand)} s")
        self.call("unsigned_divide")

    def jump(self, label: str) -> None:
        self.emit(f"JMP {label}")

    def jump_if_zero(self, label: str) -> None:
        self.emit("SNE x 0", f"JMP {label}")

    def print_text(self, text: bytes) -> None:
        self.emit(f"MOV {self.text_label(text)} x")
        self.call("print_text")
