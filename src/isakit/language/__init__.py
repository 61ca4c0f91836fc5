"""What an editor asks about a source, for any machine and for VSL, free of any protocol."""

from isakit.language.analysis import Analysis
from isakit.language.completion import Completion, Completions
from isakit.language.guides import Section, Term, guide, vsl_guide
from isakit.language.hover import Hover
from isakit.language.index import Heading, Token
from isakit.language.machine_code import Field, Row, fields, listing
from isakit.language.names import Edit, Name, Place
from isakit.language.preview import preview
from isakit.language.vocabulary import VSL_LEXICON

__all__ = [
    "VSL_LEXICON",
    "Analysis",
    "Completion",
    "Completions",
    "Edit",
    "Field",
    "Heading",
    "Hover",
    "Name",
    "Place",
    "Row",
    "Section",
    "Term",
    "Token",
    "fields",
    "guide",
    "listing",
    "preview",
    "vsl_guide",
]
