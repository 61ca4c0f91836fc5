"""`isakit COMMAND ...`: picks the command's module and runs it."""

import os
import sys
from importlib import import_module

from isakit.cli.frame import guarded
from isakit.errors import refuse

COMMANDS = {
    "run": "run a program",
    "asm": "assemble, compile or convert a program",
    "disasm": "print a source that assembles to the same words",
    "debug": "debug a program in the terminal, forwards and backwards",
    "dap": "serve the debugger to an editor",
    "lsp": "serve problems, completion and hover to an editor",
    "editor": "set VS Code or Neovim up",
    "web": "open the workbench in a browser",
    "site": "write the workbench as a static site, which needs no installation",
    "test": "run test cases against programs, and give points",
    "machines": "list machines, dialects and file extensions",
}


def usage() -> str:
    rows = "".join(f"  {name:<10}{summary}\n" for name, summary in COMMANDS.items())
    return (
        "usage: isakit COMMAND [ARGUMENT ...]\n\n"
        "Assemble, run, debug and test programs for small computers.\n\n"
        f"commands:\n{rows}\n"
        "example:\n  isakit run examples/vam/primes.vas\n\n"
        "`isakit COMMAND --help` describes one command; `isakit --version` prints the version.\n"
    )


def dispatch(arguments: list[str]) -> int:
    if not arguments:
        sys.stderr.write(usage())
        return 2
    name, *rest = arguments
    if name in ("-h", "--help", "help"):
        sys.stdout.write(usage())
        return 0
    if name == "--version":
        from importlib.metadata import version

        print("isakit", version("isakit"))
        return 0
    if name not in COMMANDS:
        from difflib import get_close_matches

        guesses = get_close_matches(name, COMMANDS, n=1)
        hint = f"did you mean `isakit {guesses[0]}`?" if guesses else "`isakit --help` lists them"
        raise refuse(f"there is no command {name!r}; {hint}")
    status: int = import_module(f"isakit.cli.{name}").main(rest)
    return status


def main() -> int:
    return guarded(dispatch)


def script() -> int:
    """The installed command."""
    status = main()
    if sys.argv[1:2] == ["run"]:
        # A run leaves nothing to clean up, and tearing Python down would add a tenth to a short one.
        os._exit(status)
    return status
