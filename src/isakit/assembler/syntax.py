"""An assembly language, as options. docs/describing.md explains each."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from isakit.isa.mistakes import mistake

# It is given the reader, a line's `Tokens`, and the index of the token after the directive's name.
Directive = Callable[[Any, Any, int], None]


class Syntax:
    def __init__(
        self,
        *,
        comments: Sequence[str] = (";", "//"),
        block_comment: tuple[str, str] | None = None,
        numbers: Mapping[str, int] | None = None,
        octal_escapes: bool = False,
        optional_commas: bool = False,
        labels: Literal["colon", "either", "bare"] = "either",
        ignore_case: bool = False,
        name_marks: str = "",
        local_prefix: str = "",
        numbered_labels: bool = False,
        here: str = "",
        functions: Mapping[str, Callable[[int], int]] = {},
        constants: Mapping[str, int] = {},
        directives: Mapping[str, Directive] | None = None,
        origin: int = 0,
        starts_at_first_origin: bool = False,
        sections: Mapping[str, int] = {},
        entries: Sequence[str] = (),
        lacks: Mapping[str, str] = {},
    ) -> None:
        if labels not in ("colon", "either", "bare"):
            raise mistake(f'`labels` is "colon", "either" or "bare", not {labels!r}')
        if any(not prefix or base not in range(2, 17) for prefix, base in (numbers or {}).items()):
            raise mistake('`numbers` gives prefixes their bases from 2 to 16, as in {"$": 16}')
        if not all(map(callable, [*(directives or {}).values(), *functions.values()])):
            raise mistake("each directive and function must be callable; see isakit.assembler.directives")
        self.comments = (comments,) if isinstance(comments, str) else tuple(comments)
        self.block_comment, self.numbers, self.octal_escapes = block_comment, numbers, octal_escapes
        self.optional_commas, self.labels, self.ignore_case = optional_commas, labels, ignore_case
        self.name_marks, self.local_prefix, self.numbered_labels = name_marks, local_prefix, numbered_labels
        self.here, self.functions, self.constants, self.directives = here, functions, constants, directives
        self.starts_at_first_origin = starts_at_first_origin
        self.origin, self.sections, self.entries, self.lacks = origin, sections, entries, lacks
