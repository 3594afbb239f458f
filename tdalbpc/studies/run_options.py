"""The options of a batch's runs, in the form in which they are hashed and saved."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import product
from typing import Any

from tdalbpc.errors import InputError
from tdalbpc.formulations import check_formulation
from tdalbpc.importers.table import TableOptions
from tdalbpc.line import Line, Task
from tdalbpc.lowering import lower
from tdalbpc.problem.job import NO_PRESOLVE, PRESOLVE, level_of
from tdalbpc.solving.solve import check_time_limit
from tdalbpc.studies.divide import divide
from tdalbpc.syntax.retime import retime
from tdalbpc.syntax.source import did_you_mean
from tdalbpc.syntax.times import time_word

Options = dict[str, Any]

# A run's key is a hash of its options. The first five are always saved, in this order, and the others only
# where they differ from their defaults. So a new option leaves the keys in older results files as they are.
_ALWAYS_SAVED = {"backend": "auto", "delta": None, "cycle": None, "split": True, "time_limit": 60.0}
DEFAULTS: Options = _ALWAYS_SAVED | {
    **dict.fromkeys(("stations", "demand", "workers", "parallel")),
    "seed": 0,
    "formulation": "tight",
    "presolve": True,
    "table": {},
    "optimise": None,
    "absent": None,
}
FILE_OPTIONS = ("precedences", "skills")  # those of a table that may name a file
_SEEDS = range(2**31)


def combinations(given: Mapping[str, Any]) -> list[Options]:
    """Every combination of the options, each of which has one value or several. None is the default."""
    for name in given.keys() - DEFAULTS.keys():
        hint = did_you_mean(name, DEFAULTS) or f"the options are {', '.join(DEFAULTS)}"
        raise InputError(f"a batch has no option '{name}': {hint}")
    values = ([_saved(name, value) for value in _each(name, given.get(name))] for name in DEFAULTS)
    return [
        {name: value for name, value in options.items() if name in _ALWAYS_SAVED or value != DEFAULTS[name]}
        for chosen in product(*values)
        for options in [_with_one_level(dict(zip(DEFAULTS, chosen, strict=True)))]
    ]


def _with_one_level(options: Options) -> Options:
    """Level 0 is saved as `presolve`, as it always was, and level 2 is the default."""
    level = level_of(options["optimise"], options["presolve"])
    return options | {"presolve": level != NO_PRESOLVE, "optimise": level if level == PRESOLVE else None}


def check_options(options: Options) -> None:
    """A mistyped option is one error, and not a row for every file."""
    sample = retime(Line((Task("a", 1),), cycle=1, unit="s"), **pace_of(options))
    if options["delta"]:
        divide(sample, options["delta"])
    check_time_limit(options["time_limit"])
    check_formulation(options.get("formulation", "tight"), lower(sample))
    if options.get("seed", 0) not in _SEEDS:
        raise InputError(f"the seed must be between 0 and {_SEEDS[-1]}")


def pace_of(options: Options) -> Options:
    """The options that stand for statements."""
    return {name: options.get(name) for name in ("cycle", "stations", "demand", "workers", "parallel")}


def solve_options_of(options: Options) -> Options:
    names = ("backend", "time_limit", "seed", "formulation", "presolve", "optimise")
    return {name: options[name] for name in names if name in options}


def _each(name: str, value: Any) -> list[Any]:
    if not isinstance(value, Iterable) or isinstance(value, str | Mapping):
        return [value]
    if not (values := list(value)):
        raise InputError(f"the list of values for {name} is empty")
    return values


def _saved(name: str, value: Any) -> Any:
    """One spelling for each value, whether it comes from Python, the command line or a manifest."""
    if value is None or value == "" or (name, value) == ("delta", "none"):
        return DEFAULTS[name]
    try:
        if name in ("stations", "workers", "parallel", "seed", "optimise"):
            return int(str(value))
        if name == "time_limit":
            return float(value)
    except (TypeError, ValueError):
        kind = "a number of seconds" if name == "time_limit" else "a whole number"
        raise InputError(f"{name} must be {kind}, not {value!r}") from None
    if name in ("split", "presolve"):
        if isinstance(value, Iterable):
            raise InputError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    if name == "absent":
        return ",".join(sorted({id.strip() for id in str(value).split(",")} - {""})) or None
    return _saved_table(value) if name == "table" else time_word(value).text


def _saved_table(table: Any) -> Options:
    if not isinstance(table, TableOptions):
        raise InputError(f"table must be a TableOptions, not {table!r}")
    saved = {field.name: value for field in fields(table) if (value := getattr(table, field.name))}
    saved |= {name: str(saved[name]) for name in FILE_OPTIONS if name in saved}
    if table.models:
        saved["models"] = {column: time_word(volume).text for column, volume in table.models.items()}
    if table.attributes:
        saved["attributes"] = table.attribute_columns()
    return saved
