"""`isakit editor`."""

import argparse
import sys

from isakit import registry
from isakit.cli.frame import new_parser
from isakit.files.writing import Outputs

EXTENSION_FILE = "isakit.vsix"


def add_machines_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-m",
        "--machine",
        action="append",
        default=[],
        metavar="MACHINE[:DIALECT]",
        help="a name or a Python file, for the files that can be that machine's; it may be given again",
    )


def main(arguments: list[str]) -> int:
    parser = new_parser(
        "isakit editor",
        "Set an editor up with isakit's language server and debugger, for every kind of file.",
        f"isakit editor vscode -o {EXTENSION_FILE}",
    )
    parser.add_argument(
        "editor", choices=("vscode", "neovim"), help="write an extension; print a configuration"
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help=f"where to write it (for vscode: {EXTENSION_FILE})"
    )
    add_machines_option(parser)
    options = parser.parse_args(arguments)
    outputs = Outputs(
        file for name in options.machine for file in registry.files_of(registry.find_machine(name))
    )
    if options.editor == "vscode":
        from isakit.editors.vscode import extension

        path = options.output or EXTENSION_FILE
        outputs.claim(path)
        outputs.write({path: extension(options.machine)})
        print(f"wrote {path}; in VS Code, run `Extensions: Install from VSIX` and choose it", file=sys.stderr)
        return 0
    from isakit.editors.neovim import configuration

    if options.output:
        outputs.claim(options.output)
        outputs.write({options.output: configuration(options.machine)})
    else:
        sys.stdout.write(configuration(options.machine))
    return 0
