"""AVM's words as `.avm` text: a line for each word. No instruction can read ROM, so all of it is code."""

from collections.abc import Callable, Iterator

from isakit.assembler.disassembly import Disassembled, Disassembler, Names
from isakit.errors import refuse
from isakit.isa import Machine
from isakit.machines.avm.fetching import LITERAL
from isakit.machines.avm.syntax import RAW_WORD, is_relative, opcodes
from isakit.program import Program


class AvmDisassembler(Disassembler):
    comment = "\\"

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self._mnemonics = {opcode: mnemonic for mnemonic, opcode in opcodes(machine).items()}

    def at(self, cell_at: Callable[[int], int], position: int, names: Names) -> Disassembled:
        slots = self.machine.slots
        address, slot = divmod(position, slots)
        next_word = (address + 1) * slots
        try:
            word = self.word_at(cell_at, address)
        except IndexError:
            return Disassembled("???", next_word)
        if word & LITERAL:
            return Disassembled(str(word - LITERAL), next_word)
        opcode, *rest = word.to_bytes(slots, "little")[slot:]
        return Disassembled(self._mnemonics.get(opcode, "???"), position + 1 if any(rest) else next_word)

    def source(self, program: Program) -> str:
        if program.origin:
            raise refuse(
                f"AVM's source always starts at address 0, but this program starts at {program.origin}"
            )
        words = program.image
        spelled = [self._spell(word) for word in words]
        uses = dict(self._label_uses(words, spelled))
        if is_relative(self.machine):
            # A label between a literal and its word would part a forward label's `-` from the jump.
            targets = set(uses.values())
            uses = {at: target for at, target in uses.items() if target <= at or at + 1 not in targets}
        called = {target for at, target in uses.items() if "call" in (spelled[at + 1] or [])[:2]}
        names = {target: self.name(target, target in called, is_code=True) for target in uses.values()}

        def text(at: int) -> str:
            if words[at] & LITERAL:
                return names[uses[at]] if at in uses else str(words[at] - LITERAL)
            if (mnemonics := spelled[at]) is None:
                return f"{RAW_WORD} {words[at]:#018x}"
            if any(spelled[at + 1 : at + 2]) and at + 1 not in names and mnemonics[-1] != "call":
                # Fill the word, or the next word's opcodes would be packed into it.
                mnemonics = mnemonics + ["nop"] * (self.machine.slots - len(mnemonics))
            label_brings_minus = is_relative(self.machine) and uses.get(at - 1, -1) >= at
            return " ".join(mnemonics[label_brings_minus:])

        lines = [f"{self.comment} isakit: {self.machine.full_name}"]
        for at in range(len(words) + 1):
            if at in names:
                lines.append(self.label(names[at]))
            if at < len(words):
                lines.append(self.row(text(at), at))
        return "\n".join(lines) + "\n"

    def label(self, name: str) -> str:
        return f": {name}"

    def _spell(self, word: int) -> list[str] | None:
        """The mnemonics that are packed into exactly this word, if any are."""
        packed = word.to_bytes(self.machine.slots, "little").rstrip(b"\0") or b"\0"
        mnemonics = [self._mnemonics.get(opcode, "") for opcode in packed]
        return mnemonics if all(mnemonics) and "call" not in mnemonics[:-1] else None

    def _label_uses(self, words: list[int], spelled: list[list[str] | None]) -> Iterator[tuple[int, int]]:
        """The literals that a label assembles to, each with that label's address."""
        for at, (word, following) in enumerate(zip(words, spelled[1:], strict=False)):
            if not word & LITERAL or not following:
                continue
            value = word - LITERAL
            if not is_relative(self.machine):
                target, jump, possible = value, following[:1], range(len(words) + 1)
            elif following[0] == "-":
                target, jump, possible = at + 2 + value, following[1:2], range(len(words) + 1)
            else:
                target, jump, possible = at + 2 - value, following[:1], range(at + 1)
            if jump in (["call"], ["if"]) and target in possible:
                yield at, target
