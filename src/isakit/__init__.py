"""Assemble, run, debug and test programs for small computers."""

from isakit.errors import Error

__all__ = ["Error"]
