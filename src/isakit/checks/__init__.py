"""Warnings about programs that assemble, worked out from the machine's description."""
