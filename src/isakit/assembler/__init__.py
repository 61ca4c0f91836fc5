"""What the tool chains of all machines share: text, positions, diagnostics, symbols and layout."""

from isakit.assembler.assembly import Assembly
from isakit.assembler.diagnostics import Diagnostic, Mistake, Report, SourceError, did_you_mean
from isakit.assembler.positions import Line, Span
from isakit.assembler.source import Source
from isakit.assembler.symbols import Symbols
from isakit.assembler.toolchain import ImageFormat, Lexicon, Proof, Toolchain, toolchain_of

__all__ = [
    "Assembly",
    "Diagnostic",
    "ImageFormat",
    "Lexicon",
    "Line",
    "Mistake",
    "Proof",
    "Report",
    "Source",
    "SourceError",
    "Span",
    "Symbols",
    "Toolchain",
    "did_you_mean",
    "toolchain_of",
]
