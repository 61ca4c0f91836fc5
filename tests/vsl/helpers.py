import pytest

import isakit

TARGETS = [
    "vam:manual",
    "vam:original",
    "avm:manual",
    "vm16:manual",
    "vm16:original",
    "fml:manual",
    "fml:original",
    "rv32:manual",
]
on_every_target = pytest.mark.parametrize("machine", TARGETS)


def bits_of(machine):
    return 16 if machine.startswith("vm16") else 32


def compiled(text, machine="vam"):
    return isakit.assemble(text, machine, path="program.vsl")


def run(text, machine="vam", **options):
    vm = isakit.VM(compiled(text, machine), **options)
    return vm.run(100_000_000), vm


def printed(text, machine="vam", **options):
    stop, vm = run(text, machine, **options)
    assert stop.reason == "halt", stop.message
    return vm.output.decode()
