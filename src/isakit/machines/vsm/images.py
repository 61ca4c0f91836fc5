"""VSM's two images, both text with a word on each line: `.vsml` in binary and `.hex` in hexadecimal."""

import re
from collections.abc import Iterator

from isakit.assembler import Assembly, ImageFormat, Line, Mistake, Report, Source, Span
from isakit.assembler.binary import to_lines, words_from
from isakit.assembler.layout import fit
from isakit.machines.vsm.state import LONGEST_PROGRAM
from isakit.program import Program

COMMENTS = (";", "//")
EOC = 0
_BITS = 16
_HEX_DIGITS = 4
_HEX_WORD = r"\s*(?:0[xX])?[0-9A-Fa-f]{4}\b"
# Not with a leading zero or many digits, which would be a binary word that is cut short.
_DECIMALS = r"\s*(?:[-+]?(?:0|[1-9][0-9]{0,5})(?:[\s,]+|$|(?=[;#]|//)))++(?![-+0-9])"


def binary_words(source: Source, report: Report) -> Iterator[tuple[int, Span]]:
    """The word that starts each line. The rest of a line is a comment, with or without a mark.

    The input after the EOC may also be decimal numbers, any number to a line.
    """
    is_input = False
    for line in _lines_with_words(source):
        with report:
            if is_input and (numbers := re.match(_DECIMALS, line.text)):
                for number in re.finditer(r"[^\s,]+", numbers[0]):
                    at = line.span(*number.span())
                    yield fit(int(at.text), _BITS, at), at
                continue
            if not is_input and _is_all_hexadecimal(source, line):
                advice = "name the file .hex, or give it to `vsm` without binstr2hex"
                raise Mistake(
                    line.whole(), f"these words are hexadecimal, and VSML is binary; {advice}", fatal=True
                )
            digits = _binary_digits(line, report)
            is_input |= "1" not in digits.text
            yield int(digits.text, 2), digits


def _is_all_hexadecimal(source: Source, line: Line) -> bool:
    is_word = re.compile(_HEX_WORD).match
    return bool(is_word(line.text)) and not any(re.match(r"\s*[01]{8}", each.text) for each in source.lines())


def looks_binary(source: Source) -> bool:
    first = next(_lines_with_words(source), None)
    return first is not None and re.match(r"\s*[01]{8}", first.text) is not None


def _lines_with_words(source: Source) -> Iterator[Line]:
    return (line for line in source.lines() if not line.text.lstrip().startswith((*COMMENTS, "#")))


def _binary_digits(line: Line, report: Report) -> Span:
    whole = line.whole()
    count = len(whole.text) - len(whole.text.lstrip("01"))
    digits = line.span(whole.start, whole.start + count)
    if count == 0:
        raise Mistake(whole, f"each line must start with {_BITS} binary digits; a comment may follow them")
    if count < _BITS and line.text[digits.end : digits.end + 1].isalnum():
        stray = line.span(digits.end, digits.end + 1)
        raise Mistake(stray, f"a word has {_BITS} binary digits, and `{stray.text}` is not one")
    miscount = f"a word has {_BITS} binary digits, but this line starts with {count}"
    if count < _BITS:
        raise Mistake(digits, miscount)
    if count > _BITS:
        report.warn(
            digits, f"{miscount}; those after the first {_BITS} are taken as a comment", name="long-word"
        )
    return line.span(whole.start, whole.start + _BITS)


def too_large(at: Span) -> Mistake:
    cause = f"VSM loads {LONGEST_PROGRAM} words, and no EOC comes before this one"
    return Mistake(at, f"the program is too large: {cause}", fatal=True)


def _emit(assembly: Assembly, word: int, at: Span) -> None:
    if assembly.layout.address == LONGEST_PROGRAM and EOC not in assembly.layout.image()[0]:
        raise too_large(at)
    assembly.emit([word], at)


def read_vsml(assembly: Assembly) -> None:
    for word, at in binary_words(assembly.source, assembly.report):
        with assembly.report:
            _emit(assembly, word, at)


def _read_hex(assembly: Assembly) -> None:
    for line in assembly.source.lines():
        for token in re.finditer(r"(?P<comment>(?:[;#]|//).*)|[^\s;#]+", line.text):
            if not token["comment"]:
                with assembly.report:
                    at = line.span(*token.span())
                    _emit(assembly, _hex_word(at), at)


def _hex_word(at: Span) -> int:
    if len(at.text) == _BITS and not at.text.strip("01"):
        raise Mistake(
            at, "this is VSML, in binary; name the file .vsml, or pass it through binstr2hex", fatal=True
        )
    if len(at.text) != _HEX_DIGITS or at.text.lower().strip("0123456789abcdef"):
        raise Mistake(at, f"a word is {_HEX_DIGITS} hexadecimal digits, and `{at.text}` is not")
    return int(at.text, 16)


def _write_vsml(program: Program) -> bytes:
    return to_lines(words_from(program, 0), lambda word: f"{word:0{_BITS}b}")


def _write_hex(program: Program) -> bytes:
    return to_lines(words_from(program, 0), lambda word: f"{word:0{_HEX_DIGITS}x}")


VSML = ImageFormat(".vsml", "16 binary digits a line", read_vsml, _write_vsml, is_text=True)
HEX = ImageFormat(".hex", "four hex digits a line", _read_hex, _write_hex, is_text=True)
