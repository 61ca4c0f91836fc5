"""A compiler for VSL, with one file a stage.

scanner.py      text -> tokens
parser.py       tokens -> tree (tree.py), with cursor.py for recovery from errors
checker.py      names and calls, and warnings about them
lowering.py     tree -> intermediate code (ir.py) and stack frames (frames.py)
generator.py    intermediate code -> assembly text (listing.py), through a back end in targets/
mapping.py      the assembled program -> VSL's lines and variables, for debuggers
"""

from isakit.vsl.compiler import compile_vsl, translate

__all__ = ["compile_vsl", "translate"]
