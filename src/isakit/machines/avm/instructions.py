"""AVM's instructions. A summary shows the data stack before and after, its top on the right."""

import operator
from collections.abc import Callable

from isakit.isa import Cpu, InstructionSet, Value, constant, select
from isakit.machines.avm.devices import load_cell, receive, send, store_cell
from isakit.machines.avm.state import (
    DST,
    FLG,
    IP,
    IS,
    RSP,
    SRC,
    nos,
    pop_return,
    push_return,
    replace,
    take,
    tos,
)

isa = InstructionSet(base=16, digits=2)


def leave_word(cpu: Cpu, target: Value) -> Value:
    cpu.require(target <= cpu.code_size, "bad-address", "the target {} is outside ROM", target)
    cpu[IS] = 0
    return target


def go_to(cpu: Cpu, t: Value) -> Value:
    """`manual` takes an address; `original` takes a distance back."""
    return leave_word(cpu, t if cpu.dialect == "manual" else cpu[IP] - t)


def truth(condition: Value) -> Value:
    return select(condition, constant(-1, 64), 0)


def binary(spelling: str, encoding: str, summary: str, result: Callable[[Value, Value], Value]) -> None:
    @isa.instruction(spelling, encoding, f"a b → {summary}")
    def body(cpu: Cpu) -> None:
        replace(cpu, 2, result(nos(cpu), tos(cpu)))


@isa.instruction("nop", "00")
def nop(cpu: Cpu) -> None:
    """Nothing. At the end of a word it costs no step."""


@isa.instruction("call", "01")
def call(cpu: Cpu) -> None:
    """t → ; push `ip` on the return stack, and go to t"""
    target = go_to(cpu, take(cpu))
    push_return(cpu, cpu[IP])
    cpu.call(target)


@isa.instruction("ret", "02")
def ret(cpu: Cpu) -> None:
    """Pop the return stack into `ip`."""
    if cpu.dialect == "manual" and not cpu.usually(cpu[RSP] != 0):
        cpu[IS] = 0
        cpu.halt()
    else:
        cpu.ret(leave_word(cpu, pop_return(cpu)))


@isa.instruction("if", "03")
def branch(cpu: Cpu) -> None:
    """c t → ; go to t unless c is 0"""
    c, t = nos(cpu), tos(cpu)
    replace(cpu, 2)
    if cpu.holds(c != 0):
        cpu.jump(go_to(cpu, t))


@isa.instruction("-", "04")
def negate(cpu: Cpu) -> None:
    """a → -a"""
    replace(cpu, 1, -tos(cpu))


binary("+", "05", "a + b", operator.add)
binary("*", "06", "a * b", operator.mul)


@isa.instruction("/", "07")
def divide(cpu: Cpu) -> None:
    """a b → quotient remainder"""
    a, b = nos(cpu), tos(cpu)
    cpu.require(b != 0, "divide-by-zero", "the top of the stack is zero")
    quotient = a.signed // b
    replace(cpu, 2, quotient, a - quotient * b)


@isa.instruction("~", "08")
def invert(cpu: Cpu) -> None:
    """a → not a"""
    replace(cpu, 1, ~tos(cpu))


binary("&", "09", "a and b", operator.and_)
binary("|", "0A", "a or b", operator.or_)
binary("^", "0B", "a xor b", operator.xor)


@isa.instruction("push", "0C")
def push(cpu: Cpu) -> None:
    """a → ; push a on the return stack"""
    push_return(cpu, take(cpu))


@isa.instruction("pop", "0D")
def pop(cpu: Cpu) -> None:
    """→ what is popped from the return stack"""
    replace(cpu, 0, pop_return(cpu))


@isa.instruction("dup", "0E")
def dup(cpu: Cpu) -> None:
    """a → a a"""
    replace(cpu, 0, tos(cpu))


@isa.instruction("drop", "0F")
def drop(cpu: Cpu) -> None:
    """a →"""
    replace(cpu, 1)


@isa.instruction("swap", "10")
def swap(cpu: Cpu) -> None:
    """a b → b a"""
    replace(cpu, 2, tos(cpu), nos(cpu))


@isa.instruction("over", "11")
def over(cpu: Cpu) -> None:
    """a b → a b a"""
    replace(cpu, 0, nos(cpu))


@isa.instruction("!", "12")
def store(cpu: Cpu) -> None:
    """a → ; RAM at `dst` = a, and `dst` moves on"""
    send(cpu, take(cpu))


@isa.instruction("+!", "13")
def add_to(cpu: Cpu) -> None:
    """a → ; RAM at `dst` gains a, and `dst` moves on"""
    store_cell(cpu, load_cell(cpu, cpu[DST]) + take(cpu))


@isa.instruction("@", "14")
def fetch(cpu: Cpu) -> None:
    """→ RAM at `src`, and `src` moves on"""
    replace(cpu, 0, receive(cpu))


@isa.instruction("+@", "15")
def add_from(cpu: Cpu) -> None:
    """a → a + RAM at `src`, and `src` moves on"""
    replace(cpu, 1, tos(cpu) + receive(cpu))


@isa.instruction(">d", "16")
def set_destination(cpu: Cpu) -> None:
    """a → ; `dst` = a"""
    cpu[DST] = take(cpu)


@isa.instruction("d>", "17")
def get_destination(cpu: Cpu) -> None:
    """→ `dst`"""
    replace(cpu, 0, cpu[DST])


@isa.instruction(">s", "18")
def set_source(cpu: Cpu) -> None:
    """a → ; `src` = a"""
    cpu[SRC] = take(cpu)


@isa.instruction("s>", "19")
def get_source(cpu: Cpu) -> None:
    """→ `src`"""
    replace(cpu, 0, cpu[SRC])


binary("=", "1A", "-1 if a = b, else 0", lambda a, b: truth(a == b))
binary(">", "1B", "-1 if a > b, else 0", lambda a, b: truth(a.signed > b))
binary("<", "1C", "-1 if a < b, else 0", lambda a, b: truth(a.signed < b))


@isa.instruction("true", "1D")
def true(cpu: Cpu) -> None:
    """→ -1"""
    replace(cpu, 0, -1)


@isa.instruction("false", "1E")
def false(cpu: Cpu) -> None:
    """→ 0"""
    replace(cpu, 0, 0)


@isa.instruction("flag", "1F")
def flag(cpu: Cpu) -> None:
    """→ `flg`"""
    replace(cpu, 0, cpu[FLG])
