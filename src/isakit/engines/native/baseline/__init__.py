"""The baseline: an interpreter in WebAssembly, generated from a machine's description."""
