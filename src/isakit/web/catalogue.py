"""The machines on offer, and what the page needs to highlight and explain each."""

from isakit import registry
from isakit.assembler import Lexicon, toolchain_of
from isakit.assembler.reference import instruction_rows, mode_rows
from isakit.debug.messages import Json
from isakit.errors import refuse
from isakit.isa import Choice, Machine
from isakit.language import VSL_LEXICON
from isakit.vsl.scanner import KEYWORDS
from isakit.vsl.targets import TARGETS


class Catalogue:
    """The installed machines, and the one that the user named on the command line."""

    def __init__(self, named: str | None) -> None:
        own = registry.find_dialects(named) if named else []
        self._from_file = [] if not named or registry.is_installed(named) else own
        self.preferred = "" if not own else own[0].full_name if len(own) == 1 else own[0].name
        replaced = {machine.name for machine in self._from_file}
        installed = [machine for machine in registry.all_machines() if machine.name not in replaced]
        self.machines = [*self._from_file, *installed]

    def find(self, name: str) -> str | Machine | None:
        """What to tell the loader for the page's choice. It is never a path, which would be run."""
        for machine in self._from_file:
            if name in (machine.name, machine.full_name):
                return machine
        if name and not registry.is_installed(name):
            raise refuse(registry.no_such_machine(name))
        return name or None

    def named(self, full_name: str) -> Machine:
        for machine in self.machines:
            if machine.full_name == full_name:
                return machine
        raise refuse(registry.no_such_machine(full_name))

    def describe(self) -> Json:
        return {
            "machines": [describe_machine(machine) for machine in self.machines],
            "preferredMachine": self.preferred,
            "vsl": describe_syntax(VSL_LEXICON, list(KEYWORDS), []) | {"machines": list(TARGETS)},
        }


def describe_machine(machine: Machine) -> Json:
    toolchain, display = toolchain_of(machine), machine.display
    mnemonics = [
        instruction.mnemonic for instruction in (*machine.instructions, *machine.instructions.pseudos)
    ]
    kinds = [kind for instruction in machine.instructions for kind in instruction.operands.values()]
    choices = [name for kind in kinds if isinstance(kind, Choice) for name in kind.codes]
    registers = [*choices, *(register.name for register in machine.registers)]
    return {
        "name": machine.name,
        "dialect": machine.dialect,
        "fullName": machine.full_name,
        "title": machine.title,
        "extension": toolchain.source_extension(machine),
        "extensions": machine.extensions,
        "hexadecimal": machine.memory.hexadecimal,
        "display": display
        and {
            "width": display.width,
            "height": display.height,
            "keys": bool(display.key),
            "palette": list(display.palette),
            "rollover": display.rollover,
        },
        "syntax": describe_syntax(toolchain.lexicon, mnemonics, registers),
        "instructions": instruction_rows(machine),
        "modes": mode_rows(machine),
    }


def describe_syntax(lexicon: Lexicon, keywords: list[str], registers: list[str]) -> Json:
    return {
        "lineComments": lexicon.line_comments,
        "blockComment": lexicon.block_comment,
        "directives": lexicon.directives,
        "label": lexicon.label,
        "number": lexicon.number,
        "keywords": sorted(set(keywords)),
        "registers": sorted(set(registers)),
    }
