"""How much one program may ask of the tool chain. docs/toolchain.md states the same figures."""

NESTING = 64  # includes and macros, counted together
EXPANDED_LINES = 2_000_000
LINE_TOKENS = 500_000
IMAGE_WORDS = 1 << 24
SECTIONS = 1000
ERRORS = 1000
