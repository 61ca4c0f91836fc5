"""The debugger for editors: the Debug Adapter Protocol."""

from isakit.debug.dap.server import serve

__all__ = ["serve"]
