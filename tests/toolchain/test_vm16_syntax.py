import pytest

import isakit
from isakit.assembler import Source
from isakit.machines.vm16.source_signs import signs


def words(text, dialect="manual"):
    return " ".join(f"{word:04X}" for word in isakit.assemble(text, f"vm16:{dialect}").words)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("move A, [X]+ ; a comment", "200A"),
        ("MOVE a [y]", "2009"),
        ("move B, #0\nmove B, #1\nmove B, #00\nmove B, #01", "202C 202D 2030 0000 2030 0001"),
        ("inc $1F\npush [SP+2]\nmove A, #-2", "2A20 001F 6A60 0002 2010 FFFE"),
        ("sys #$71\nbrk #1023\nsys #010", "0871 07FF 080A"),
        ("nop\nhere: jump here\ncall #here\nbze A, 9\njump [X]", "0000 1200 0001 1600 0001 5410 0009 1100"),
        ("one:two: nop\nthree:nop\n.data\none, two three -1", "0000 0000 0000 0000 0001 FFFF"),
        ("move A, #LATE\nLATE = 7\nCALL=$10\nsys #CALL", "2010 0007 0810"),
        (".org 2\nnop\n.org 5\nhalt", "0000 0000 0000 1C00"),
        ('.text\n"a, ;\\n\\0" "\\t\\r\\q"', "0061 002C 0020 003B 000A 0000 0009 000D 005C 0071"),
        ('.ctext\n"abc\\0"\n"ab\\0"\n"a\\0bcd"', "6162 0063 0000 6162 0000 0061 0000 6263 0064"),
    ],
)
@pytest.mark.parametrize("dialect", ["manual", "original"])
def test_what_the_dialects_share(text, expected, dialect):
    assert words(text, dialect) == expected


@pytest.mark.parametrize(
    ("text", "manual", "original"),
    [
        ("push #010", "6A00 0008", "6A00 000A"),
        ("push #$1", "69A0", "6A00 0001"),
        ("jump 0", "1180", "1200 0000"),
        ("push #ONE\nONE = 1", "69A0", "6A00 0001"),
        ("jump +4\njump -4", "1240 0004 1240 FFFC", "1280 0004 1280 FFFC"),
        ("back: nop\njump +back", "0000 1240 FFFD", "0000 1280 FFFF"),
        ("nop\nsp: push sp", "0000 6A20 0001", "0000 68E0"),
        ('.text\n"é\\a"', "00E9 005C 0061", "00C3 00A9 0007"),
        ('.ctext\n"\\101bc"', "5C31 3031 6263", "0041 6263"),
    ],
)
def test_where_they_differ(text, manual, original):
    assert (words(text), words(text, "original")) == (manual, original)


def test_a_constant_of_manual_stands_for_any_operand_and_hides_a_label():
    assert words("COUNT = C\nFIVE = #5\nadd COUNT, FIVE") == "3050 0005"
    assert words("same: push #same\nsame = 0x20") == "6A00 0020"


def test_a_relative_branch_of_three_words_reaches_its_label():
    vm = isakit.VM(isakit.assemble("bze flag, +end\ninc A\nend: inc B\nhalt\n.data\nflag: 0", "vm16"))
    vm.run(max_steps=10)
    assert (vm.registers["A"], vm.registers["B"]) == (0, 1)


def test_macros_nest_and_belong_to_the_line_that_uses_them():
    text = """\
        $macro swap2 2
            xchg %1, %2
        $endmacro
        $macro rotate 3
            swap2 %1 %2
            swap2 %2, %3
        $endmacro
        nop
        top: rotate A, B, C ; a comment is no argument
        jump top"""
    program = isakit.assemble(text, "vm16")
    assert program.words == [0, 0x2401, 0x2422, 0x1200, 1]
    assert [line.number for line in program.lines.values()] == [8, 9, 9, 10]


def test_each_file_is_a_scope_and_is_included_once(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/one.asm").write_text('K = 9\n.data\n7\n.code\nloop: jump main.loop\n$include "two.asm"')
    (tmp_path / "lib/two.asm").write_text('.code\nnop\nstart: ret\n$include "../main.asm"')
    (tmp_path / "main.asm").write_text(
        "loop: call one\ncall two\njump one.loop\npush #one.K\n" + '$include "lib/one.asm"\n' * 2
    )
    program = isakit.load(tmp_path / "main.asm")
    assert program.words == [0x1600, 9, 0x1600, 12, 0x1200, 9, 0x6A00, 9, 7, 0x1200, 0, 0, 0x1800]
    assert program.labels == {"loop": 0, "one.loop": 9, "one.start": 9, "two.start": 12}


def test_a_scope_of_original_sees_its_own_names_before_the_global_ones():
    text = """\
        @loop: call shared
        newfile first
        global shared
        @loop: jump @loop
        shared: ret
        newfile second
        shared: jump shared"""
    assert words(text, "original") == "1600 0004 1200 0002 1800 1200 0005"


def test_later_words_overwrite_earlier_ones_with_a_warning():
    program = isakit.assemble("jump end\n.org 1\nend: halt", "vm16")
    assert program.words == [0x1200, 0x1C00]
    assert [warning.message for warning in program.warnings] == ["this overwrites the word at $0001"]


@pytest.mark.parametrize(
    "text", ["global go", "newfile go", "msb A, B", "inc [X+1]", "inc [y+1]", "push SP+1", "move 5, #2"]
)
def test_proofs_of_original(text):
    program = isakit.assemble(f"nop\n{text}", "vm16")
    assert program.machine == "vm16:original"
    assert "because line 2 uses" in program.notices[0]
    with pytest.raises(isakit.Error, match="needs vm16:original"):
        isakit.assemble(text, "vm16:manual")


@pytest.mark.parametrize(
    "text", ["nop ; global go", '.text\n"msb [X+1]"', "inc [SP+1]", "global: nop", "move 5, #ON\nON = 1"]
)
def test_what_proves_nothing(text):
    assert isakit.assemble(text, "vm16").machine == "vm16:manual"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mvoe A, B", "1:1: there is no instruction `mvoe`; did you mean `move`?"),
        ("loop inc A", "1:1: a label needs a colon right after it: write `loop:`"),
        (".dta", "1:1: there is no directive `.dta`; did you mean `.data`?"),
        ("inc A, B", "1:8: `inc` takes one operand"),
        ("move #2, A", "1:6: `move` writes here, and `#2` is no register or cell"),
        ("inc [A]", "1:5: `[A]` is not an operand"),
        ("loop: jump lopo", "1:12: `lopo` is not defined; did you mean `loop`?"),
        ("push #65536", "1:7: 65536 does not fit in 16 bits"),
        ("sys #1024", "1:6: 1024 does not fit in this operand"),
        ("sys 5", "1:5: `sys` takes a number after `#`"),
        ("go: nop\ngo: nop", "2:1: `go` is defined twice"),
        ("K = K\npush #K", "1:5: the constant `K` is defined by itself"),
        (".data\nhalt", "2:1: an instruction cannot stand in `.data`"),
        ('"text"', "1:1: a string cannot stand in `.code`"),
        ('.text\n"open', "2:1: this quote is never closed"),
        ('.ctext\n"€"', "2:1: the character `€` does not fit in 8 bits"),
        (".org $10000", "1:6: the address 65,536 is outside"),
        (".org $FFFF\njump 5", "2:1: the program is too large"),
        ('$include "absent.asm"', "1:10: cannot include `absent.asm`: there is no such file"),
        ("$macro m\nnop", "1:1: this macro has no `$endmacro`"),
        ("$macro m 1\n$endmacro\nm", "3:1: the macro `m` takes 1 argument, not 0"),
        ("m\n$macro m\n$endmacro", "1:1: the macro `m` can be used only below its definition"),
    ],
)
def test_errors(errors, text, expected):
    (error,) = errors(text, "vm16:manual")
    assert error.startswith(expected)


def test_a_name_of_another_scope_gets_advice(errors):
    (error,) = errors("call go\nnewfile other\ngo: ret", "vm16")
    assert error.endswith("must say `global go`")


def test_all_errors_come_in_one_run_and_in_order(errors):
    found = errors("jump nowhere\nbad\n.data\none two", "vm16")
    assert [error.partition(": ")[0] for error in found] == ["1:6", "2:1", "4:1", "4:5"]


def test_an_error_shows_its_macro_and_its_include(tmp_path):
    (tmp_path / "lib.asm").write_text("$macro bump 1\ninc %1\n$endmacro\nbump #5")
    (tmp_path / "main.asm").write_text('$include "lib.asm"')
    with pytest.raises(isakit.SourceError) as raised:
        isakit.load(tmp_path / "main.asm")
    (error,) = raised.value.diagnostics
    assert (error.line, error.text) == (2, "inc #5")
    assert [(note.line, note.message) for note in error.notes] == [
        (4, "in the macro `bump`, used here"),
        (1, "in the file `lib.asm`, included here"),
    ]


def tower(levels, use, innermost="nop"):
    """Macros that each use the one before, then a use of the last."""
    text = f"$macro m0 1\n{innermost}\n$endmacro\n"
    for level in range(1, levels):
        text += f"$macro m{level} 1\n{use.format(level - 1)}\n$endmacro\n"
    return text + f"m{levels - 1} x"


def test_macros_may_nest_up_to_the_limit():
    assert words(tower(64, "m{0} x")) == "0000"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (tower(65, "m{0} x"), "nested more than 64 deep"),
        (tower(2, "m{0} x", innermost="m1 x"), "in the cycle m1 -> m0 -> m1"),
        (tower(40, "m{0} x\nm{0} x", innermost=""), "limit of 2,000,000 lines"),
        ("$macro m\n" + "nop\n" * 2000 + "$endmacro\n" + "m\n" * 1001, "limit of 2,000,000 lines"),
        (tower(6, "m{0} " + "%1" * 400), "limit of 32 MB"),
    ],
    ids=["depth", "cycle", "doubling", "many uses", "growing argument"],
)
def test_limits(errors, text, cause):
    (error,) = errors(text, "vm16")
    assert cause in error


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("msb A, B\nnop\ngo: move n, #2\nglobal go", [(1, "original"), (3, "original"), (4, "original")]),
        ("$macro m\n$endmacro\n.code inc [Y+1]", [(1, "manual"), (3, "original")]),
        ("move x, #2\nx: 0", [(1, "original"), (1, "manual")]),
        ("AT = [X+1]\ninc AT", [(2, "original")]),
        ("@go: push #09\nsys #09", [(1, "weak"), (1, "weak")]),
        ('move x, #$09 ; @ 09 $macro\n.text\n"@ 09"\n.data\nmsb: msb, 2, 109', []),
        ("move COUNT, #2\nCOUNT = C", []),
    ],
)
def test_signs_of_a_dialect(text, expected):
    found = signs(Source("a.asm", text))
    assert [(sign.at.line.number, "weak" if sign.is_hint else sign.dialects[0]) for sign in found] == expected


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("brk", "brk #0"),
        ("push #0b101", "push #5"),
        ("@go: jump @go", "go: jump go"),
        ("push #09\npush #019", "push #9\npush #19"),
        ("move A, #'a'\nmove A #' '", "move A, #97\nmove A, #32"),
        ("move [n], A\nn: inc [ n + 1 ]", "move 2, A\ninc 3"),
        ("move A, table+1\ntable: move table + 1 A", "move A, 3\nmove 3, A"),
        ("inc [SP + 2*2]\ninc [SP-1]\ninc [ X ]", "inc [SP+4]\ninc [SP+$FFFF]\ninc [X]"),
        ("go: jump +go+2\nnext: bze A -next - 2", "go: jump +next\nnext: bze A +go"),
        ("jump -4+1\njump +2*2", "jump -3\njump +4"),
        ("move [X]+ A\nsys #$10 + 2", "move [X]+, A\nsys #$12"),
        (".org 2*8\n.data\n1 -2, 3 - 4, 5, -6 (7 -8)", ".org 16\n.data\n1 $FFFE $FFFF 5 $FFFA $FFFF"),
        ("N = -4\nHALF = N / 2\npush #HALF", "push #-2"),
    ],
)
@pytest.mark.parametrize("dialect", ["manual", "original"])
def test_other_ways_to_write_it(text, same, dialect):
    assert words(text, dialect) == words(same, dialect)


def test_a_target_in_brackets_is_the_word_at_that_address():
    vm = isakit.VM(isakit.assemble("jump [way]\ninc A\nend: halt\n.data\nway: end", "vm16"))
    assert (vm.run(max_steps=5).reason, vm.registers["A"]) == ("halt", 0)


PAUSE = "$macro pause 1\nagain: dbnz A, again\njump %1\n$endmacro\n"


@pytest.mark.parametrize(
    ("text", "same"),
    [
        (PAUSE + "pause 7\npause 4 + 4", "dbnz A, 00\njump 7\ndbnz A, 4\njump 8"),
        (PAUSE + "nop\nnop\npause 7\njump again", "nop\nnop\ndbnz A, 2\njump 7\njump 2"),
        (PAUSE + "pause again\nagain: jump again", "dbnz A, 00\njump 4\njump 4"),
        (
            PAUSE + "$macro two\npause again\nagain: pause again\n$endmacro\ntwo\ntwo",
            "dbnz A, 00\njump 4\ndbnz A, 4\njump 4\ndbnz A, 8\njump 12\ndbnz A, 12\njump 12",
        ),
        ("$macro m 1\n%1: jump out\nout:\n$endmacro\nm one\nm two\njump two", "jump 2\njump 4\njump 2"),
    ],
    ids=["twice", "named from outside", "as an argument", "nested", "named by an argument"],
)
def test_each_use_of_a_macro_has_its_own_labels(text, same):
    assert words(text) == words(same)


def test_a_label_of_several_uses_cannot_be_named_from_outside(errors):
    assert isakit.assemble(PAUSE + "pause 2\npause 2", "vm16").labels == {"again@1": 0, "again@2": 4}
    [error] = errors(PAUSE + "pause 2\npause 2\njump again", "vm16")
    assert error.startswith("7:6: each use of a macro has its own `again`")
