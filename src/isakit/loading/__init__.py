"""From a file to a program: read it, weigh what it is, build it."""

from isakit.loading.loader import VSL_EXTENSION, assemble, load, load_source, possible_dialects

__all__ = ["VSL_EXTENSION", "assemble", "load", "load_source", "possible_dialects"]
