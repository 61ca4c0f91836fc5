"""Assemble, run, debug and test programs for small computers."""

from isakit.assembler import SourceError
from isakit.errors import Error
from isakit.loading import assemble, load
from isakit.program import Program
from isakit.running.vm import VM, Stop

__all__ = ["VM", "Error", "Program", "SourceError", "Stop", "assemble", "load"]
