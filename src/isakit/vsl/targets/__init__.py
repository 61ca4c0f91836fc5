"""The back ends, one a machine."""

from importlib import import_module
from typing import TYPE_CHECKING

from isakit.assembler import Source
from isakit.vsl.targets.base import Target

if TYPE_CHECKING:
    from isakit.isa import Machine

__all__ = ["Target", "target_for"]

# The class in each module here.
TARGETS = {"vam": "Vam", "avm": "Avm", "vm16": "Vm16", "fml": "Fml", "rv32": "Rv32"}
VSM_REASON = "it has no way to call a function and return"
UNFIT = {
    "vsm:manual": VSM_REASON,
    "vsm:original": VSM_REASON,
    "avm:original": "its RAM is a byte wide, too narrow for a value or a return address",
}


def target_for(machine: "Machine", source: Source) -> Target:
    if machine.name in TARGETS and machine.full_name not in UNFIT:
        back_end: type[Target] = getattr(import_module(f"{__name__}.{machine.name}"), TARGETS[machine.name])
        return back_end(machine.dialect)
    reason = UNFIT.get(machine.full_name, "the compiler has no back end for it")
    raise source.error(
        f"VSL cannot be compiled for {machine.full_name}: {reason}; choose vam, vm16, fml, rv32 or avm:manual"
    )
