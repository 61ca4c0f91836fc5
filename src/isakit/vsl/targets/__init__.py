"""The back ends, one a machine."""

from isakit.assembler import Source
from isakit.quick_typing import TYPE_CHECKING
from isakit.vsl.targets.avm import Avm
from isakit.vsl.targets.base import Target
from isakit.vsl.targets.fml import Fml
from isakit.vsl.targets.vam import Vam
from isakit.vsl.targets.vm16 import Vm16

if TYPE_CHECKING:
    from isakit.isa import Machine

__all__ = ["Target", "target_for"]

TARGETS: dict[str, type[Target]] = {"vam": Vam, "avm": Avm, "vm16": Vm16, "fml": Fml}
VSM_REASON = "it has no way to call a function and return"
UNFIT = {
    "vsm:manual": VSM_REASON,
    "vsm:original": VSM_REASON,
    "avm:original": "its RAM is a byte wide, too narrow for a value or a return address",
}


def target_for(machine: "Machine", source: Source) -> Target:
    if machine.name in TARGETS and machine.full_name not in UNFIT:
        return TARGETS[machine.name](machine.dialect)
    reason = UNFIT.get(machine.full_name, "the compiler has no back end for it")
    raise source.error(
        f"VSL cannot be compiled for {machine.full_name}: {reason}; choose vam, vm16, fml or avm:manual"
    )
