"""A section is a module: its docstring is its title, and `measure(bench, table)` adds its rows."""

from bench.sections import (
    auto,
    cliffs,
    compiling,
    demos,
    grading,
    limits,
    scaling,
    slices,
    speed,
    startup,
    stepping,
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
    grading,
)
