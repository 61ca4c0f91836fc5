"""The Language Server Protocol, over the `language` room."""

from isakit.editors.lsp.server import serve

__all__ = ["serve"]
