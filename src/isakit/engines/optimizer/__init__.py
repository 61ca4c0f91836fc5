"""Rewrites a region's blocks into faster ones that do the same, before they become WebAssembly."""
