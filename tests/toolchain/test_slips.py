"""A beginner's slip is one error, on its line, that says what to write.

Each language has a program that is right. A slip replaces a piece of it, and the error must be on that line.
"""

from pathlib import Path

import pytest

import isakit

LMC = str(Path(__file__).parents[2] / "examples/lmc/lmc.py")

RIGHT = {
    "vam": """\
SIZE = 4
        LDA  text,R1
loop:   LDI  0(R1),R15
        TRAP
        LDA  -1(R2),R2
        ADD  R3,R1
        BNZ  loop
        HALT
text:   DB   "hi there", 0
        DS   SIZE""",
    "vsm": """\
        VAR   n, total
        READ  n
loop:   LOAD  total
        ADD   n
        STORE sum
        SUB   #1
        JZERO done
        JUMP  loop
done:   WRITE sum
        HALT""",
    LMC: """\
        INP
        STA count
loop    LDA count
        SUB one
        BRZ done
        BRA loop
done    OUT
        HLT
one     DAT 1
count   DAT""",
    "lc3": """\
        .ORIG x3000
        LEA   R0, TEXT
LOOP    PUTS
        ADD   R1, R1, #-1
        BRnp  LOOP
        JSR   DONE
DONE    HALT
TEXT    .STRINGZ "hi"
COUNT   .FILL 3
        .END""",
    "rv32": """\
        .data
text:   .string "hi"
count:  .word 3
        .text
main:   mv    a0, t0
        beqz  a0, done
        j     main
done:   ecall
        jr    ra""",
    "vm16": """\
SIZE = 4
start:  move  A, #1
loop:   add   A, count
        move  B, [X]
        dbnz  B, loop
        move  A, #text
        sys   #0
        halt
        .data
count:  5
        SIZE
        .text
text:   "hi there\\0"
        .code
more:   inc   A
        dec   B
        ret""",
    "fml": """\
!size = 4
@count
        MOV size $count
#loop
        ADD x 1
        OOR x y
        DEC $count
        SEQ $count 0
        JMP loop
        HLT
: "hi there"
: 7""",
    "avm": """\
5 square call
-2 >d !
'a' drop
ret
: square
dup * 1 +
ret""",
    "vsl": """\
FUNC main()
{
    VAR n, total
    n := 5
    WHILE n DO
    {
        total := total + twice(n)
        n := n - 1
    }
    DONE
    IF total THEN PRINT "sum ", total ELSE PRINT 0 FI
}
FUNC twice(a) RETURN a * 2""",
}

SLIPS = {
    "vam": [
        ("HALT", "HLAT", "did you mean `HALT`?"),
        ("ADD  R3", "MOV  R3", "did you mean `LDR`?"),
        ("loop:", "loop", "write `loop:`"),
        ("R3,R1", "R3 R1", "it is written `ADD Rx,Ry`"),
        ("R3,R1", "1,R1", "expected one of R0 to R15"),
        ("R3,R1", "R3,R16", "expected one of R0 to R15"),
        ("0(R1),R15", "[R1],R15", "it is written `LDI k(Rx),Ry`"),
        ("-1(R2)", "#1", "it is written `LDA k(Rx),Ry` or `LDA k,Ry`"),
        ("BNZ  loop", "BNZ  Loop", "did you mean `loop`?"),
        ("BNZ  loop", "BNZ  again", "a label is defined as `again:`"),
        ("TRAP", "TRAP # print it", "a comment starts with `\\`"),
        ('"hi there"', "'hi there'", "a string stands in double quotes"),
        ('"hi there"', "\u201chi; it's me\u201d", 'type a plain `"`'),
        ('"hi there"', '"hi there\u201d', 'type a plain `"`'),
        ("-1(R2)", "\u20131(R2)", "type a plain `-`"),
        ("= 4", "= $10", "written `0x10`"),
        ("= 4", "= 10h", "written `0x10`"),
        ("= 4", "= (4 + 1", "expected `)`"),
    ],
    "vsm": [
        ("STORE sum", "STOR sum", "did you mean `STORE`?"),
        ("JZERO", "JZ", "did you mean `JZERO`?"),
        ("WRITE", "PRINT", "did you mean `WRITE`?"),
        ("loop:", "loop", "write `loop:`"),
        ("n, total", "n total", "expected `,`"),
        ("n, total", "n = 5, total", "`LOAD` one, and then `STORE n`"),
        ("ADD   n", "ADD   n, total", "it is written `ADD v`"),
        ("ADD   n", "ADD   other", "a variable as `VAR other`"),
        ("LOAD  total", "LOAD  totl", "did you mean `total`?"),
        ("#1", "#-1", "holds 0 to 2047"),
        ("JUMP  loop", "JUMP  #loop", "it is written `JUMP t`"),
        ("READ  n", "READ", "it is written `READ p`"),
        ("HALT", "HALT # stop", "a comment starts with `;` or `//`"),
        ("#1", "#\u2018a\u2019", "type a plain `'`"),
        ("#1", "#2 \u2013 1", "type a plain `-`"),
    ],
    LMC: [
        ("STA count", "STO count", "did you mean `STA`?"),
        ("HLT", "HALT", "did you mean `HLT`?"),
        ("INP", "IN", "did you mean `INP`?"),
        ("BRA loop", "JMP loop", "did you mean `BRA`?"),
        ("loop    LDA", "loop    LAD", "did you mean `LDA`?"),
        ("INP", "INP count", "it is written `INP`"),
        ("SUB one", "SUB", "it is written `SUB a`"),
        ("SUB one", "SUB #1", "it is written `SUB a`"),
        ("SUB one", "SUB 100", "holds 0 to 99"),
        ("SUB one", "SUB two", "a label is defined as `two:`"),
        ("DAT 1", "1", "write `one: DAT 1`"),
        ("DAT 1", "DAT 1.5", "only whole numbers"),
        ("DAT 1", "DAT \u20131", "type a plain `-`"),
        ("        INP", "# read a number", "a comment starts with `;` or `//`"),
    ],
    "lc3": [
        ("BRnp", "BNE", "did you mean `BRnp`?"),
        ("JSR   DONE", "JSR   R1", "`R1` is a register"),
        ("        LEA", "X1      LEA", "`X1` is a number"),
        (".FILL", ".WORD", "did you mean `.FILL`?"),
        (".FILL 3", "3", "write `COUNT: .FILL 3`"),
        ("JSR   DONE", "3", "data stands after `.FILL`"),
        ('.STRINGZ "hi"', '"hi"', 'write `TEXT: .STRINGZ "hi"`'),
    ],
    "rv32": [
        ("mv ", "move ", "did you mean `mv`?"),
        ("j  ", "jmp  ", "did you mean `j`?"),
        ("beqz", "jz", "did you mean `beqz`?"),
        ("ecall", "syscall", "did you mean `ecall`?"),
        (".word", "dw", "did you mean `.word`?"),
        ('.string "hi"', '"hi"', "data stands after `.string`"),
        ("t0", "$t0", "expected a register, but found `$t0`"),
        ("j     main", "j     a0", "`a0` is a register"),
        ("jr    ra", "jr    main", "expected a register, but found `main`"),
        ("jr    ra", "jr    8", "expected `(`"),
    ],
    "vm16": [
        ("move  B", "MOV  B", "did you mean `move`?"),
        ("halt", "hlt", "did you mean `halt`?"),
        ("SIZE = 4", "# add two numbers\nSIZE = 4", "a comment starts with `;`"),
        ("#1", "#1 // one", "a comment starts with `;`"),
        ("halt", "halt # stop", "a comment starts with `;`"),
        ("count:  5", "count:  5 // how many", "a comment starts with `;`"),
        ("loop:", "loop", "write `loop:`"),
        ("count:", "count", "write `count:`"),
        ("text:", "text", "write `text:`"),
        ("B, loop", "B, lopo", "did you mean `loop`?"),
        ("sys   #0", "sys   0", "as in `#0`"),
        ("A, #1", "#1, A", "the place comes first"),
        ("A, #1", "R1, #1", "the registers are A, B, C, D, X, Y"),
        ("A, #1", "A, # 1", "as in `#5`"),
        ("A, #1", "A, X+1", "`X` is a register"),
        ("A, #1", "A, #FF", "is written `$FF`"),
        ("#text", '"hi"', "a string stands in `.text` with a label"),
        ('there\\0"', 'there", 0', "stands inside its quotes"),
        ("A, count", "A", "as in `add A, #5`"),
        ("A, count", "A, count +1", "a space on both sides"),
        ("[X]", "[A]", "there are `[X]`, `[Y]`"),
        ("        .data\ncount:  5\n        SIZE", "count: 5\n6", "put `.data` before it"),
        ("        .text\n", "", "put `.text` before it"),
        ("        .code\n", "", "put `.code` before it"),
        ("count:  5", "count:  DW 5", "numbers stand alone after `.data`"),
        ("SIZE = 4", "SIZE EQU 4", "as in `SIZE = 10`"),
        ('"hi there\\0"', "'hi there'", "in double quotes"),
        ('"hi there\\0"', "\u201chi there\\0\u201d", 'type a plain `"`'),
        ("#1", "#\u20131", "type a plain `-`"),
    ],
    "fml": [
        ("OOR", "OR", "did you mean `OOR`?"),
        ("HLT", "HALT", "did you mean `HLT`?"),
        ("ADD x 1", "ADD x, 1", "no commas"),
        ("ADD x 1", "ADD x,1", "no commas"),
        ("ADD x 1", "ADD", "as in `ADD x y`"),
        ("ADD x 1", "ADD x #1", "write `1`"),
        ("ADD x 1", "ADD R1 1", "the registers are `x` and `y`"),
        ("ADD x 1", "ADD x size-1", "write `(size - 1)`"),
        ("@count", "@count+later\n!later = 2", "a constant that is defined above"),
        ("#loop", "loop:", "a label is written `#loop`"),
        ("JMP loop", "JMP #loop", "write `loop`"),
        ("JMP loop", "JMP lopo", "did you mean `loop`?"),
        ("size $count", "size count", "the cell at that address is `$count`"),
        ("SEQ $count", "SEQ [count]", "is written `$count`"),
        ("!size = 4", "size = 4", "as in `!size = 10`"),
        ("!size = 4", "!size 4", "as in `!size = 10`"),
        ("HLT", "HLT ; stop", "a comment starts with `\\` or `//`"),
        ("        HLT", "# stop it here", "a comment starts with `\\`"),
        (": 7", "7", "as in `: 7`"),
        ('"hi there"', "\u201chi there\u201d", 'type a plain `"`'),
        ("x 1", "x \u20131", "type a plain `-`"),
    ],
    "avm": [
        ("dup", "dpu", "did you mean `dup`?"),
        ("5 square", "5 sqare", "did you mean `square`?"),
        (": square", "square:", "as `: square`"),
        (": square", ":square", "as `: square`"),
        ("*", "mul", "write `*`"),
        ("1 +", "1+", "write `1 +`"),
        ("-2 >d !", "print", "write `-2 >d !`"),
        ("'a'", '"hi there"', "as in `'H' 'i'`"),
        ("'a'", "'ab'", "as in `'H' 'i'`"),
        ("1 +", "#1 +", "a number is written `42`"),
        ("1 +", "1 + // one more", "a comment starts with `\\`"),
        ("1 +", "1 + ; one more", "a comment starts with `\\`"),
        ("1 +", "1 + ( one more", "never closed with `)`"),
        ("1 +", "2*(3+4) +", "an expression has no brackets"),
        ("-2", "\u20132", "type a plain `-`"),
        ("'a'", "\u2018 \u2019", "type a plain `'`"),
    ],
    "vsl": [
        ("FUNC main", "func main", "write `FUNC`"),
        ("FUNC twice", "def twice", "did you mean `FUNC`?"),
        ("PRINT 0", "print 0", "write `PRINT`"),
        ("VAR", "var", "write `VAR`"),
        ("THEN", "then", "write `THEN`"),
        ("WHILE", "WHLIE", "did you mean `WHILE`?"),
        ("DONE", "END", "did you mean `DONE`?"),
        ("n := 5", "n = 5", "assign with `:=`"),
        ("n := 5", "n := 5;", "leave it out"),
        ("n := 5", "n := 5 # five", "a comment starts with `//`"),
        ("n := 5", "k := 5 n := k", "write `VAR k`"),
        ("n := 5", "twice(5)", "as in `a := twice(...)`"),
        ("VAR n, total", "VAR total, n := 5", "assign it in a statement of its own"),
        ("WHILE n", "WHILE n > 0", "`a / b` when"),
        ("total THEN", "total", "expected `THEN`"),
        ("PRINT 0", "PRINT 0 PRINT 1", "put `{` and `}` around several"),
        ('"sum ", total', '"sum " total', "commas between them"),
        ('PRINT "sum ", total', 'PRINT("sum ", total)', "with no brackets"),
        ("0 FI", "0", "expected `FI` to end the `IF` of line 11"),
        ("0 FI", "0 ENDIF", "did you mean `FI`?"),
        ("n, total", "n total", "commas between them"),
        ("n := n - 1", "n -= 1", "as in `a := a + 1`"),
        ("main()", "main", "as in `FUNC main()`"),
        ("a * 2", "a % 2", "`a - a / b * b`"),
        ('"sum "', "'sum '", "in double quotes"),
        ('"sum "', '"\\033[1m"', "`\\033` is an octal escape"),
        ('"sum "', "\u201csum \u201d", 'type a plain `"`'),
        ("n - 1", "n \u2013 1", "type a plain `-`"),
    ],
}


@pytest.mark.parametrize(("language", "line"), [("fml", "JNZ 0"), ("vsm", "JNE 0"), ("rv32", "inc a0")])
def test_no_advice_is_better_than_one_that_misleads(language, line):
    with pytest.raises(isakit.SourceError) as raised:
        isakit.assemble(line, language)
    assert "did you mean" not in str(raised.value)
    assert "label" not in str(raised.value)


@pytest.mark.parametrize(
    ("lines", "meant"),
    [
        ("  HLT", "HALT"),
        ("  RETURN ; to the caller", "RET"),
        ("  PUT", "PUTS"),
        ("  END", ".END"),
        ("HLAT\nGETC", "HALT"),
        ("  HLT:", None),
        ("  RETURN\n  BRz return", None),
        ("INPUT\n  GETC", None),
        ("MAIN\nGETC", None),
    ],
)
def test_a_lone_word_that_is_taken_as_a_label(lines, meant):
    warnings = isakit.assemble(f".ORIG x3000\n{lines}\n  HALT\n.END", "lc3").warnings
    said = [(each.name, each.line, each.message.rpartition(" ")[2]) for each in warnings]
    assert said == ([("lone-label", 2, f"`{meant}`?")] if meant else [])


def build(language, text):
    return isakit.assemble(text, path="a.vsl") if language == "vsl" else isakit.assemble(text, language)


@pytest.mark.parametrize("language", RIGHT, ids=lambda language: Path(language).stem)
def test_the_programs_are_right(language):
    assert build(language, RIGHT[language]).image


@pytest.mark.parametrize(
    ("language", "right", "wrong", "advice"),
    [(language, *slip) for language, slips in SLIPS.items() for slip in slips],
    ids=lambda value: "lmc" if value == LMC else None,
)
def test_a_slip_is_one_error_that_says_what_to_write(language, right, wrong, advice):
    before, found, after = RIGHT[language].partition(right)
    assert found
    with pytest.raises(isakit.SourceError) as raised:
        build(language, before + wrong + after)
    errors = [(each.line, each.message) for each in raised.value.diagnostics if each.severity == "error"]
    assert [(line, advice in message) for line, message in errors] == [(before.count("\n") + 1, True)], errors
