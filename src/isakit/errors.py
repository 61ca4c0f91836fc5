"""The one exception that isakit raises for bad input, and safe text for its messages."""


class Error(Exception):
    """A bad file, name or value. Its text is what the command line prints."""

    def render(self, colour: bool = False) -> str:
        """The message for a terminal; errors that know their place in a source add colour."""
        return str(self)


def refuse(cause: str) -> Error:
    """An error that belongs to no file."""
    return Error(f"error: {cause}")


def printable(text: str) -> str:
    """Spell out control characters, so that a file cannot send escape sequences to a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
