"""VSM's dump, which follows every halt and fault, and the input that a program carries after its EOC."""

from collections.abc import Callable

from isakit.errors import refuse
from isakit.isa import Cpu
from isakit.machines.vsm.state import (
    ACCUMULATOR,
    COUNTER,
    DATA_START,
    INSTRUCTION,
    LONGEST_PROGRAM,
    OPCODE,
    OPERAND,
)


def split_image(words: list[int]) -> tuple[list[int], list[int]]:
    length = words.index(0) + 1 if 0 in words else len(words)
    if length > LONGEST_PROGRAM:
        raise refuse(f"the program is too large: it has {length:,} words, and VSM loads {LONGEST_PROGRAM}")
    return words[:length], words[length:]


def dump(cpu: Cpu) -> str:
    def cells(start: int, count: int = 10) -> list[int]:
        return cpu.outside().cells(start, count)

    def first_five_words(start: int) -> list[int]:
        return [byte for word in cells(start, 5) for byte in divmod(word, 256)]

    if cpu.dialect != "original":
        code, data = table(0, cells, ""), table(DATA_START, cells, "")
        return f"REGISTERS:\n{registers(cpu, is_original=False)}\nCODE:\n{code}\nDATA:\n{data}"
    # The original shows only half of each row of code, and a whole data cell where a byte belongs.
    code, data = table(0, first_five_words, " "), table(DATA_START, cells, " ")
    return f"\nREGISTERS:\n{registers(cpu, is_original=True)}\nCODE:\n{code}DATA:\n{data}"


def registers(cpu: Cpu, is_original: bool) -> str:
    accumulator = cpu[ACCUMULATOR].signed.resize(32) if is_original else cpu[ACCUMULATOR]
    rows = [
        (ACCUMULATOR.name, f"{int(accumulator):04x}"),
        (COUNTER.name, f"{int(cpu[COUNTER]):04x}"),
        (INSTRUCTION.name, f"{int(cpu[INSTRUCTION]):04x}"),
        ("operationCode", f"{int(cpu[OPCODE]):x} ")
        if is_original
        else (OPCODE.name, f"{int(cpu[OPCODE]):x}"),
        (OPERAND.name, f"{int(cpu[OPERAND]):04x}"),
    ]
    return "".join(f"{name:<26}0x{digits}\n" for name, digits in rows)


def table(start: int, row_at: Callable[[int], list[int]], ending: str) -> str:
    lines = ["   " + "".join(f"{column:3}" for column in range(10))]
    for address in range(start, start + 100, 10):
        lines.append(f"{address:04} " + " ".join(f"{value:02x}" for value in row_at(address)) + ending)
    return "\n".join(lines) + "\n...\n"
