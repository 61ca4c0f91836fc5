"""Values as WebAssembly. One of up to 32 bits is an i32, a wider one an i64."""

from isakit.engines.translation.writer import CodeWriter
from isakit.isa import Value
from isakit.isa.arithmetic import to_signed
from isakit.isa.values import Node
from isakit.state.layout import Layout

# The low bits of these do not depend on the high bits of their operands.
MODULAR = frozenset({"add", "sub", "mul", "and", "or", "xor"})
# Factors for which a shift and an addition are one instruction of the host, quicker than multiplying.
SCALES = {3: 1, 5: 2, 9: 3}
# Before a branch: lay the code out for its not being taken.
UNLIKELY = r'(@metadata.code.branch_hint "\00")'


def type_of(bits: int) -> str:
    return "i32" if bits <= 32 else "i64"


def width_of(bits: int) -> int:
    return 32 if bits <= 32 else 64


class ExpressionWriter(CodeWriter):
    """A narrow value may carry rubbish above its width, which is cut off only where it would matter."""

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self.locals: dict[str, str] = {}
        self.untidy: set[Value] = set()

    def local(self, name: str, bits: int) -> str:
        self.locals[name] = type_of(bits)
        return name

    def assign(self, node: Node, code: str) -> None:
        self.lines.append(f"(local.set {self.name(node)} {code})")

    def name(self, node: Node) -> str:
        self.names[node] = name = self.local(f"$t{len(self.names)}_{width_of(node.bits)}", node.bits)
        return name

    def raw(self, value: Value) -> str:
        if not isinstance(value, Node):
            return f"({type_of(value.bits)}.const {value.limit})"
        if value not in self.names:
            self.compute(value)
        return f"(local.get {self.names[value]})"

    def unsigned(self, value: Value) -> str:
        code, kind = self.raw(value), type_of(value.bits)
        return f"({kind}.and {code} ({kind}.const {(1 << value.bits) - 1}))" if value in self.untidy else code

    def signed(self, value: Value) -> str:
        code, kind, spare = self.raw(value), type_of(value.bits), width_of(value.bits) - value.bits
        if not isinstance(value, Node):
            return f"({kind}.const {to_signed(value.limit, value.bits)})"
        if value.bits in (8, 16):
            return f"(i32.extend{value.bits}_s {code})"
        return (
            f"({kind}.shr_s ({kind}.shl {code} ({kind}.const {spare})) ({kind}.const {spare}))"
            if spare
            else code
        )

    def index(self, value: Value) -> str:
        """A value that is known to be small, as an i32."""
        return self.unsigned(value) if value.bits <= 32 else f"(i32.wrap_i64 {self.unsigned(value)})"

    def define(self, node: Node) -> None:
        code, may_be_untidy = self._formula(node)
        if may_be_untidy and node.bits != width_of(node.bits):
            self.untidy.add(node)
        self.assign(node, code)

    def _formula(self, node: Node) -> tuple[str, bool]:
        name, operands = node.op, node.operands
        first, last, kind = operands[0], operands[-1], type_of(operands[0].bits)
        if name == "xor" and node.bits == 1 and not isinstance(last, Node):
            return f"(i32.eqz {self.unsigned(first)})", False
        if name in MODULAR:
            untidy = [operand in self.untidy for operand in operands]
            may_wrap = name in ("add", "sub", "mul") and node.limit == (1 << node.bits) - 1
            is_untidy = all(untidy) if name == "and" else any(untidy) or may_wrap
            if name == "mul" and not isinstance(last, Node) and last.limit in SCALES:
                scaled = f"({kind}.shl {self.raw(first)} ({kind}.const {SCALES[last.limit]}))"
                return f"({kind}.add {self.raw(first)} {scaled})", is_untidy
            return f"({kind}.{name} {self.raw(first)} {self.raw(last)})", is_untidy
        match name:
            case "shl":
                return f"({kind}.shl {self.raw(first)} {self.unsigned(last)})", True
            case "shr_u" | "eq" | "lt_u":
                return f"({kind}.{name} {self.unsigned(first)} {self.unsigned(last)})", False
            case "shr_s":
                return f"({kind}.shr_s {self.signed(first)} {self.unsigned(last)})", True
            case "lt_s":
                return f"({kind}.lt_s {self.signed(first)} {self.signed(last)})", False
            case "div_u" | "rem_u":
                return (
                    f"({kind}.{name} {self.unsigned(first)} {self._divisor(last, self.unsigned(last))})",
                    False,
                )
            case "div_s" | "rem_s":
                return self._signed_division(name, first, last), True
            case "select":
                is_untidy = operands[1] in self.untidy or last in self.untidy
                return f"(select {self.raw(operands[1])} {self.raw(last)} {self.unsigned(first)})", is_untidy
            case "bit_length":
                return (
                    f"({kind}.sub ({kind}.const {width_of(node.bits)}) ({kind}.clz {self.unsigned(first)}))",
                    False,
                )
            case "extend":
                return converted(self.signed(first), first.bits, node.bits, "s"), True
        narrows = node.bits < first.bits
        return converted(
            self.raw(first) if narrows else self.unsigned(first), first.bits, node.bits, "u"
        ), narrows

    def _divisor(self, divisor: Value, code: str) -> str:
        kind = type_of(divisor.bits)
        if not isinstance(divisor, Node):
            return code if divisor.limit else f"({kind}.const 1)"
        return f"(select ({kind}.const 1) {code} ({kind}.eqz {code}))"

    def _signed_division(self, name: str, dividend: Value, divisor: Value) -> str:
        kind, top, bottom = type_of(dividend.bits), self.signed(dividend), self.signed(divisor)
        safe = self._divisor(divisor, bottom)
        if name == "rem_s" or divisor.limit < (1 << divisor.bits) - 1:
            return f"({kind}.{name} {top} {safe})"
        # WebAssembly traps on the most negative number divided by -1.
        is_minus_one = f"({kind}.eq {bottom} ({kind}.const -1))"
        quotient = f"({kind}.div_s {top} (select ({kind}.const 1) {safe} {is_minus_one}))"
        return f"(select ({kind}.sub ({kind}.const 0) {top}) {quotient} {is_minus_one})"


def converted(code: str, bits: int, new_bits: int, sign: str) -> str:
    if width_of(bits) == width_of(new_bits):
        return code
    return f"(i32.wrap_i64 {code})" if new_bits <= 32 else f"(i64.extend_i32_{sign} {code})"
