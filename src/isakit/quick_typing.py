"""`typing`, for the modules that every run imports.

A type checker sees the real names. At run time they are plain stand-ins, because importing `typing` and
making its named tuples would take as long as starting Python does.
"""

from operator import itemgetter

TYPE_CHECKING = False

__all__ = [
    "TYPE_CHECKING",
    "Any",
    "ClassVar",
    "Literal",
    "NamedTuple",
    "NoReturn",
    "Protocol",
    "TextIO",
    "TypeVar",
    "cast",
    "overload",
]

if TYPE_CHECKING:
    from typing import Any, ClassVar, Literal, NamedTuple, NoReturn, Protocol, TextIO, TypeVar, cast, overload
else:
    Any = NoReturn = Protocol = TextIO = object
    ClassVar = Literal = list

    def TypeVar(name, bound=object):
        return object

    def cast(kind, value):
        return value

    def overload(function):
        return function

    class NamedTuple(tuple):
        def __init_subclass__(cls):
            cls._fields = cls.__match_args__ = tuple(cls.__annotations__)
            cls._field_defaults = {name: vars(cls)[name] for name in cls._fields if name in vars(cls)}
            for index, name in enumerate(cls._fields):
                setattr(cls, name, property(itemgetter(index)))

        def __new__(cls, *values, **named):
            if named or len(values) != len(cls._fields):
                known = cls._field_defaults | named
                rest = cls._fields[len(values) :]
                if len(values) > len(cls._fields) or not named.keys() <= set(rest) <= known.keys():
                    raise TypeError(f"{cls.__name__} takes {', '.join(cls._fields)}")
                values = (*values, *map(known.get, rest))
            return tuple.__new__(cls, values)

        def __getnewargs__(self):
            return tuple(self)

        def __repr__(self):
            fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
            return f"{type(self).__name__}({fields})"

        def _asdict(self):
            return dict(zip(self._fields, self, strict=True))

        def _replace(self, **changes):
            return type(self)(**self._asdict() | changes)
