"""The `step` engine: pure Python."""
