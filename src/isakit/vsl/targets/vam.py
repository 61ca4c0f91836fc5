"""The back end for VAM."""

from typing import ClassVar

from isakit.vsl.frames import Slot
from isakit.vsl.ir import Operand
from isakit.vsl.listing import DIVISION_BY_ZERO, OUT_OF_STACK
from isakit.vsl.targets.base import Target, may_be_zero, pieces

WORD = 4
# The end of memory stops the stack, except in a memory of 4 GiB, where it would wrap around onto the code.
# So calls are counted as well, and kept within this many bytes.
LARGEST_STACK = 1 << 30
# This word is not wholly in memory, whatever its size.
FAULT = "LDI -1(R0),R5"

PRINT_NUMBER = """
        LDA digits,R7
next_digit:
        LDA 10(R0),R5
        DIV R4,R5               \\ R5 is the number without its last digit
        LDA -10(R0),R6
        MUL R5,R6
        ADD R4,R6               \\ R6 is that digit
        LDA 48(R6),R6
        LDA 4(R7),R7
        STI R6,0(R7)
        LDR R5,R4
        BNZ next_digit
        LDI 0(R7),R15
put_digit:
        TRAP
        LDA -4(R7),R7
        LDI 0(R7),R15
        BNZ put_digit           \\ the first word of digits stays zero
        BAL R3,R3
digits:
        DW 0,0,0,0,0,0,0,0,0,0,0
"""

PRINT_TEXT = """
        LDI -3(R4),R15          \\ the character at R4 is this word's low byte
        TRAP
        LDA 1(R4),R4
        LDA -1(R5),R5           \\ R5 counts the characters left
        BNZ print_text
        BAL R3,R3
"""


class Vam(Target):
    conventions = "R4 is the accumulator, R1 the stack pointer, R3 the return address, R13 the calls left."
    library: ClassVar = {"print_number": PRINT_NUMBER, "print_text": PRINT_TEXT}
    stack_pointer = "R1"
    stride = -WORD

    def start(self, largest_frame: int) -> None:
        self.emit("LDA stack,R1", f"LDA {LARGEST_STACK // (WORD * largest_frame)}(R0),R13")

    def halt(self) -> None:
        self.emit("HALT")
        self.label("too_deep")
        self.listing.trap(FAULT, OUT_OF_STACK)

    def finish(self) -> None:
        for text, label in self.texts.items():
            self.label(label)
            self.emit("DB " + ",".join(pieces(text)))
        self.label("stack")
        self.emit("DW 0")

    def grow_stack(self, words: int) -> None:
        self.listing.trap(f"LDI {WORD * words}(R1),R5", OUT_OF_STACK)
        self.emit(f"LDA {WORD * words}(R1),R1")

    def enter(self) -> None:
        self.emit(f"STI R3,{self.address(self.frame.return_address)}", "LDA -1(R13),R13", "BZE too_deep")

    def leave(self) -> None:
        self.emit(
            "LDA 1(R13),R13",
            f"LDI {self.address(self.frame.return_address)},R3",
            f"LDA {self.address(self.frame.size)},R1",
            "BAL R3,R3",
        )

    def call(self, label: str) -> None:
        self.emit(f"LDA {label},R2", "BAL R2,R3")

    def address(self, depth: int) -> str:
        return f"{self.stride * depth}(R1)"

    def load(self, operand: Operand, register: str = "R4") -> None:
        if isinstance(operand, int):
            self.emit(f"LDA {operand}(R0),{register}")
        else:
            self.emit(f"LDI {self.address(self.frame.depth(operand))},{register}")

    def store(self, slot: Slot) -> None:
        self.emit(f"STI R4,{self.address(self.frame.depth(slot))}")

    def apply(self, operator: str, operand: Operand) -> None:
        self.load(operand, "R5")
        match operator:
            case "+":
                self.emit("ADD R5,R4")
            case "*":
                self.emit("MUL R5,R4")
            case "-" if self.dialect == "original":
                self.emit("SUB R4,R5", "LDR R5,R4")
            case "-":
                self.emit("SUB R5,R4")
            case "/":
                # The original's DIV gives 0 and goes on.
                if self.dialect == "original" and may_be_zero(operand):
                    divide = self.listing.new_label("divide")
                    self.emit(f"BNZ {divide}")
                    self.listing.trap(FAULT, DIVISION_BY_ZERO)
                    self.label(divide)
                self.emit("DIV R4,R5", "LDR R5,R4")

    def jump(self, label: str) -> None:
        if self.dialect == "original":
            self.emit(f"BRA {label}")
        else:
            self.emit(f"BNZ {label}", f"BZE {label}")

    def jump_if_zero(self, label: str) -> None:
        self.emit("LDR R4,R4", f"BZE {label}")

    def print_text(self, text: bytes) -> None:
        self.emit(f"LDA {self.text_label(text)},R4", f"LDA {len(text)}(R0),R5")
        self.call("print_text")
