"""From a file to a program: read it, weigh which machine and dialect it is for, build it, check it."""

from isakit.loading.dialect_choice import dialect_of_image
from isakit.loading.loader import (
    assemble,
    checked,
    load,
    load_in,
    load_source,
    possible_dialects,
    without_allowed,
)
from isakit.loading.machine_choice import VSL_EXTENSION

__all__ = [
    "VSL_EXTENSION",
    "assemble",
    "checked",
    "dialect_of_image",
    "load",
    "load_in",
    "load_source",
    "possible_dialects",
    "without_allowed",
]
