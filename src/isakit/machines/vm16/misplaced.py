"""The errors for a statement that its section cannot hold."""

from collections.abc import Collection

from isakit.assembler import Mistake
from isakit.assembler.advice import no_such_instruction
from isakit.machines.vm16.macros import Macros
from isakit.machines.vm16.statements import DIRECTIVES, Statement

_FOREIGN_DATA = {"db", "dw", "dat", "word", "byte", "string", "ascii", "asciz", "asciiz"}


def is_statement(statement: Statement, instructions: Collection[str]) -> bool:
    """Whether a line of `.data` that starts with no known value was meant as more than a list."""
    if statement.keyword[0] == '"' or statement.keyword in instructions or statement.keyword in _FOREIGN_DATA:
        return True
    second = statement.fields[1].text.lower() if len(statement.fields) > 1 else " "
    is_label = second[0] in '"$0123456789:' or second == "equ" or second.lstrip(".") in _FOREIGN_DATA
    return is_label and "," not in statement.fields[0].through(statement.fields[1]).text


def wrong_section(statement: Statement, section: str, instructions: Collection[str]) -> Mistake | None:
    at = next(at for at in statement.fields if at.text[0] != '"' or "text" not in section)
    text = at.text
    if text == "0" and at is not statement.fields[0]:
        return Mistake(at, r'the zero that ends a string stands inside its quotes, as in `"text\0"`')
    if text.lower() in instructions:
        kind, home = "an instruction", ".code"
    elif text[0] == '"':
        kind, home = "a string", ".text"
    elif text.lstrip("-$")[:1].isdigit() or (text[0] == "$" and not text[1:].strip("ABCDEFabcdef0123456789")):
        kind, home = "a number", ".data"
    else:
        return None
    where = "before it" if at is statement.fields[0] else "before it, on a line of its own"
    return Mistake(at, f"{kind} cannot stand in `{section}`; put `{home}` {where}")


def unknown(statement: Statement, section: str, instructions: Collection[str], macros: Macros) -> Mistake:
    at, *rest = statement.fields
    name, following = at.text, rest[0].text.lower() if rest else ""
    if statement.keyword.lstrip(".") in _FOREIGN_DATA:
        return Mistake(
            at, f"there is no `{name}`; numbers stand alone after `.data`, and strings after `.text`"
        )
    if name[0] in ".$" or (f".{statement.keyword}" in DIRECTIVES and section == ".code"):
        advice = f"there are {', '.join(DIRECTIVES)}"
        return Mistake(at, f"there is no directive `{name}`", known=DIRECTIVES, advice=advice)
    if macro := macros.defined.get(name):
        cause = f"the macro `{name}` can be used only below its definition, and not through a parameter"
        return Mistake(at, cause, see=(macro.at, "it is defined here"))
    if following == "equ":
        return Mistake(rest[0], f"a constant is defined as in `{name} = 10`")
    holds_data = section != ".code" and rest and name[0].isalpha()
    if name[0] != '"' and (holds_data or following in (*instructions, *DIRECTIVES, ":")):
        return Mistake(at, f"a label needs a colon right after it: write `{name}:`")
    if section != ".code":
        return Mistake(statement.at, f'`{section}` holds strings in double quotes, as in `"text\\0"`')
    advice = "" if rest else f"if it is a label, write `{name}:`"
    return no_such_instruction(at, [*instructions, *macros.defined], advice)
