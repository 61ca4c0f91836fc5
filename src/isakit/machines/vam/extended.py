"""The instructions that blippy/bennett added in 2020: input, branches on the sign, and loading a byte."""

from isakit.isa import Cpu, Register, Value, View, select
from isakit.machines.vam.instructions import branch, original, write
from isakit.machines.vam.state import CLK, FLAGGED, R, Z

extended = original.variant()


def set_n(cpu: Cpu, n: Value) -> None:
    cpu[FLAGGED] = select(n, cpu[FLAGGED] | 1 << 31, (~cpu[Z]).resize(32))


N = View("N", 1, lambda cpu: cpu[FLAGGED].signed < 0, set_n)


@extended.instruction("SYS {k}", "0F kkkkkkkk")
def system_call(cpu: Cpu, k: Value) -> None:
    """Call 0, the only one, reads a byte into R15, or -1 at the input's end. 1 tick."""
    cpu.require(k == 0, "invalid-instruction", "there is no system call {}", k)
    cpu[R[15]] = cpu.read_byte(32)
    cpu[CLK] += 1


@extended.instruction("BLTZ {t}", "10 tttttttt")
def branch_if_negative(cpu: Cpu, t: Value) -> None:
    """Go t bytes from this instruction if N is 1. 2 ticks if taken, else 1."""
    branch(cpu, cpu.holds(cpu[N]), t)


@extended.instruction("BGTZ {t}", "11 tttttttt")
def branch_if_positive(cpu: Cpu, t: Value) -> None:
    """Go t bytes from this instruction if N and Z are 0. 2 ticks if taken, else 1."""
    branch(cpu, cpu.holds(cpu[FLAGGED].signed > 0), t)


@extended.instruction("LDIB {k}({x}),{y}", "13 xy kkkkkkkk")
def load_byte(cpu: Cpu, k: Value, x: Register, y: Register) -> None:
    """y = the byte at x + k; sets Z and N. 2 ticks."""
    write(cpu, y, cpu.load(cpu[x] + k).resize(32), ticks=2)
