"""Telling when two ways give the same kind of result, so that the code after them can be shared.

A place is a pair of closures. Two are of one kind if they run the same code over the same things, apart from
the values and the numbered registers that they hold.
"""

from collections.abc import Hashable, Iterator, Sequence
from types import CellType, FunctionType

from isakit.engines.native.baseline.stand_ins import AnyRegister
from isakit.isa import Place, Value


def functions_of(place: Place) -> list[FunctionType]:
    functions: list[object] = [place._read, place._write]
    simple = [each for each in functions if isinstance(each, FunctionType) and not each.__kwdefaults__]
    return simple if type(place) is Place and len(simple) == len(functions) else []


def cells_of(functions: list[FunctionType]) -> Iterator[CellType]:
    return (cell for function in functions for cell in function.__closure__ or ())


def taken_apart(result: object) -> tuple[Hashable, list[Value]]:
    """The result's kind, and the values in it."""
    if isinstance(result, Value):
        return result.bits, [result]
    if not isinstance(result, Place) or not (functions := functions_of(result)):
        return id(result), []
    kind: list[Hashable] = [(each.__code__, id(each.__defaults__)) for each in functions]
    values, numbers = [], dict[int, int]()
    for cell in cells_of(functions):
        content = cell.cell_contents
        kind.append(numbers.setdefault(id(cell), len(numbers)))
        if isinstance(content, Value | AnyRegister):
            values.append(content if isinstance(content, Value) else content.slot)
            kind.append((isinstance(content, Value), content.bits))
        else:
            kind.append(id(content))
    return tuple(kind), values


def rebuilt(result: object, values: Sequence[Value]) -> object:
    """A result of the same kind, with these values in it."""
    if not values or not isinstance(result, Place):
        return values[0] if values else result
    functions, waiting, cells = functions_of(result), iter(values), dict[int, CellType]()
    for cell in cells_of(functions):
        content = cell.cell_contents
        if isinstance(content, AnyRegister):
            cells[id(cell)] = CellType(
                AnyRegister(next(waiting), content.bits, content.origin, content.slots)
            )
        else:
            cells[id(cell)] = CellType(next(waiting)) if isinstance(content, Value) else cell

    def copy(old: FunctionType) -> FunctionType:
        closure = tuple(cells[id(cell)] for cell in old.__closure__ or ())
        return FunctionType(old.__code__, old.__globals__, None, old.__defaults__, closure)

    return Place(*map(copy, functions))
