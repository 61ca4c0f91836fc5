"""One debugger for every machine, forwards and backwards. docs/debugger.md is its manual."""

from isakit.debug.debugger import Debugger
from isakit.debug.points import Breakpoint, Watchpoint
from isakit.debug.travel import Pause

__all__ = ["Breakpoint", "Debugger", "Pause", "Watchpoint"]
