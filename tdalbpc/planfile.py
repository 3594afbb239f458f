"""The plan file: JSON with exact decimals, laid out so that a moved task is a one-line diff."""

import json
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import Any

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.limits import MAX_PLAN_BYTES, MAX_PLAN_VALUES
from tdalbpc.plan import Conflict, Entry, Metrics, ModelLoad, Plan, Secondary, Station, names_operators

FORMATS = (1, 2, 3)
# A number has at most this many digits, and this many places before or after the point to its first digit.
_MAX_DIGITS = 100
_LONGEST_NUMBER = 2 * _MAX_DIGITS + 2  # with its sign and point
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")
_HEAD = ("line", "status", "objective", "stations", "workers", "cycle", "lower_bound", "penalty")
_CREDITS = ("backend", "found_by", "proved_by")
_WHEN_SET = ("unit", "proof", "binding", "moves", "max_moves", "then", "remark", "reason", "conflict")


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    fields, version = asdict(replace(plan, plan=())), _format(plan)
    if not _counts_workers(plan):
        del fields["workers"]
    fields["conflict"] = tuple({"text": c.text, "file": c.file, "line": c.line} for c in plan.conflict)
    return {
        "format": version,
        **{key: fields[key] for key in (*_HEAD, *_CREDITS, "metrics") if key in fields},
        **{
            key: list(fields[key]) if isinstance(fields[key], tuple) else fields[key]
            for key in _WHEN_SET
            if fields[key] not in (None, "", ())
        },
        "plan": [_station_to_dict(station, version) for station in plan.plan],
    }


def _counts_workers(plan: Plan) -> bool:
    return plan.workers is not None or plan.objective == "workers"


def _format(plan: Plan) -> int:
    """Older releases must refuse what they misread: workers, models and legs (2), ids and operators (3)."""
    if names_operators(plan) or any(station.id is not None for station in plan.plan):
        return 3
    beyond_first = _counts_workers(plan) or any(
        station.workers is not None or station.models or any(entry.leg for entry in station.tasks)
        for station in plan.plan
    )
    if plan.format == 3:  # it has lost those, and only format 1 takes a missing load for the entries' sum
        return 2 if beyond_first or not all(station.load_stated for station in plan.plan) else 1
    return 2 if beyond_first else plan.format


def _station_to_dict(station: Station, version: int) -> dict[str, Any]:
    return _present(
        station=station.number,
        id=station.id,
        workers=station.workers,
        operators=list(station.operators) or None,
        # From format 2 on the line may have models, and then the sum of the entries is not the load.
        load=station.load if station.load_stated or version == 1 else None,
        models=dict(station.models) or None,
        tasks=[
            _present(
                id=entry.id, time=entry.time, penalty=entry.penalty, leg=entry.leg, name=entry.name or None
            )
            for entry in station.tasks
        ],
    )


def _present(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


@checked
def plan_to_json(plan: Plan) -> str:
    """The text of the plan file."""
    return dumps(plan_to_dict(plan), indent=2) + "\n"


def dumps(value: Any, indent: int | None = None, depth: int = 0) -> str:
    """JSON that writes a Decimal digit for digit. With `indent`, an innermost object stays on one line."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if not isinstance(value, dict | list | tuple):
        return json.dumps(value, ensure_ascii=False)
    is_object = isinstance(value, dict)
    children = list(value.values() if isinstance(value, dict) else value)
    items = [dumps(child, indent, depth + 1) for child in children]
    if is_object:
        items = [f"{dumps(str(key))}: {item}" for key, item in zip(value, items, strict=True)]
    opening, closing = "{}" if is_object else "[]"
    if indent is None or not any(isinstance(child, dict | list | tuple) for child in children):
        return opening + ", ".join(items) + closing
    margin = "\n" + " " * indent * depth
    return opening + ",".join(margin + " " * indent + item for item in items) + margin + closing


@checked
def read_plan(path: str | os.PathLike[str]) -> Plan:
    """Read a plan file. It is checked for shape only: `verify` checks it against a line."""
    try:
        return plan_from_dict(_parse(_read_text(path)))
    except OSError as error:
        raise InputError(f"{path}: cannot read the plan: {error.strerror}") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}:{error.colno}: not a JSON plan: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{path}: not a plan file: its brackets are nested too deeply") from None
    except (ValueError, InputError) as error:
        raise InputError(f"{path}: not a plan file: {error}") from None


def _read_text(path: str | os.PathLike[str]) -> str:
    with open(path, "rb") as stream:
        data = stream.read(MAX_PLAN_BYTES + 1)
    if len(data) > MAX_PLAN_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_PLAN_BYTES // 2**20} MB")
    # A byte-order mark, or else the zero bytes, tell UTF-8, UTF-16 and UTF-32 apart.
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, errors="replace").count("\n") + 1
        name = "-".join(encoding.upper().split("-")[:2])
        raise InputError(f"line {line} is not {name} text; save the file as UTF-8") from None


def _parse(text: str) -> Any:
    # Every value but the outermost follows one of these.
    if sum(map(text.count, ",[{")) > MAX_PLAN_VALUES:
        raise InputError(f"it holds more than the limit of {MAX_PLAN_VALUES:,} values")
    return json.loads(
        text,
        parse_float=partial(_number, Decimal),
        parse_int=partial(_number, int),
        object_pairs_hook=_unique_keys,
    )


def _number(kind: type[int | Decimal], digits: str) -> int | Decimal:
    if len(digits) <= _LONGEST_NUMBER:
        with suppress(InvalidOperation):  # an exponent that no Decimal can hold
            return kind(digits)
    raise InputError(f"the number {digits[:20]}... is out of range")


def plan_from_dict(data: Any) -> Plan:
    top = _Fields(data, "")
    if (version := top.get("format", int, 1)) not in FORMATS:
        raise InputError(f"it has format {version}, and this version of tdalbpc reads formats 1 to 3")
    metrics = top.get("metrics", dict, None)
    return Plan(
        line=top.get("line", str, ""),
        status=top.choice("status", "feasible", "optimal", "infeasible", "unknown"),
        objective=top.choice("objective", "stations", "cycle", "workers"),
        format=version,
        metrics=_metrics(_Fields(metrics, "metrics.")) if metrics else None,
        plan=tuple(map(_station, top.each("plan", required=True))),
        unit=top.get("unit", str, ""),
        then=tuple(map(_secondary, top.each("then"))),
        conflict=tuple(
            Conflict(item.get("text", str), item.get("file", str, None), item.get("line", int, None))
            for item in top.each("conflict")
        ),
        **{key: top.get(key, int, None) for key in ("stations", "workers", "moves", "max_moves")},
        **{key: top.get(key, Decimal, None) for key in ("cycle", "lower_bound", "penalty")},
        **{key: top.get(key, str, None) for key in (*_CREDITS, "proof", "binding", "remark", "reason")},
    )


class _Fields:
    """One JSON object, whose faults are named by their path."""

    KINDS = (
        (int, "a whole number"),
        (Decimal, "a number"),
        (str, "text"),
        (list, "a list"),
        (dict, "an object"),
    )

    def __init__(self, data: Any, path: str) -> None:
        if not isinstance(data, dict):
            raise InputError(f"{path.rstrip('.') or 'the top level'} must be an object")
        self.data, self.path = data, path

    def get(self, key: str, kind: type, default: Any = ...) -> Any:
        value = self.data.get(key)
        if value is None:
            if default is ...:
                raise InputError(f"{self.path}{key} is missing")
            return default
        if kind is Decimal and type(value) in (int, float):
            value = Decimal(str(value))
        if type(value) is not kind:
            raise InputError(f"{self.path}{key} must be {dict(self.KINDS)[kind]}")
        if isinstance(value, Decimal) and not _in_range(value):
            raise InputError(f"{self.path}{key} is out of range")
        # The keys of an object can be names too.
        texts = [value] if isinstance(value, str) else value if isinstance(value, dict) else ()
        if any(map(_LONE_SURROGATE.search, texts)):
            raise InputError(f"{self.path}{key} holds a \\u escape that is no character")
        return value

    def name(self, key: str, default: Any = ...) -> str:
        """Text that is compared with a spec's, and so is normalised like it."""
        return unicodedata.normalize("NFC", self.get(key, str, default))

    def names(self, key: str) -> tuple[str, ...]:
        items = {f"{key}[{number}]": item for number, item in enumerate(self.get(key, list, []))}
        return tuple(map(_Fields(items, self.path).name, items))

    def choice(self, key: str, *allowed: str) -> Any:
        """One of `allowed`, by default the first."""
        if (value := self.get(key, str, allowed[0])) not in allowed:
            raise InputError(f"{self.path}{key} must be one of {', '.join(allowed)}")
        return value

    def each(self, key: str, required: bool = False) -> Iterator["_Fields"]:
        items = self.get(key, list, ... if required else [])
        return (_Fields(item, f"{self.path}{key}[{number}].") for number, item in enumerate(items))


def _in_range(number: Decimal) -> bool:
    return (
        number.is_finite() and max(abs(number.adjusted()) + 1, len(number.as_tuple().digits)) <= _MAX_DIGITS
    )


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # A bad merge leaves a key twice, and json would silently keep the second.
    if len(result := dict(pairs)) < len(pairs):
        raise InputError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} stands twice")
    return result


def _station(fields: _Fields) -> Station:
    entries = tuple(map(_entry, fields.each("tasks", required=True)))
    load = fields.get("load", Decimal, None)
    models = _Fields(fields.get("models", dict, {}), f"{fields.path}models.")
    operators = fields.names("operators")
    return Station(
        fields.get("station", int),
        sum((entry.time + entry.penalty for entry in entries), Decimal(0)) if load is None else load,
        entries,
        fields.get("workers", int, len(operators) if operators[1:] else None),
        tuple(
            ModelLoad(unicodedata.normalize("NFC", name), models.get(name, Decimal)) for name in models.data
        ),
        load_stated=load is not None,
        id=None if fields.get("id", str, None) is None else fields.name("id"),
        operators=operators,
    )


def _entry(fields: _Fields) -> Entry:
    return Entry(
        fields.name("id"),
        fields.get("time", Decimal),
        fields.get("penalty", Decimal, Decimal(0)),
        None if fields.get("leg", str, None) is None else fields.choice("leg", "in", "out"),
        fields.name("name", ""),
    )


def _metrics(fields: _Fields) -> Metrics:
    return Metrics(
        efficiency=float(fields.get("efficiency", Decimal)),
        utilisation=float(fields.get("utilisation", Decimal)),
        idle=fields.get("idle", Decimal),
        line_time=fields.get("line_time", Decimal),
        smoothness=float(fields.get("smoothness", Decimal)),
    )


def _secondary(fields: _Fields) -> Secondary:
    return Secondary(
        fields.choice("objective", "penalty", "moves", "smooth"),
        fields.choice("status", "feasible", "optimal"),
        fields.get("value", Decimal),
        fields.get("lower_bound", Decimal),
        fields.get("proved_by", str, None),
    )
