"""What each operation computes on plain numbers. The caller cuts the result to its width."""

from collections.abc import Callable, Iterable


def to_signed(number: int, bits: int) -> int:
    return number - (1 << bits) if number >> bits - 1 else number


def signed_quotient(a: int, b: int, bits: int) -> int:
    a, b = to_signed(a, bits), to_signed(b or 1, bits)
    return abs(a) // abs(b) if (a < 0) == (b < 0) else -(abs(a) // abs(b))


def signed_remainder(a: int, b: int, bits: int) -> int:
    return a - signed_quotient(a, b, bits) * (b or 1)


# Division is total, so that compiled code cannot trap: a divisor of 0 acts as 1.
COMPUTE: dict[str, Callable[[int, int, int], int]] = {
    "add": lambda a, b, bits: a + b,
    "sub": lambda a, b, bits: a - b,
    "mul": lambda a, b, bits: a * b,
    "div_u": lambda a, b, bits: a // (b or 1),
    "rem_u": lambda a, b, bits: a % (b or 1),
    "div_s": signed_quotient,
    "rem_s": signed_remainder,
    "and": lambda a, b, bits: a & b,
    "or": lambda a, b, bits: a | b,
    "xor": lambda a, b, bits: a ^ b,
    "shl": lambda a, b, bits: a << b if b < bits else 0,
    "shr_u": lambda a, b, bits: a >> b,
    "shr_s": lambda a, b, bits: to_signed(a, bits) >> b,
    "eq": lambda a, b, bits: int(a == b),
    "lt_u": lambda a, b, bits: int(a < b),
    "lt_s": lambda a, b, bits: int(to_signed(a, bits) < to_signed(b, bits)),
}
COMPARISONS = frozenset({"eq", "lt_u", "lt_s"})
COMMUTATIVE = frozenset({"add", "mul", "and", "or", "xor", "eq"})

_FORMULAS = {
    "add": "{0} + {1} & {mask}",
    "sub": "{0} - {1} & {mask}",
    "mul": "{0} * {1} & {mask}",
    "div_u": "{0} // ({1} or 1)",
    "rem_u": "{0} % ({1} or 1)",
    "div_s": "signed_quotient({0}, {1}, {bits}) & {mask}",
    "rem_s": "signed_remainder({0}, {1}, {bits}) & {mask}",
    "and": "{0} & {1}",
    "or": "{0} | {1}",
    "xor": "{0} ^ {1}",
    "shl": "{0} << ({1} & 63) & {mask}",
    "shr_u": "{0} >> {1}",
    "shr_s": "({0} ^ {sign}) - {sign} >> {1} & {mask}",
    "eq": "{0} == {1}",
    "lt_u": "{0} < {1}",
    "lt_s": "{0} ^ {sign} < {1} ^ {sign}",
    "select": "{1} if {0} else {2}",
    "resize": "{0} & {mask}",
    "extend": "({0} ^ {sign}) - {sign} & {mask}",
    "bit_length": "({0}).bit_length()",
}
FORMULA_NAMES = {"signed_quotient": signed_quotient, "signed_remainder": signed_remainder}


def formula(op: str, operands: Iterable[str], operand_bits: int, bits: int) -> str:
    """The operation as Python text, which may use `FORMULA_NAMES`. It cuts its result to `bits` itself."""
    return _FORMULAS[op].format(
        *operands, bits=operand_bits, sign=1 << operand_bits - 1, mask=(1 << bits) - 1
    )
