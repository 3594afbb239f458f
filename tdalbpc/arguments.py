"""Checks the arguments of the public API against their annotations."""

import os
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache, partial, wraps
from inspect import CO_VARARGS, isfunction
from numbers import Real
from threading import Event
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

from tdalbpc.errors import InputError

Id = Annotated[str | int, "or any other single value, which stands for its text"]
Blank = Annotated[float | None, "an empty cell: None or NaN, which the function gets as None"]

_Checked = TypeVar("_Checked", bound=Callable[..., Any])

# Programs rely on these too, although the annotations do not offer them.
_ALSO_TAKEN: dict[str, type] = {
    **dict.fromkeys(("stations", "workers", "parallel", "within"), str),
    "file": NoneType,
    "memory_limit": float,
    "time": NoneType,  # which `build` reports with its task
    "scheduler": object,  # a Dask cluster
}
_WORDS: dict[object, str] = {
    **dict.fromkeys((str, Literal), "text"),
    **dict.fromkeys((float, Decimal), "a number"),
    **dict.fromkeys((Iterable, Sequence), "a list"),
    Annotated: "text or a number",
    int: "a whole number",
    bool: "True or False",
    Callable: "a function",
    Event: "a threading.Event",
    Mapping: "a dict",
    os.PathLike: "a path",
}
_HINTS = {
    "a Line": ": tdalbpc.load(path) reads one from a file, and tdalbpc.loads(text) from text",
    "a Plan": ": tdalbpc.read_plan(path) reads one from a file",
    "models": ': give each column its volume, as in {"Base": 3, "Lux": 1}',
}


def checked(function: _Checked) -> _Checked:
    """Raise an InputError for an argument of the wrong type. In a class, this covers each public method.

    The function gets what it declares: 2.0 becomes 2 for an `int`, and any iterable a list. The check adds
    a frame, so a warning that is to point at the function's caller needs `stacklevel=3`.
    """
    if isinstance(function, type):
        for name, method in list(vars(function).items()):
            if isfunction(method) and (name == "__init__" or not name.startswith("_")):
                setattr(function, name, checked(method))
        return function
    code, title = function.__code__, function.__qualname__.removesuffix(".__init__")
    names = code.co_varnames[: code.co_argcount]
    rest = code.co_varnames[code.co_argcount + code.co_kwonlyargcount] if code.co_flags & CO_VARARGS else ""
    hints = cache(partial(get_type_hints, function, include_extras=True))

    def check(name: str, value: object) -> object:
        if name not in hints():
            return value
        try:
            return _converted(value, hints()[name])
        except TypeError as misfit:
            if name in _ALSO_TAKEN and isinstance(value, _ALSO_TAKEN[name]):
                return value
            raise InputError(f"bad `{name}`: {title} needs {misfit}{_HINTS.get(name, '')}") from None

    @wraps(function)
    def call(*args: object, **keywords: object) -> object:
        given = [check(names[at] if at < len(names) else rest, value) for at, value in enumerate(args)]
        return function(*given, **{name: check(name, value) for name, value in keywords.items()})

    return cast(_Checked, call)


def is_blank(value: object) -> bool:
    """Whether it is None, a NaN, or pandas' NA or NaT."""
    return not isinstance(value, Iterable) and str(value).lower() in ("none", "nan", "<na>", "nat")


def _converted(value: Any, hint: Any) -> object:
    """The value as one of the types in `hint`. A TypeError says what is needed instead."""
    choices = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    if type(value) in choices:
        return value
    if Blank in choices and is_blank(value):
        return None
    if value is False and NoneType in choices and int not in choices:
        return None  # as in `progress=verbose and print`
    choices = tuple(choice for choice in choices if choice not in (NoneType, Blank))
    kinds = [get_origin(choice) or choice for choice in choices]
    for kind, choice in zip(kinds, choices, strict=True):
        if _fits(value, kind):
            return _as(kind, get_args(choice), value)
    named = [kind for kind in kinds if kind is not int or float not in kinds]
    words = [_WORDS.get(kind) or f"a {kind.__name__}" for kind in named]
    needed = " or ".join(dict.fromkeys(words))
    raise TypeError(f"{needed}, not {_described(value)}{_HINTS.get(words[0], '')}")


def _fits(value: Any, kind: Any) -> bool:
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    if kind is int:
        return is_number and not is_blank(value) and abs(value) < 2**63 and value % 1 == 0
    if kind in (float, Decimal):
        return is_number
    if kind is Annotated:
        return isinstance(value, str) or not (isinstance(value, Iterable | bool) or is_blank(value))
    if kind in (Iterable, Sequence):
        return isinstance(value, Iterable) and not isinstance(value, str | bytes)
    if kind is Mapping:  # whatever `dict` takes
        is_pairs = isinstance(value, list | tuple) and all(type(p) is tuple and len(p) == 2 for p in value)
        return is_pairs or hasattr(value, "keys")
    if kind is bool:
        return not isinstance(value, Iterable)
    if kind is Event:
        return hasattr(value, "is_set")
    return isinstance(value, str if kind is Literal else kind)


def _as(kind: Any, parts: tuple[Any, ...], value: Any) -> object:
    if kind is int or (kind is float and isinstance(value, Decimal)):
        return kind(value)
    if kind is Mapping:
        return {key if parts[0] is Any else _converted(key, parts[0]): v for key, v in dict(value).items()}
    if kind in (Iterable, Sequence, tuple):
        return (tuple if isinstance(value, tuple) else list)(_converted(item, parts[0]) for item in value)
    return value


def _described(value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return f"the {'text' if isinstance(value, str) else 'path'} {reprlib.repr(os.fspath(value))}"
    is_plain = isinstance(value, Real | Decimal) or is_blank(value)
    return str(value) if is_plain else f"an object of type {type(value).__name__}"
