"""VM16's instructions. `p` and `q` are places, `u` and `v` are values; each may be in any mode."""

import operator
from collections.abc import Callable

from isakit.isa import Cpu, InstructionSet, Number, Place, Value, select
from isakit.machines.vm16.devices import read_port, system_call, write_port
from isakit.machines.vm16.operands import LATER_VALUE, PLACE, VALUE
from isakit.machines.vm16.state import PC, SP, A, B, move_stack, push

isa = InstructionSet(
    base=2, digits=16, operands={"p": PLACE, "q": PLACE, "u": VALUE, "v": VALUE, "k": Number(16)}
)

TIME_SLOT_MS = 100


def update(mnemonic: str, opcode: int, summary: str, result: Callable[[Value, Value], Value]) -> None:
    @isa.instruction(mnemonic + " {p}, {v}", f"{opcode:06b} ppppp vvvvv", f"p = {summary}")
    def body(cpu: Cpu, p: Place, v: Value) -> None:
        p.value = result(p.value, v)


def update_alone(mnemonic: str, opcode: int, summary: str, result: Callable[[Value], Value]) -> None:
    @isa.instruction(mnemonic + " {p}", f"{opcode:06b} ppppp .....", f"p = {summary}")
    def body(cpu: Cpu, p: Place) -> None:
        p.value = result(p.value)


def update_with_carry(
    mnemonic: str, opcode: int, summary: str, result: Callable[[Value, Value], Value]
) -> None:
    @isa.instruction(
        mnemonic + " {p}, {v}",
        f"{opcode:06b} ppppp vvvvv",
        f"p = the low word of {summary}, then B = its high word",
    )
    def body(cpu: Cpu, p: Place, v: Value) -> None:
        whole = result(p.value.resize(32), v.resize(32))
        p.value = whole.resize(16)
        cpu[B] = (whole >> 16).resize(16)


def branch(mnemonic: str, opcode: int, summary: str, condition: Callable[[Value], Value]) -> None:
    @isa.instruction(mnemonic + " {u}, {v}", f"{opcode:06b} uuuuu vvvvv", f"Go to v if {summary}.")
    def body(cpu: Cpu, u: Value, v: Value) -> None:
        if cpu.holds(condition(u)):
            cpu.jump(v)


def skip(mnemonic: str, opcode: int, summary: str, condition: Callable[[Value, Value], Value]) -> None:
    @isa.instruction(mnemonic + " {u}, {v}", f"{opcode:06b} uuuuu vvvvv", f"Skip two words if {summary}.")
    def body(cpu: Cpu, u: Value, v: Value) -> None:
        if cpu.holds(condition(u, v)):
            cpu[PC] += 2


@isa.instruction("nop", "000000 ..... .....")
def nop(cpu: Cpu) -> None:
    """Nothing; in real time it waits 100 ms."""
    if cpu.realtime:
        cpu.outside().wait(TIME_SLOT_MS)


@isa.instruction("brk #{k}", "000001 kkkkkkkkkk")
def brk(cpu: Cpu, k: Value) -> None:
    """Stop with `break`; resuming goes on after it."""
    cpu.pause()


@isa.instruction("sys #{k}", "000010 kkkkkkkkkk")
def sys(cpu: Cpu, k: Value) -> None:
    """A = the result of system call k"""
    cpu[A] = system_call(cpu, k)


@isa.instruction("jump {u}", "000100 uuuuu .....")
def jump(cpu: Cpu, u: Value) -> None:
    """Go to u."""
    cpu.jump(u)


@isa.instruction("call {u}", "000101 uuuuu .....")
def call(cpu: Cpu, u: Value) -> None:
    """Push PC, and go to u."""
    push(cpu, cpu[PC])
    cpu.call(u)


@isa.instruction("ret", "000110 ..... .....")
def ret(cpu: Cpu) -> None:
    """Pop PC."""
    cpu.ret(cpu.load(cpu[SP]))
    move_stack(cpu, +1)


@isa.instruction("halt", "000111 ..... .....")
def halt(cpu: Cpu) -> None:
    """Stop."""
    cpu[PC] = cpu.here
    cpu.halt()


@isa.instruction("move {p}, {v}", "001000 ppppp vvvvv")
def move(cpu: Cpu, p: Place, v: Value) -> None:
    """p = v"""
    p.value = v


@isa.instruction("xchg {p}, {q}", "001001 ppppp qqqqq")
def exchange(cpu: Cpu, p: Place, q: Place) -> None:
    """Exchange p and q."""
    p.value, q.value = q.value, p.value


update_alone("inc", 10, "p + 1", lambda p: p + 1)
update_alone("dec", 11, "p - 1", lambda p: p - 1)
update("add", 12, "p + v", operator.add)
update("sub", 13, "p - v", operator.sub)
update("mul", 14, "p * v", operator.mul)
update("div", 15, "p / v; unchanged if v is 0", lambda p, v: select(v == 0, p, p // v))
update("and", 16, "p and v", operator.and_)
update("or", 17, "p or v", operator.or_)
update("xor", 18, "p xor v", operator.xor)
update_alone("not", 19, "not p", operator.invert)
branch("bnze", 20, "u is not 0", lambda u: u != 0)
branch("bze", 21, "u is 0", lambda u: u == 0)
branch("bpos", 22, "u is below $8000", lambda u: u < 0x8000)
branch("bneg", 23, "u is $8000 or more", lambda u: u >= 0x8000)


@isa.instruction("in {p}, {v}", "011000 ppppp vvvvv")
def port_in(cpu: Cpu, p: Place, v: Value) -> None:
    """p = what port v gives"""
    p.value = read_port(cpu, v)


@isa.instruction("out {u}, {v}", "011001 uuuuu vvvvv")
def port_out(cpu: Cpu, u: Value, v: Value) -> None:
    """Send v to port u."""
    write_port(cpu, u, v)


@isa.instruction("push {u}", "011010 uuuuu .....")
def push_value(cpu: Cpu, u: Value) -> None:
    """SP loses 1, and the word there = u"""
    push(cpu, u)


@isa.instruction("pop {p}", "011011 ppppp .....")
def pop(cpu: Cpu, p: Place) -> None:
    """p = the word at SP, and SP gains 1"""
    p.value = cpu.load(cpu[SP])
    move_stack(cpu, +1)


update_alone("swap", 28, "p with its two bytes exchanged", lambda p: p << 8 | p >> 8)


@isa.instruction("dbnz {p}, {v}", "011101 ppppp vvvvv", v=LATER_VALUE)
def count_down(cpu: Cpu, p: Place, v: Callable[[], Value]) -> None:
    """p = p - 1; go to v unless p is now 0."""
    p.value -= 1
    target = v()
    if cpu.holds(p.value != 0):
        cpu.jump(target)


update("mod", 30, "p mod v; unchanged if v is 0", lambda p, v: select(v == 0, p, p % v))
update("shl", 31, "p shifted left by v", operator.lshift)
update("shr", 32, "p shifted right by v", operator.rshift)
update_with_carry("addc", 33, "p + v", operator.add)
update_with_carry("mulc", 34, "p * v", operator.mul)
skip("skne", 35, "u is not v", operator.ne)
skip("skeq", 36, "u is v", operator.eq)
skip("sklt", 37, "u is below v", operator.lt)
skip("skgt", 38, "u is above v", operator.gt)
update("msb", 39, "the bit length of v", lambda p, v: v.bit_length())
