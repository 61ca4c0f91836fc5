"""Tells VM16's `.asm` from FML's, without importing either machine."""

import re

from isakit.assembler import Source

_FML_LINE = r"(?m)^[ \t]*+(?:[#!<]|(?:MOV|JMP|JSR|HLT)(?![\w.:@]|[ \t]*=))"
# In lower case, these words could also be VM16 macros or slips, so they count only where nothing else speaks.
_LIKELY_FML_LINE = r"""(?mi)^[ \t]*+(?:(?:mov|jmp|jsr|hlt)(?!\S)|\\|//|:[ \t"])"""
_VM16_LINE = r"(?mi)^[ \t]*+(?:[;.$]|\w++:|(?:move|jump|call|halt|sys)\b|\w++[ \t]++[^\s,\\/]++,)"


def machine_of(source: Source) -> str:
    text = source.text if source.is_text else ""
    if re.search(_FML_LINE, text):
        return "fml"
    return "fml" if re.search(_LIKELY_FML_LINE, text) and not re.search(_VM16_LINE, text) else "vm16"
