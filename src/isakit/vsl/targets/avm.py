"""The back end for AVM. Its values are 64 bits wide, so every result is cut to 32."""

from typing import ClassVar

from isakit.vsl.frames import Slot
from isakit.vsl.ir import Operand
from isakit.vsl.listing import OUT_OF_STACK
from isakit.vsl.targets.base import Target

OPERATIONS = {
    "+": "+ 0xFFFFFFFF &",
    "-": "- + 0xFFFFFFFF &",
    "*": "* 0xFFFFFFFF &",
    "/": "/ drop",
}
CHARACTERS_A_LINE = 10

PRINT_NUMBER = """
        10 / '0' + push         \\ the last digit waits on the return stack
        dup false = put_digit if
        print_number call false
: put_digit
        drop d> true >d pop ! >d ret
"""


class Avm(Target):
    label_form = ": {}"
    conventions = "The top of the data stack is the accumulator, and dst points to the top of a stack in RAM."
    library: ClassVar = {"print_number": PRINT_NUMBER}
    stack_pointer = "dst"
    stride = -1

    def start(self, largest_frame: int) -> None:
        self.emit("false >d")

    def halt(self) -> None:
        self.emit("drop ret")

    def finish(self) -> None:
        """There is no data: texts are in the code, and the stack has all of RAM."""

    def grow_stack(self, words: int) -> None:
        self.listing.trap(f"d> {words} + dup >s @ drop >d", OUT_OF_STACK)

    def enter(self) -> None:
        # The return stack has only 256 slots, so return addresses move into the frames.
        self.store_at(self.frame.return_address, value="pop ")

    def leave(self) -> None:
        self.emit(f"{fetch_from(self.frame.return_address)} push", f"d> {-self.frame.size} + >d ret")

    def call(self, label: str) -> None:
        self.emit(f"{label} call")

    def value(self, operand: Operand) -> str:
        return str(operand) if isinstance(operand, int) else fetch_from(self.frame.depth(operand))

    def load(self, operand: Operand) -> None:
        self.emit(self.value(operand))

    def store(self, slot: Slot) -> None:
        self.store_at(self.frame.depth(slot))

    def store_at(self, depth: int, value: str = "") -> None:
        """Storing moves dst, so its value waits on the data stack."""
        self.emit(value + (f"d> swap over {-depth} + >d ! >d" if depth else "d> swap ! >d"))
        self.listing.displace(-depth, 1 - depth)

    def apply(self, operator: str, operand: Operand) -> None:
        self.emit(f"{self.value(operand)} {OPERATIONS[operator]}")

    def jump(self, label: str) -> None:
        self.emit(f"true {label} if")

    def jump_if_zero(self, label: str) -> None:
        self.emit(f"false = {label} if")

    def print_text(self, text: bytes) -> None:
        # A program cannot read its ROM, so each character is a literal.
        stores = [f"'{chr(byte)}' !" if bytes([byte]).isalnum() else f"{byte} !" for byte in text]
        self.emit("d> true >d")
        for start in range(0, len(stores), CHARACTERS_A_LINE):
            self.emit(" ".join(stores[start : start + CHARACTERS_A_LINE]))
        self.emit(">d")
        self.listing.displace(*[None] * (2 * len(text) + 1))


def fetch_from(depth: int) -> str:
    return f"d> {-depth} + >s @" if depth else "d> >s @"
