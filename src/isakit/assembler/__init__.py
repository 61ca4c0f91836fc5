"""What the tool chains of all machines share: text, positions, diagnostics, symbols and layout."""

from isakit.assembler.assembly import Assembly
from isakit.assembler.report import Mistake, Report
from isakit.assembler.signs import Sign
from isakit.assembler.symbols import Symbols
from isakit.assembler.syntax import Syntax
from isakit.assembler.toolchain import ImageFormat, Lexicon, Proof, Toolchain, toolchain_of
from isakit.diagnostics import Diagnostic, Line, SourceError, Span
from isakit.errors import did_you_mean
from isakit.files.source import Source

__all__ = [
    "Assembly",
    "Diagnostic",
    "ImageFormat",
    "Lexicon",
    "Line",
    "Mistake",
    "Proof",
    "Report",
    "Sign",
    "Source",
    "SourceError",
    "Span",
    "Symbols",
    "Syntax",
    "Toolchain",
    "did_you_mean",
    "toolchain_of",
]
