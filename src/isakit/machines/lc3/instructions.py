"""The LC-3's instructions, as the third edition of Patt and Patel's textbook has them, and as the second."""

import operator
from collections.abc import Callable

from isakit.isa import Choice, Cpu, InstructionSet, Number, Register, Relative, Value
from isakit.machines.lc3.state import MODE, OTHER_SP, PC, PSR, RESULT, USER_SPACE, R
from isakit.machines.lc3.system import GETC, SERVICES, serve

SP, LINK = R[6], R[7]
SMALL = "n, with n from -16 to 15"
OPERANDS = {"n": Number(16, signed=True), "t": Relative(16, base=1), "v": Number(16)}
third = InstructionSet(base=2, digits=16, operands={**OPERANDS, **dict.fromkeys("dsr", Choice(R))})


def put(cpu: Cpu, register: Register, value: Value) -> None:
    cpu[register] = cpu[RESULT] = value


def arithmetic(name: str, opcode: str, sign: str, operation: Callable[[Value, Value], Value]) -> None:
    meaning = f"d = s {sign} {{}}; sets N, Z or P."

    @third.instruction(name + " {d}, {s}, {r}", opcode + " ddd sss 000 rrr", meaning.format("r"))
    def with_register(cpu: Cpu, d: Register, s: Register, r: Register) -> None:
        put(cpu, d, operation(cpu[s], cpu[r]))

    @third.instruction(name + " {d}, {s}, {n}", opcode + " ddd sss 1 nnnnn", meaning.format(SMALL))
    def with_number(cpu: Cpu, d: Register, s: Register, n: Value) -> None:
        put(cpu, d, operation(cpu[s], n))


arithmetic("ADD", "0001", "+", operator.add)
arithmetic("AND", "0101", "AND", operator.and_)


@third.instruction("NOT {d}, {s}", "1001 ddd sss 111111")
def not_(cpu: Cpu, d: Register, s: Register) -> None:
    """d = s with every bit flipped; sets N, Z or P."""
    put(cpu, d, ~cpu[s])


def access(suffix: str, mode: str, at: str, address: Callable[[Cpu, Value], Value]) -> None:
    summary = f"d = the word {at}; sets N, Z or P."

    @third.instruction(f"LD{suffix} {{d}}, {{t}}", f"{mode}010 ddd ttttttttt", summary)
    def load(cpu: Cpu, d: Register, t: Value) -> None:
        put(cpu, d, cpu.load(address(cpu, t)))

    @third.instruction(f"ST{suffix} {{s}}, {{t}}", f"{mode}011 sss ttttttttt", f"The word {at} = s.")
    def store(cpu: Cpu, s: Register, t: Value) -> None:
        cpu.store(address(cpu, t), cpu[s])


access("", "0", "at t", lambda cpu, t: t)
access("I", "1", "whose address is at t", lambda cpu, t: cpu.load(t))


@third.instruction("LDR {d}, {r}, {n}", "0110 ddd rrr nnnnnn")
def load_based(cpu: Cpu, d: Register, r: Register, n: Value) -> None:
    """d = the word at r + n, with n from -32 to 31; sets N, Z or P."""
    put(cpu, d, cpu.load(cpu[r] + n))


@third.instruction("LEA {d}, {t}", "1110 ddd ttttttttt")
def load_address(cpu: Cpu, d: Register, t: Value) -> None:
    """d = the address t."""
    cpu[d] = t


@third.instruction("STR {s}, {r}, {n}", "0111 sss rrr nnnnnn")
def store_based(cpu: Cpu, s: Register, r: Register, n: Value) -> None:
    """The word at r + n = s, with n from -32 to 31."""
    cpu.store(cpu[r] + n, cpu[s])


def branch(codes: str, meaning: str, test: Callable[[Value], Value] | None) -> None:
    summary = f"Go to t if the last result was {meaning}." if test else "Go to t."
    flags = "".join("01"[each in codes] for each in "nzp")

    @third.instruction(f"BR{codes} {{t}}", f"0000 {flags} ttttttttt", summary)
    def body(cpu: Cpu, t: Value) -> None:
        if test is None or cpu.holds(test(cpu[RESULT])):
            cpu.jump(t)


branch("n", "negative", lambda result: result.signed < 0)
branch("z", "zero", lambda result: result == 0)
branch("p", "positive", lambda result: result.signed > 0)
branch("nz", "negative or zero", lambda result: result.signed <= 0)
branch("np", "not zero", lambda result: result != 0)
branch("zp", "zero or positive", lambda result: result.signed >= 0)
branch("nzp", "anything", None)


@third.instruction("NOP", "0000 000 .........")
def nothing(cpu: Cpu) -> None:
    """Do nothing. An empty word is one too."""
    cause = "the run has left the program: there is no code here, outside x3000 to xFDFF"
    cpu.require(cpu[PC] - (USER_SPACE.start + 1) < len(USER_SPACE), "bad-address", cause)


@third.instruction("JMP {r}", "1100 000 rrr 000000")
def jump(cpu: Cpu, r: Register) -> None:
    """Go to the address in r."""
    (cpu.ret if r == LINK else cpu.jump)(cpu[r])


@third.instruction("JSR {t}", "0100 1 ttttttttttt")
def call(cpu: Cpu, t: Value) -> None:
    """Call the subroutine at t, with the return address in R7."""
    cpu[LINK] = cpu[PC]
    cpu.call(t)


@third.instruction("JSRR {r}", "0100 000 rrr 000000")
def call_register(cpu: Cpu, r: Register) -> None:
    """Call the subroutine whose address is in r, with the return address in R7."""
    call(cpu, cpu[r])


def routine_for(cpu: Cpu, vector: Value) -> Value | None:
    """The routine that the program put in the trap table. Without one, the service is done here."""
    routine = cpu.peek(vector)
    if cpu.usually(vector - GETC < 6) and cpu.usually(routine == 0):
        serve(cpu, GETC + int((vector - GETC).resize(3)))
        return None
    cause = "the trap table has no routine for {}; the built-in traps are x20 to x25"
    cpu.require(routine != 0, "invalid-instruction", cause, vector)
    return routine


def switch_stacks(cpu: Cpu, psr: Value) -> None:
    if cpu.holds(psr.signed < 0):
        cpu[SP], cpu[OTHER_SP] = cpu[OTHER_SP], cpu[SP]


@third.instruction("TRAP {v}", "1111 0000 vvvvvvvv")
def trap(cpu: Cpu, v: Value) -> None:
    """Call the system's routine v. The PSR and the return address go on the supervisor's stack."""
    if (routine := routine_for(cpu, v)) is not None:
        switch_stacks(cpu, cpu[MODE])
        cpu[SP] -= 2
        cpu.poke(cpu[SP] + 1, cpu[PSR])
        cpu.poke(cpu[SP], cpu[PC])
        cpu[MODE] &= 0x7FFF
        cpu.call(routine)


@third.instruction("RTI", "1000 000000000000")
def return_from_system(cpu: Cpu) -> None:
    """Take the return address and the PSR off the supervisor's stack."""
    cpu.require(cpu[MODE].signed >= 0, "invalid-instruction", "RTI in user mode is a privilege violation")
    address, cpu[PSR] = cpu.peek(cpu[SP]), cpu.peek(cpu[SP] + 1)
    cpu[SP] += 2
    switch_stacks(cpu, cpu[MODE])
    cpu.ret(address)


third.pseudo("BR {t}", "BRnzp {t}", summary="Go to t.")
third.pseudo("RET", "JMP R7", summary="Return from a subroutine.")
for vector, (name, summary) in enumerate(SERVICES.items(), GETC):
    third.pseudo(name, f"TRAP {vector}", summary=summary)
third.pseudo("PUTC", "TRAP x21", summary="Another name for OUT.", shown=False)
second = third.variant()


@second.instruction("LEA {d}, {t}", "1110 ddd ttttttttt")
def load_address_with_codes(cpu: Cpu, d: Register, t: Value) -> None:
    """d = the address t; sets N, Z or P."""
    put(cpu, d, t)


@second.instruction("TRAP {v}", "1111 0000 vvvvvvvv")
def trap_with_link(cpu: Cpu, v: Value) -> None:
    """Call the system's routine v, with the return address in R7."""
    cpu[LINK] = cpu[PC]
    if (routine := routine_for(cpu, v)) is not None:
        cpu.call(routine)
