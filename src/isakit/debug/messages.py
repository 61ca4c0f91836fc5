"""Reading what an editor or a page sends."""

import json
from typing import Any, TypeVar, overload

from isakit.errors import refuse

Json = dict[str, Any]
Kind = TypeVar("Kind")

KINDS = {str: "a string", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}


def parse(text: str | bytes) -> Json:
    try:
        message = json.loads(text)
    except (ValueError, RecursionError):
        message = None
    if not isinstance(message, dict):
        raise refuse("a message is not a JSON object")
    return message


class Arguments:
    """A JSON object whose fields are checked as they are read."""

    def __init__(self, fields: object) -> None:
        if not isinstance(fields, dict):
            raise refuse(f"expected an object, not {json.dumps(fields)[:40]}")
        self._fields = fields

    @overload
    def get(self, name: str, kind: type[Kind]) -> Kind | None: ...

    @overload
    def get(self, name: str, kind: type[Kind], default: Kind) -> Kind: ...

    def get(self, name: str, kind: type[Any], default: Any = None) -> Any:
        value = self._fields.get(name)
        if value is not None and type(value) is not kind:
            raise refuse(f"`{name}` must be {KINDS[kind]}, not {json.dumps(value)[:40]}")
        return default if value is None else value

    def need(self, name: str, kind: type[Kind]) -> Kind:
        if (value := self.get(name, kind)) is None:
            raise refuse(f"`{name}` is missing")
        return value

    def each(self, name: str) -> list["Arguments"]:
        return [Arguments(item) for item in self.get(name, list, [])]
