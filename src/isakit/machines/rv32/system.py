"""Machine mode: control registers and traps. Until `mtvec` is set, the environment answers instead."""

from collections.abc import Callable

from isakit.isa import Cpu, InstructionSet, Number, Register, Value
from isakit.machines.rv32.environment import answer_call
from isakit.machines.rv32.state import A0, COUNTERS, CSRS, END, MCAUSE, MEPC, MSTATUS, MTVAL, MTVEC

Rule = Callable[[Value, Value], Value]
ILLEGAL, BREAKPOINT, ENVIRONMENT_CALL = 2, 3, 11
MIE, MPIE, MPP = 1 << 3, 1 << 7, 3 << 11
EXTENSIONS = {0x2F: "atomic (A)", 0x57: "vector (V)", 0x1B: "64-bit (RV64)", 0x3B: "64-bit (RV64)"}
EXTENSIONS |= dict.fromkeys((0x07, 0x27, 0x43, 0x47, 0x4B, 0x4F, 0x53), "floating-point (F, D)")


def is_trapped(cpu: Cpu, cause: int, detail: Value | int = 0) -> bool:
    if cpu.usually(cpu[MTVEC] == 0):
        return False
    cpu[MEPC], cpu[MCAUSE], cpu[MTVAL] = cpu.here, cause, detail
    cpu[MSTATUS] = (cpu[MSTATUS] & MIE) << 4 | MPP
    cpu.jump(cpu[MTVEC] & ~3)
    return True


def illegal(cpu: Cpu, cause: str) -> None:
    if not is_trapped(cpu, ILLEGAL, cpu.code(cpu.here)):
        cpu.fault("invalid-instruction", cause)


def control(isa: InstructionSet, name: str, funct3: int, formula: str, rule: Rule) -> None:
    rest, summary = f"{funct3:02b} ddddd 1110011", f"d = the control register c; c = {formula}.".format

    @isa.instruction(name + "i {d}, {c}, {u}", f"c[11:0] uuuuu 1{rest}", summary("u"))
    @isa.instruction(name + " {d}, {c}, {a}", f"c[11:0] aaaaa 0{rest}", summary("a"))
    def body(cpu: Cpu, d: Register, c: Value, source: Register | Value) -> None:
        number, operand = int(c), source if isinstance(source, Value) else cpu[source]
        if number >= 0xC00 and (funct3 == 1 or not cpu.usually(operand == 0)):
            illegal(cpu, f"the control register {number:#x} cannot be written")
        elif number in CSRS:
            cpu[d], cpu[CSRS[number]] = cpu[CSRS[number]], rule(cpu[CSRS[number]], operand)
        elif number in COUNTERS.values():
            count = cpu.milliseconds() if number & 1 else cpu.steps_done()
            cpu[d] = (count >> 32 if number & 0x80 else count).resize(32)
        else:
            illegal(cpu, f"there is no control register {number:#x}")


def add_system_instructions(isa: InstructionSet) -> None:
    @isa.otherwise("w[31:0]", w=Number(32))
    def no_instruction(cpu: Cpu, word: Value) -> None:
        cpu.outside()
        number, past_end = int(word), cpu.here - int(cpu[END])
        if number == 0 and past_end in (0, 4):  # It has run off its end, as RARS allows, or has returned.
            return cpu.exit(cpu[A0].signed if past_end else 0, is_step=False)
        kind = "compressed (C)" if number and number & 3 != 3 else EXTENSIONS.get(number & 0x7F)
        reason = f", which has no {kind} ones" if kind else ""
        return illegal(cpu, f"{number:#010x} is no instruction of RV32IM{reason}")

    @isa.instruction("ecall", "000000000000 00000 000 00000 1110011")
    def environment_call(cpu: Cpu) -> None:
        """Ask the environment for service number a7."""
        if not is_trapped(cpu, ENVIRONMENT_CALL):
            answer_call(cpu)

    @isa.instruction("ebreak", "000000000001 00000 000 00000 1110011")
    def environment_break(cpu: Cpu) -> None:
        """Stop for the debugger."""
        if not is_trapped(cpu, BREAKPOINT, cpu.here):
            cpu.pause()

    @isa.instruction("mret", "001100000010 00000 000 00000 1110011")
    def return_from_trap(cpu: Cpu) -> None:
        """Go back to the address in mepc."""
        cpu[MSTATUS] = cpu[MSTATUS] >> 4 & MIE | MPIE | MPP
        cpu.jump(cpu[MEPC] & ~3)

    control(isa, "csrrw", 1, "{}", lambda old, operand: operand)
    control(isa, "csrrs", 2, "c or {}", lambda old, operand: old | operand)
    control(isa, "csrrc", 3, "c and not {}", lambda old, operand: old & ~operand)

    @isa.instruction("wfi", "000100000101 00000 000 00000 1110011")
    def wait_for_interrupt(cpu: Cpu) -> None:
        """Nothing: no interrupts."""
