"""Checks that the public functions are given a Line or a Plan, and not the name of a file that holds one."""

import os
import reprlib

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan


def require_line(value: object, function: str) -> None:
    if not isinstance(value, Line):
        hint = "tdalbpc.load(path) reads one from a file, and tdalbpc.loads(text) from text"
        raise InputError(f"{function} needs a Line, not {_described(value)}: {hint}")


def require_plan(value: object, function: str) -> None:
    if not isinstance(value, Plan):
        hint = "tdalbpc.read_plan(path) reads one from a file"
        raise InputError(f"{function} needs a Plan, not {_described(value)}: {hint}")


def _described(value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return f"the {'text' if isinstance(value, str) else 'path'} {reprlib.repr(os.fspath(value))}"
    return "None" if value is None else f"an object of type {type(value).__name__}"
