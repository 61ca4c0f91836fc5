"""A section is a module: its docstring is its title, and `measure(bench, table)` adds its rows."""

from bench.sections import (
    auto,
    cliffs,
    compiling,
    debugging,
    demos,
    grading,
    limits,
    scaling,
    slices,
    speed,
    startup,
    stepping,
    workbench,
)

SECTIONS = (
    speed,
    cliffs,
    demos,
    startup,
    auto,
    stepping,
    compiling,
    slices,
    limits,
    scaling,
    debugging,
    grading,
    workbench,
)
