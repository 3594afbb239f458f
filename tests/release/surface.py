"""Describes the public API and the command line as data, for a release and for today's code alike."""

import dataclasses
import inspect
import json
import shlex
from decimal import Decimal
from importlib import import_module

import typer
from typer.testing import CliRunner

import tdalbpc
from tdalbpc.cli import app

# What the public names hand out, and what `Line` and `Plan` are made of.
PARTS = {
    "tdalbpc.line": [
        "Piece",
        "Split",
        "Task",
        "Place",
        "Origin",
        "Attribute",
        "ProductModel",
        "Limit",
        "Parallel",
    ],
    "tdalbpc.plan": ["Entry", "Station", "Metrics", "Secondary", "Conflict", "ModelLoad"],
    "tdalbpc.errors": ["Diagnostic", "Span"],
}


def run(command):
    return CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)


def parameters(function):
    """The name, the kind and the default of each parameter. The default is None where there is none."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else _default(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def _default(value):
    return repr(value) if isinstance(value, str | int | float | tuple | None) else "an object"


def describe(thing):
    if not inspect.isclass(thing):
        return {"calls": {"": parameters(thing)}}
    own = [base for base in thing.__mro__ if base.__module__.startswith("tdalbpc")]
    names = {name for base in own for name in vars(base) if not name.startswith("_")}
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing)}
    methods = {name: getattr(thing, name, None) for name in sorted(names)}
    calls = {name: parameters(method) for name, method in methods.items() if inspect.isfunction(method)}
    if not issubclass(thing, Exception) or "__init__" in vars(thing):
        calls[""] = parameters(thing)
    return {
        "calls": calls,
        "attributes": sorted(names),
        "bases": [base.__name__ for base in thing.__mro__[1:-1]],
        "exit_code": getattr(thing, "exit_code", None),
    }


def commands():
    """For each command, its arguments in order, and each spelling of each option."""
    top = typer.main.get_command(app)
    return {
        name: {
            "arguments": [_usage(each) for each in command.params if each.param_type_name == "argument"],
            "options": {
                flag: _usage(each)
                for each in command.params
                if each.param_type_name == "option"
                for flag in (*each.opts, *each.secondary_opts)
            },
        }
        for name, command in {"": top, **top.commands}.items()
    }


def _usage(parameter):
    return {
        "required": parameter.required,
        "switch": getattr(parameter, "is_flag", False),
        "repeats": parameter.multiple or parameter.nargs == -1,
        "default": None if callable(parameter.default) else parameter.default,
    }


def as_data(value):
    """A `Line` or a `Plan` in JSON's types."""
    if dataclasses.is_dataclass(value):
        fields = (field.name for field in dataclasses.fields(value) if field.compare)
        return {name: as_data(getattr(value, name)) for name in fields}
    if hasattr(value, "_asdict"):
        return {name: as_data(part) for name, part in value._asdict().items()}
    if isinstance(value, tuple | list):
        return [as_data(part) for part in value]
    return float(value) if isinstance(value, Decimal) else value


def keys(value, path=""):
    """The path and the type of each value in a JSON document. A null counts as a key alone."""
    if isinstance(value, dict):
        return {
            key for name, part in value.items() for key in keys(part, f"{path}.{name}") | {f"{path}.{name}"}
        }
    if isinstance(value, list):
        return {key for part in value for key in keys(part, f"{path}[]")}
    kinds = {str: "text", bool: "boolean", int: "number", float: "number"}
    return set() if value is None else {f"{path}: {kinds[type(value)]}"}


def outcome(command):
    """The exit code of a command, and the keys of the JSON that it prints."""
    result = run(command)
    found = keys(json.loads(result.stdout)) if "--json" in command else set()
    if command.startswith("backends"):  # the types depend on what is installed
        found = {key for key in found if ":" not in key}
    return {"exit": result.exit_code, "keys": sorted(found)}


def public_names():
    """Each public name, as `module:name` under the module that defines it."""
    names = [f"{getattr(tdalbpc, name).__module__}:{name}" for name in tdalbpc.__all__]
    for module, parts in PARTS.items():
        names += [f"{module}:{name}" for name in parts if hasattr(import_module(module), name)]
    return names


def question(case):
    """The line of a solution's case, and the keywords that both `compile` and `decode` take."""
    line = tdalbpc.load(f"specs/{case['spec']}.tda", stations=case.get("stations"), **case.get("load", {}))
    aims = dict(case.get("aims", {}))
    if "start_from" in aims:
        aims["start_from"] = tdalbpc.read_plan(aims["start_from"])
    return line, aims
