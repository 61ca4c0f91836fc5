"""FML's instructions. An encoding's last four hex digits are the action, the operation and two arguments."""

import operator
from collections.abc import Callable

from isakit.isa import Cpu, InstructionSet, Number, Place, Value, select
from isakit.machines.fml.operands import DESTINATION, PLACE, UNUSED, VALUE, extra_cells
from isakit.machines.fml.state import CALLS, PC, STACK

manual = InstructionSet(
    base=16, digits=8, operands={"u": VALUE, "v": VALUE, "p": PLACE}, filler=UNUSED * 0x11
)


def operation(mnemonic: str, code: int, summary: str, result: Callable[[Value, Value], Value]) -> None:
    @manual.instruction(mnemonic + " {u} {v}", f".... 0{code:X} uv", f"Push {summary}.")
    def body(cpu: Cpu, u: Value, v: Value) -> None:
        cpu.push(STACK, result(u, v).resize(32))


def skip(mnemonic: str, action: int, summary: str, condition: Callable[[Value, Value], Value]) -> None:
    @manual.instruction(
        mnemonic + " {u} {v}", f".... {action:X}0 uv", f"Skip the next instruction if {summary}."
    )
    def body(cpu: Cpu, u: Value, v: Value) -> None:
        if cpu.holds(condition(u, v)):
            cpu[PC] += extra_cells(cpu.code(cpu[PC])) + 1


def on_popped(mnemonic: str, action: int, wanted: int, like: str, then: Callable[[Cpu, Value], None]) -> None:
    @manual.instruction(
        mnemonic + " {u}", f".... {action:X}0 u.", f"Pop, and {like} u if that gives {wanted}."
    )
    def body(cpu: Cpu, u: Value) -> None:
        if cpu.holds(cpu.pop(STACK) == wanted):
            then(cpu, u)


def divisor(cpu: Cpu, v: Value) -> Value:
    cpu.require(v != 0, "divide-by-zero", "the second argument is zero")
    return v


def shifted(u: Value, v: Value) -> Value:
    return select(v.signed > 0, u << (v & 31), u >> (-v & 31))


@manual.instruction("NOP", ".... 00 ..")
def nop(cpu: Cpu) -> None:
    """Nothing."""


@manual.otherwise(".... .o ..", o=Number(4))
def both_or_neither(cpu: Cpu, o: Value) -> None:
    """An action together with an operation does nothing."""
    cpu.require(o != 0, "invalid-instruction", "actions 14 and 15 do not exist")


@manual.instruction("INC {p}", ".... 01 p.")
def increment(cpu: Cpu, p: Place) -> None:
    """p = p + 1"""
    p.value += 1


@manual.instruction("DEC {p}", ".... 02 p.")
def decrement(cpu: Cpu, p: Place) -> None:
    """p = p - 1"""
    p.value -= 1


operation("ADD", 3, "u + v", operator.add)
operation("SUB", 4, "u - v", operator.sub)
operation("MUL", 5, "u * v", operator.mul)


@manual.instruction("DIV {u} {v}", ".... 06 uv")
def divide(cpu: Cpu, u: Value, v: Value) -> None:
    """Push u / v, rounded toward zero."""
    cpu.push(STACK, u.signed // divisor(cpu, v))


@manual.instruction("MOD {u} {v}", ".... 07 uv")
def remainder(cpu: Cpu, u: Value, v: Value) -> None:
    """Push the remainder of that division."""
    cpu.push(STACK, u.signed % divisor(cpu, v))


operation("EQL", 8, "1 if u = v, else 0", operator.eq)
operation("GRT", 9, "1 if u > v, else 0", lambda u, v: u.signed > v)
operation("LES", 10, "1 if u < v, else 0", lambda u, v: u.signed < v)
operation("AND", 11, "u and v", operator.and_)
operation("OOR", 12, "u or v", operator.or_)
operation("XOR", 13, "u xor v", operator.xor)


@manual.instruction("NOT {u}", ".... 0E u.")
def invert(cpu: Cpu, u: Value) -> None:
    """Push not u."""
    cpu.push(STACK, ~u)


operation("SFT", 15, "u shifted left by v, or right if v is negative", shifted)


@manual.instruction("JMP {u}", ".... 10 u.")
def jump(cpu: Cpu, u: Value) -> None:
    """Go to u."""
    cpu.jump(u)


@manual.instruction("JSR {u}", ".... 20 u.")
def call(cpu: Cpu, u: Value) -> None:
    """Push PC on `calls`, and go to u."""
    cpu.push(CALLS, cpu[PC])
    cpu.call(u)


@manual.instruction("RET", ".... 30 ..")
def ret(cpu: Cpu) -> None:
    """Pop `calls` into PC."""
    cpu.ret(cpu.pop(CALLS))


skip("SEQ", 4, "u = v", operator.eq)
skip("SGR", 5, "u > v", lambda u, v: u.signed > v)
skip("SLE", 6, "u < v", lambda u, v: u.signed < v)
on_popped("JOO", 7, 1, "JMP", jump)
on_popped("JOZ", 8, 0, "JMP", jump)
on_popped("SOO", 9, 1, "JSR", call)
on_popped("SOZ", 10, 0, "JSR", call)


@manual.instruction("HLT", ".... B0 ..")
def halt(cpu: Cpu) -> None:
    """Stop."""
    cpu.halt()


@manual.instruction("MOV {u} {p}", ".... C0 up", p=DESTINATION)
def move(cpu: Cpu, u: Value, p: Place) -> None:
    """p = u"""
    p.value = u


skip("SNE", 13, "u is not v", operator.ne)

# The two arguments' codes change places.
original = manual.variant(recode=lambda encoding: encoding[:-2] + encoding[-1] + encoding[-2])
