"""The VM: a program that runs, forwards and backwards."""
