"""Reading what the page sends."""

import json
from typing import Any, TypeVar

from isakit.errors import refuse

Json = dict[str, Any]
Kind = TypeVar("Kind")


def parse(text: str | bytes) -> Json:
    try:
        message = json.loads(text)
    except (ValueError, RecursionError):
        message = None
    if not isinstance(message, dict):
        raise refuse("a request must be a JSON object")
    return message


def field(message: Json, name: str, kind: type[Kind]) -> Kind:
    value = message.get(name)
    if not isinstance(value, kind):
        raise refuse(f"the request needs `{name}`, of the type {kind.__name__}")
    return value
