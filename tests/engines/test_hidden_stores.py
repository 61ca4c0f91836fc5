"""Compiled code sees the stores and reads that were out of its sight when it was made."""

import pytest
from tiers import TIERS, tier

import isakit


@pytest.fixture(params=TIERS)
def engine(request):
    with tier(request.param) as name:
        yield name


def halted(program, engine, given=b""):
    vm = isakit.VM(program, given, engine)
    assert vm.run(100_000).reason == "halt"
    return vm


# `write` is hot before the routine at $700 has ever run. That one is `add A, #n` and `ret`.
PAST_THE_IMAGE = """
        move Y, #$3010
        move $700, Y
        move Y, #$1800
        move $702, Y
        move X, #$701
        move B, #3
round:  move C, #300
write:  move [X], B
        dbnz C, write
        move C, #300
use:    call $700
        dbnz C, use
        dbnz B, round
        halt"""


def test_an_old_store_reaches_code_that_came_later(engine):
    assert halted(isakit.assemble(PAST_THE_IMAGE, "vm16"), engine).registers["A"] == 300 * (3 + 2 + 1)


# The input says where a round begins. That and the gap keep `write` out of the region of `use`.
GAP = "inc Y\n" * 200
EITHER_FIRST = f"""
        in   D, #0
        move B, #3
round:  move C, #300
        jump D
use:    add  A, #5
        dbnz C, use
        {GAP}
        move C, #300
write:  move use+1, B
        dbnz C, write
        dbnz B, round
        halt"""


def test_a_store_that_an_earlier_vm_compiled_reaches_this_one_s_code(engine):
    program = isakit.assemble(EITHER_FIRST, "vm16")
    vms = [halted(program, engine, bytes([program.labels[start]])) for start in ("write", "use")]
    assert [vm.registers["A"] for vm in vms] == [0, 300 * (5 + 3 + 2)]


def test_a_line_that_is_read_replaces_a_variable(engine):
    source = "move C, #600\nl: move A, #$600\n sys #$17\n add D, $600\n dbnz C, l\n halt"
    vm = halted(isakit.assemble(source, "vm16"), engine, b"a\nb\nc\n" * 200)
    assert vm.registers["D"] == 200 * sum(b"abc")


def test_a_string_that_is_printed_shows_a_variable(engine):
    source = "move C, #600\nl: move B, C\n and B, #1\n add B, #48\n move $600, B\n"
    source += "move A, #$600\n sys #$13\n dbnz C, l\n halt"
    assert halted(isakit.assemble(source, "vm16"), engine).output == b"01" * 300
