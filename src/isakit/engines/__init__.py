"""Running a described machine: an exact interpreter, and two compilers that hand back to it."""
