"""The debugger in a terminal: gdb's commands, from a keyboard or a pipe."""

from isakit.debug.terminal.changing import CHANGING
from isakit.debug.terminal.looking import LOOKING
from isakit.debug.terminal.moving import MOVING
from isakit.debug.terminal.other import OTHER
from isakit.debug.terminal.shell import Shell
from isakit.debug.terminal.stopping import STOPPING
from isakit.debug.terminal.values import VALUES

__all__ = ["COMMANDS", "Shell"]

COMMANDS = (MOVING, STOPPING, VALUES, LOOKING, CHANGING, OTHER)
