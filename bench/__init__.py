"""The benchmark: `python -m bench`. README.md gives the method."""
