"""Definitions, references, renaming and outlines."""

import random

import pytest
from language.sources import EXAMPLES, LMC, at_cursor, edited

import isakit
from isakit.assembler import Source
from isakit.language import Analysis, listing

SOURCES = sorted(
    path for path in EXAMPLES.glob("*/*") if path.suffix in (".vas", ".avm", ".asm", ".vsa", ".vsl", ".lmc")
)
each_example = pytest.mark.parametrize("path", SOURCES, ids=lambda path: f"{path.parent.name}/{path.name}")

# `@@` is the name that is renamed, and is `old` at first. What is spelt `old` stays.
RENAMED = [
    ("a.vas", None, '@@: LDA ‸@@+1,R1 \\ old\n BZE @@\n HALT\n DB "old"\nolder: DW @@'),
    ("a.vas", None, "@@: LDA 1,R1\n BZE ‸@@\n FROB @@\n LDA @@,"),
    ("a.vsa", None, "READ @@\nLOAD ‸@@\nWRITE @@ ; old\nHALT"),
    ("a.avm", None, ": @@ ( old\n old ) ‸@@ call @@+1 drop \\ old"),
    ("a.asm", "fml", "@@@\n!size = 2\n MOV $‸@@ x\n MOV (@@ + size) y\n HLT\n: @@"),
    ("a.asm", "vm16", "$macro go 1\n jump %1\n move A, #@@\n$endmacro\n go ‸@@\n@@: halt"),
    ("a.asm", "vm16", "$macro @@ 0\n nop\n$endmacro\n ‸@@\n @@\n halt"),
    ("a.asm", "vm16", "$macro w 0\n@@: dbnz A, ‸@@\n$endmacro\n w\n w\n halt"),
    ("a.asm", "vm16", "@@ = C\n move ‸@@, #2\n inc @@\n halt"),
    ("a.asm", "vm16", "old: call f\nhalt\nnewfile b\nglobal f\nf: nop\n@@: jump ‸@@"),
    ("a.asm", "vm16", "call ‸@@\nhalt\nnewfile b\nglobal @@\n@@: ret"),
    ("a.lmc", LMC, "@@ LDA ‸@@\n BRA @@"),
    ("a.vsl", None, "FUNC f(old) { VAR x { VAR @@ ‸@@ := 1 PRINT @@ } PRINT old } FUNC old() RETURN 1"),
    ("a.vsl", None, "FUNC f(old) RETURN ‸@@(old)\nFUNC @@(a) RETURN @@(a)"),
    ("a.vsl", None, "FUNC f(@@)\n{ PRINT ‸@@ + \n PRINT @@ ) }\nFUNC g(old) PRINT old"),
]


def spelt(text, name):
    return text.replace("@@@", "@" + name).replace("@@", name)


@pytest.mark.parametrize(("file", "machine", "text"), RENAMED)
def test_renaming_changes_every_use_of_that_name_and_nothing_else(file, machine, text):
    analysis, cursor = at_cursor(file, spelt(text, "old"), machine)
    edits = analysis.rename(*cursor, "fresh")
    assert edited(spelt(text, "old"), edits) == spelt(text, "fresh").replace("‸", "")
    assert analysis.references(*cursor) == [edit.place for edit in edits]


def test_a_label_that_is_spelt_like_an_instruction_is_told_from_it():
    analysis, cursor = at_cursor("a.lmc", "BRA ‸OUT\nOUT: OUT\nHLT", LMC)
    assert [place[1:3] for place in analysis.references(*cursor)] == [(1, 5), (2, 1)]


@pytest.mark.parametrize(
    ("file", "text", "new", "cause"),
    [
        ("a.vas", "a: BZE ‸a\nb: HALT", "b", "`b` is defined twice"),
        ("a.vas", "a: BZE ‸a\n HALT", "r1", "the register `R1`"),
        ("a.vas", "a: BZE ‸a\n HALT", "two words", "is not a name"),
        ("a.vas", "a: BZE ‸a\n HALT", "9", "cannot become `9`"),
        ("a.vas", "a: B‸ZE a\n HALT", "b", "there is no name here"),
        ("a.vsl", "FUNC f(a) { VAR ‸b b := 1 PRINT a, b }", "a", "what some name stands for"),
        (
            "a.asm",
            "// isakit: fml\n@‸a\n@b\n MOV $a $b\n HLT",
            "c",
            "in fml:original, that would change the addresses",
        ),
    ],
)
def test_a_renaming_that_would_change_the_program_is_refused(file, text, new, cause):
    analysis, cursor = at_cursor(file, text)
    with pytest.raises(isakit.Error, match=cause):
        analysis.rename(*cursor, new)


def test_names_are_followed_through_includes_that_are_not_saved(tmp_path):
    library = tmp_path / "lib.asm"
    library.write_text("; nothing yet\n")
    main = Source(str(tmp_path / "main.asm"), 'size: move A, lib.size\n jump size\n$include "lib.asm"')
    main.drafts = {str(library): "inc size\nhalt\n.data\nsize: 1\n"}
    analysis = Analysis(main, "vm16")
    assert analysis.problems == []
    assert analysis.definition(main.name, 1, 20) == (str(library), 4, 1, 5)
    assert analysis.definition(main.name, 3, 12) == (str(library), 1, 1, 1)
    places = [edit.place for edit in analysis.rename(str(library), 1, 5, "count")]
    assert places == [(main.name, 1, 19, 23), (str(library), 1, 5, 9), (str(library), 4, 1, 5)]
    assert "lib.size" in [item.label for item in analysis.completions(main.name, 2, 7).items]


def test_outlines():
    def outline(file, text):
        headings = at_cursor(file, text)[0].outline(file)
        return [(name.text, name.kind, last, [each.text for each in inner]) for name, last, inner in headings]

    assert outline("a.vas", "N = 1\ngo: NOP\n HALT\ntable: DW N") == [
        ("N", "constant", 1, []),
        ("go", "label", 3, []),
        ("table", "variable", 4, []),
    ]
    assert outline("a.vsl", "FUNC f(a)\n{ VAR b\n PRINT b }\nFUNC g()\n PRINT") == [
        ("f", "function", 3, ["a", "b"]),
        ("g", "function", 5, []),
    ]


@each_example
def test_every_word_of_an_example_is_known(path):
    analysis = Analysis(Source.read(str(path)), LMC if path.suffix == ".lmc" else None)
    unknown = [token.text for token in analysis.tokens(str(path)) if token.kind == "word"]
    assert [text for text in unknown if text != ":" and f"newfile {text}" not in path.read_text()] == []


@each_example
def test_every_question_has_an_answer_about_a_damaged_text(path):
    chance, whole, file = random.Random(path.name), path.read_text()[:1500], str(path)
    for _ in range(6):
        start = chance.randrange(len(whole))
        junk = chance.choice(["", '"', "(", "\n:", "$macro m\n", "é😀", "{", "@", "\0", "\n=", "'"])
        text = whole[:start] + junk + whole[start + chance.randrange(60) :]
        analysis = Analysis(Source(file, text), LMC if path.suffix == ".lmc" else None)
        lines, tokens = text.split("\n"), analysis.tokens(file)
        assert all(
            lines[line - 1][first - 1 : end - 1] == word for (_, line, first, end), _, word, _ in tokens
        )
        for token in chance.sample(tokens, min(len(tokens), 15)):
            analysis.hover(*token.place[:3])
            assert analysis.completions(*token.place[:3]).column <= token.place.column
            if definition := analysis.definition(*token.place[:3]):
                assert definition in analysis.references(*token.place[:3])
        assert all(heading.name.place.line <= heading.last_line for heading in analysis.outline(file))
        assert all(fix.text for fix in map(analysis.fix, analysis.problems) if fix)
        assert analysis.program is None or listing(analysis.program)
