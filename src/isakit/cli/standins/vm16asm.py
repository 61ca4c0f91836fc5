"""`vm16asm FILE.asm` writes FILE.h16, in place of the original assembler of vm16:manual."""

import os
import re
import sys
import time
from collections.abc import Iterator

from isakit.assembler import Assembly, Line, Source
from isakit.cli.frame import guarded, new_parser
from isakit.cli.standins.options import take_dialect
from isakit.errors import printable, refuse
from isakit.files.writing import Outputs
from isakit.isa import Machine
from isakit.loading import checked
from isakit.machines.vm16 import MANUAL
from isakit.machines.vm16.encoding import Words
from isakit.machines.vm16.images import COM, H16
from isakit.machines.vm16.reading import Reader
from isakit.machines.vm16.statements import Statement, parse
from isakit.machines.vm16.syntax import Syntax
from isakit.machines.vm16.toolchain import TOOLCHAIN
from isakit.program import Program

# Scripts see the original's exit code and read its output, so both are kept to the letter.
FAILURE = 255
VERSION = "v1.2.0"
BANNER = f"VM16 ASSEMBLER {VERSION} (c) 2019-2021 by Joe\n"
USAGE = """\
Syntax: vm16asm <asm-file> <options>
Options:
 --com  Generate COM file (not H16)
 --lst  Generate list file
 --sym  Print symbol table entries
or:
 -cls   Short for '--com --lst --sym'"""
OPTIONS = {
    "--com": "write FILE.com instead; -c for short",
    "--lst": "write the listing FILE.lst too; -l for short",
    "--sym": "print the labels; -s for short",
    "--tbl": "write the words as a C table, FILE.tbl, too",
}


class VerbatimReader(Reader):
    """Keeps comments and blank lines for the listing, and announces each include."""

    def lines(self, source: Source) -> Iterator[Line]:
        banner = f";############ File: {os.path.basename(source.name)} ############"
        yield from (Line(source.name, 0, text, source.parent) for text in ("", banner))
        for number, text in enumerate(source.text.removesuffix("\n").split("\n"), 1):
            line = Line(source.name, number, text.rstrip(), source.parent)
            if "$" in text:
                statement = parse(line, "")
                if statement.keyword == "$macro":
                    yield line._replace(text=f"; {line.text}")
                elif statement.keyword == "$include":
                    included = os.path.basename(statement.fields[-1].text.strip('"'))
                    print(f" - import {printable(included)}...")
            yield line


class ListingSyntax(Syntax):
    """Notes the listing's rows as the words are worked out, and the labels in their order."""

    def __init__(self, assembly: Assembly) -> None:
        super().__init__(assembly, VerbatimReader(assembly))
        self.rows: list[str] = []
        self.labels: dict[str, str] = {}  # from `file.label` to its name in the program

    def statement(self, statement: Statement) -> None:
        scope = statement.scope
        keys = [self.names.label_key(label, scope) for label in statement.labels]
        for key in keys + [self.names.key("start", scope)] * (statement.keyword == ".code"):
            self.labels[key if "." in key else f"{self.names.first_scope}.{key}"] = key
        self.rows.append(statement.line.text)
        super().statement(statement)

    def place(self, statement: Statement, words: Words) -> None:
        count, compute = words
        row, address, is_code = len(self.rows) - 1, self.assembly.address, self.section == ".code"

        def listed() -> list[int]:
            values, text = compute(), statement.line.text
            shown = ", ".join(f"{value:04X}" for value in values)
            self.rows[row] = (
                f"{address:04X}: {shown:<12}  {text.strip()}"
                if is_code
                else f"{text}\n{address:04X}: {shown}"
            )
            return values

        super().place(statement, (count, listed))


def assemble(arguments: list[str]) -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        parser = new_parser(
            "vm16asm",
            "Assemble FILE.asm to FILE.h16, for vm16:manual.",
            "vm16asm examples/vm16/primes.asm -ls",
        )
        parser.add_argument("FILE.asm")
        parser.add_argument("-m", metavar="DIALECT", help="vm16:original for today's syntax")
        for option, summary in OPTIONS.items():
            parser.add_argument(option, action="store_true", help=summary)
        parser.print_help()
        return 0
    dialect, arguments = take_dialect(arguments, "vm16")
    if not arguments:
        print(USAGE)
        return 0
    path, options = arguments[0], _options(arguments)
    print(BANNER)
    print(f" - read {printable(os.path.basename(path))}...")
    program, syntax = _build(path, dialect or MANUAL)
    stem = os.path.splitext(path)[0]
    files = _files(program, syntax.rows, os.path.basename(stem), options)
    Outputs(program.files).write({stem + extension: content for extension, content in files.items()})
    for extension in files:
        print(f" - write {printable(os.path.basename(stem))}{extension}...")
    if "--sym" in options:
        _print_labels({shown: program.labels[name] for shown, name in syntax.labels.items()})
    size = len(program.image) - (0 if "--com" in options else sum(map(len, program.gaps)))
    print(f"\nCode start address: ${program.origin:04X}")
    print(f"Last used address:  ${program.origin + len(program.image) - 1:04X}")
    print(f"Code size: ${size:04X}/{size} words\n")
    return 0


def _options(arguments: list[str]) -> set[str]:
    if "--srv" in arguments:
        raise refuse("--srv, the mode for a Minetest server, is not supported")
    options = set()
    for argument in arguments[1:]:
        if re.match("-[cls]", argument):
            options |= {option for option in ("--com", "--lst", "--sym") if option[2] in argument}
        elif argument in OPTIONS:
            options.add(argument)
        else:
            print(f"vm16asm: warning: `{printable(argument)}` is ignored", file=sys.stderr)
    return options


def _build(path: str, machine: Machine) -> tuple[Program, ListingSyntax]:
    assembly = Assembly(Source.read(path), machine, TOOLCHAIN.capacity(machine))
    syntax = ListingSyntax(assembly)
    with assembly.report:
        syntax.read()
    program = checked(assembly.finish())
    for notice in program.notices:
        print(notice, file=sys.stderr)
    return program, syntax


def _files(program: Program, rows: list[str], name: str, options: set[str]) -> dict[str, bytes | str]:
    """What to write, by extension."""
    files: dict[str, bytes | str] = {}
    if "--lst" in options:
        title = f"VM16ASM {VERSION}  {name}.lst  {time.strftime('%d-%b-%y %H:%M:%S')}"
        files[".lst"] = "\n".join([title, "", *rows])
    image = COM if "--com" in options else H16
    files[image.extension] = image.write(program)
    if "--tbl" in options:
        breaks = ["\n" if index and index % 8 == 0 else "" for index in range(len(program.image))]
        files[".tbl"] = ", ".join(
            f"{gap}0x{word:04X}" for gap, word in zip(breaks, program.image, strict=True)
        )
    return files


def _print_labels(labels: dict[str, int]) -> None:
    print("\nSymbol table:")
    for name, address in sorted(labels.items(), key=lambda label: label[1]):
        print(f" - {printable(name):<24} = {address:04X}")


def main() -> int:
    return guarded(assemble, failure=FAILURE)
