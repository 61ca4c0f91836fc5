"""What a compiled program tells a debugger."""

from itertools import groupby

from vsl.helpers import compiled, on_every_target

import isakit

TEXT = """FUNC main()
{
    VAR a, b
    a := 300
    {
        VAR a
        a := 5
        b := twice(a, 1)
    }
    PRINT a + b
}
FUNC twice(n, more)
    RETURN 2 * n + more
"""


def read(vm, variable):
    start = vm.registers[variable.register] + variable.offset
    return vm.program.description.memory.join(vm.memory[start : start + variable.cells])


def trace(program):
    """The line and the variables before each step that has a line."""
    vm = isakit.VM(program, engine="step")
    while True:
        if line := program.lines.get(vm.inspector.position):
            visible = program.variables_at(vm.inspector.position)
            assert len({variable.name for variable in visible}) == len(visible)
            yield line.number, {variable.name: read(vm, variable) for variable in visible}
        if vm.run(1).reason != "limit":
            return


@on_every_target
def test_lines_and_variables_at_each_statement(machine):
    arrivals = [next(steps) for _, steps in groupby(trace(compiled(TEXT, machine)), lambda step: step[0])]
    assert arrivals == [
        (1, {}),
        (3, {}),
        (4, {"a": 0, "b": 0}),
        (6, {"a": 300, "b": 0}),
        (7, {"a": 0, "b": 0}),
        (8, {"a": 5, "b": 0}),
        (12, {"n": 5, "more": 1}),
        (13, {"n": 5, "more": 1}),
        (8, {"a": 5, "b": 0}),
        (10, {"a": 300, "b": 11}),
        (11, {}),
    ]


@on_every_target
def test_functions_are_labels(machine):
    program = compiled(TEXT, machine)
    starts = {name: address * program.description.slots for name, address in program.labels.items()}
    lines = {name: program.lines[start].text for name, start in starts.items() if start in program.lines}
    assert lines == {"main": "FUNC main()", "twice": "FUNC twice(n, more)"}
    assert program.sources == {"program.vsl": TEXT}


@on_every_target
def test_a_variable_stays_in_its_place_at_every_step(machine):
    text = 'FUNC main() PRINT f(7, 8) FUNC f(z, n) { VAR t, i t := 9 PRINT "ab" i := t RETURN i }'
    program = compiled(text, machine)
    vm, places, lists = isakit.VM(program, engine="step"), set(), set()
    while vm.run(1).reason == "limit":
        visible = program.variables_at(vm.inspector.position)
        places |= {(each.name, vm.registers[each.register] + each.offset) for each in visible}
        lists.add("".join(each.name for each in visible))
    assert len(places) == 4
    assert "znti" in lists and all("znti".startswith(names) for names in lists)
