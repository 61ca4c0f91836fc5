"""An ELF file's segments, symbols and source lines."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from io import BytesIO
from itertools import pairwise
from typing import Any

from elftools.elf.elffile import ELFFile

from isakit.assembler.assembly import Assembly
from isakit.assembler.report import Mistake
from isakit.assembler.segments import program_of
from isakit.diagnostics import Line
from isakit.errors import Error
from isakit.program import Program, SourceLine

MOST_BYTES, MOST_SEGMENTS = 1 << 28, 16
EXECUTABLE_SECTION = 4


def read_elf(assembly: Assembly, number: int, refused_flags: Mapping[int, str], advice: str) -> None:
    source = assembly.source
    if not source.content:
        return
    if isinstance(source.content, str) or not source.content.startswith(b"\x7fELF"):
        raise source.error("this is no ELF file: it does not begin as one")
    try:
        elf: Any = ELFFile(BytesIO(source.content))
        if cause := _misfit(elf, assembly, source.content, number, refused_flags):
            raise source.error("; ".join(filter(None, [cause, advice])))
        program = _loaded(elf, assembly)
        _add_symbols(elf, program)
    except Error:
        raise
    except Exception as error:  # The library meets damage with exceptions of every kind.
        raise source.error(f"this ELF file is damaged or truncated ({type(error).__name__})") from None
    with suppress(Exception):  # A program runs without its lines.
        _add_lines(elf, assembly, program)
    assembly.loaded, program.is_compiled = program, bool(program.lines)


def _misfit(
    elf: Any, assembly: Assembly, content: bytes, number: int, refused_flags: Mapping[int, str]
) -> str:
    machine, order = assembly.machine, assembly.machine.code.byte_order
    if int.from_bytes(content[18:20], order) != number or elf.little_endian != (order == "little"):
        return f"this ELF file is for {elf.get_machine_arch()}, not for {machine.name}"
    if elf.elfclass != 32:
        return f"this is a 64-bit program, and {machine.name} has 32 bits"
    if lacking := [name for mask, name in refused_flags.items() if elf["e_flags"] & mask]:
        return f"this program is built for {' and '.join(lacking)}, which {machine.name} lacks"
    if elf["e_type"] == "ET_REL":
        return "this is an object file, which has yet to be linked"
    if elf["e_type"] != "ET_EXEC" or any(each["p_type"] == "PT_INTERP" for each in elf.iter_segments()):
        return "this is no static executable"
    return ""


def _loaded(elf: Any, assembly: Assembly) -> Program:
    source, segments = assembly.source, [each for each in elf.iter_segments("PT_LOAD") if each["p_memsz"]]
    if len(segments) > MOST_SEGMENTS or sum(each["p_memsz"] for each in segments) > MOST_BYTES:
        raise source.error(
            f"the program is too large: it may have {MOST_SEGMENTS} segments and {MOST_BYTES >> 20} MiB"
        )
    chunks, reserved = [], []
    for each in segments:
        start, data = each["p_vaddr"], each.data()
        if not len(data) == each["p_filesz"] <= each["p_memsz"] <= assembly.machine.code.sizes[-1] - start:
            raise source.error(f"this ELF file is damaged or truncated in its segment at {start:#x}")
        chunks.append((start, data))
        reserved.append(range(start + len(data), start + each["p_memsz"]))
        if data and each["p_paddr"] not in (0, start):  # Start-up code copies it from there.
            chunks.append((each["p_paddr"], data))
    program = program_of(source, assembly.machine, chunks, elf["e_entry"], _code_in(elf))
    program.reserved = [each for each in reserved if each]
    return program


def _code_in(elf: Any) -> range | None:
    """The sections that hold instructions, without the headers and data that share their segment."""
    sections = [
        each for each in elf.iter_sections() if each["sh_flags"] & EXECUTABLE_SECTION and each["sh_size"]
    ]
    spans = [(each["sh_addr"], each["sh_addr"] + each["sh_size"]) for each in sections]
    return range(min(spans)[0], max(spans)[1]) if spans else None


def _add_symbols(elf: Any, program: Program) -> None:
    """Global names come last in the table, and so prevail over local ones."""
    for table in elf.iter_sections("SHT_SYMTAB"):
        for symbol in table.iter_symbols():
            is_place = symbol["st_info"]["type"] in ("STT_FUNC", "STT_OBJECT", "STT_NOTYPE")
            if is_place and symbol["st_shndx"] != "SHN_UNDEF" and symbol.name[:1] not in ("", "$", "."):
                names = program.constants if symbol["st_shndx"] == "SHN_ABS" else program.labels
                names[symbol.name] = symbol["st_value"]


def _add_lines(elf: Any, assembly: Assembly, program: Program) -> None:
    """Of those source files that are at hand."""
    if not elf.get_section_by_name(".debug_line"):
        return
    dwarf, sources, cells = elf.get_dwarf_info(), Sources(assembly), program.description.word_cells
    for unit in dwarf.iter_CUs():
        about = unit.get_top_DIE()
        folder = (
            os.fsdecode(about.attributes["DW_AT_comp_dir"].value)
            if "DW_AT_comp_dir" in about.attributes
            else ""
        )
        if not sources.lines_of(about.get_full_path()) or (table := dwarf.line_program_for_CU(unit)) is None:
            continue
        paths = dict(_paths_in(table, folder))
        for row, after in pairwise(entry.state for entry in table.get_entries() if entry.state):
            lines = {} if row.end_sequence else sources.lines_of(paths[row.file])
            if row.line in lines and program.origin <= row.address <= after.address <= program.end:
                program.lines |= dict.fromkeys(range(row.address, after.address, cells), lines[row.line])


def _paths_in(table: Any, folder: str) -> Iterator[tuple[int, str]]:
    """By their numbers, which start at 0 from version 5 of DWARF on, and at 1 before."""
    first = int(table["version"] < 5)
    folders = [b""] * first + list(table["include_directory"])
    for number, file in enumerate(table["file_entry"], first):
        yield number, os.path.join(folder, os.fsdecode(folders[file.dir_index]), os.fsdecode(file.name))


class Sources:
    """They are opened as includes are, so a file cannot name one that is outside the program's folder."""

    def __init__(self, assembly: Assembly) -> None:
        self._includes, self._at = assembly.includes, Line(assembly.source.name, 1, "").whole()
        self._lines: dict[str, dict[int, SourceLine]] = {}

    def lines_of(self, path: str) -> dict[int, SourceLine]:
        """From where the compiler had it, or else from beside the program."""
        if path not in self._lines:
            self._lines[path] = self._read(path) or self._read(os.path.basename(path))
        return self._lines[path]

    def _read(self, path: str) -> dict[int, SourceLine]:
        try:
            source = self._includes.open(path, self._at, once=False)
        except Mistake:
            return {}
        return {
            line.number: SourceLine(line.file, line.number, line.text)
            for line in (source.lines() if source else ())
        }
