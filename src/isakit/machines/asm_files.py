"""Tells VM16's `.asm` from FML's, without importing either machine."""

import re

from isakit.assembler import Source

# Each pattern starts with a newline, which is many times quicker to search for than `^`.
_FML_LINE = r"\n[ \t]*+(?:[#!<]|(?:MOV|JMP|JSR|HLT)(?![\w.:@]|[ \t]*=))"
# In lower case, these words could also be VM16 macros or slips, so they count only where nothing else speaks.
_LIKELY_FML_LINE = r"""(?i)\n[ \t]*+(?:(?:mov|jmp|jsr|hlt)(?!\S)|\\|//|:[ \t"])"""
_VM16_LINE = r"(?i)\n[ \t]*+(?:[;.$]|\w++:|(?:move|jump|call|halt|sys)\b|\w++[ \t]++[^\s,\\/]++,)"
_GUESSED_FROM = 1 << 20  # characters


def machine_of(source: Source) -> str:
    text = f"\n{source.text}" if source.is_text else ""
    if re.search(_FML_LINE, text):
        return "fml"
    start = text[:_GUESSED_FROM]
    return "fml" if re.search(_LIKELY_FML_LINE, start) and not re.search(_VM16_LINE, start) else "vm16"
