"""Warnings about programs that assemble, worked out from the machine's description."""

RUNS_OFF_END = "runs-off-end"
