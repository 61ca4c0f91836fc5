"""The text of a spec, and of the files that it names."""

import codecs
import os
import re

from isakit.assembler import Source
from isakit.errors import Error
from isakit.files.text import decode
from isakit.grading.places import TOKEN

# Reading a source makes these plain spaces. No decoded text has the surrogates that stand in for them.
NO_BREAK_SPACES, STAND_INS = "\u00a0\u2007\u202f", "\ud800\ud801\ud802"
MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
NO_TEXT = re.compile("[\0-\b\x0e-\x19\x1c-\x1f\ufffd\udc80-\udcff]")


def spec_text(source: Source) -> str:
    """As any source is read, except that strings keep their no-break spaces."""
    assert isinstance(source.content, bytes)
    masked = decode(source.content).translate(str.maketrans(NO_BREAK_SPACES, STAND_INS))
    restore = str.maketrans(STAND_INS, NO_BREAK_SPACES)
    text = TOKEN.sub(
        lambda token: token[0].translate(restore) if token[0][0] in "\"'" else token[0],
        Source(source.name, masked).text,
    )
    return text.translate(dict.fromkeys(map(ord, STAND_INS), " "))


def beside(spec_path: str, name: str) -> str:
    folder = os.path.dirname(spec_path)
    path = os.path.join(folder, name.replace("\\", "/"))
    if "\0" in name or os.path.isabs(name) or os.path.normpath(name).split(os.sep)[0] == os.pardir:
        raise Error("it must be in the spec's folder, or below")
    if os.path.exists(path) and not os.path.isfile(path):
        raise Error("it is not an ordinary file")
    return path


def case_data(path: str) -> str:
    """A text, without the marks and line ends that Windows gives it; anything else, byte for byte."""
    content = Source.read(path).content
    assert isinstance(content, bytes)
    exact = content.decode(errors="surrogateescape")
    text = decode(content).removeprefix("\ufeff") if content.startswith(MARKS) else exact
    return exact if NO_TEXT.search(text) else text.replace("\r\n", "\n")
