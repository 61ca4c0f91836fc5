"""The debugger in a terminal: gdb's commands, from a keyboard or a pipe."""

from isakit.debug.terminal.shell import Shell

__all__ = ["Shell"]
