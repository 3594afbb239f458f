"""The certificate and its file, and the digest that binds it to its line."""

import json
import os
import reprlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction
from hashlib import sha256
from typing import Any, NamedTuple, NoReturn, get_type_hints

from tdalbpc.line import Line
from tdalbpc.verifier.proofs.effort import RefusalError

FORMAT, DIGEST_LENGTH = 1, 64
MOST_BYTES, MOST_DIGITS = 4 * 2**20, 24
_ONLY_WORDS = {"name", "description", "names"}  # parts of a line that no bound depends on
# The parts of a line under which the arguments are known to hold.
_UNDERSTOOD = {
    *("tasks", "precedences", "cycle", "stations", "decimals", "unit", "together", "apart", "places"),
    *("models", "peak", "limits", "parallels", "workers", "layout", "takt", "declared", "new_stations"),
    *("operators", "absent", "id", "time", "splits", "attributes", "model_times", "pieces", "pool"),
    *("within", "order", "until", "pace", "skills", "times", "standard_stated"),
}


class Prices(NamedTuple):
    capacity: str
    per_worker: int
    tasks: dict[str, dict[str, int]]  # by id, and then by piece, such as "12+1"


class Step(NamedTuple):
    rule: str
    by: str = ""  # a capacity, or a list of prices
    task: str = ""
    before: int = 0
    after: int = 0
    kinds: str = ""
    stations: tuple[tuple[str, ...], ...] = ()
    rate: tuple[int, ...] = ()
    workers: int = 0


class Claim(NamedTuple):
    objective: str
    bound: int
    held: int | None = None  # of a further objective: the value of the first
    prices: dict[str, Prices] = {}  # noqa: RUF012
    steps: tuple[Step, ...] = ()


class Certificate(NamedTuple):
    format: int
    line: str
    claims: tuple[Claim, ...]


def digest(line: Line) -> str:
    meaning = _meaning(line) | {"precedences": sorted(set(line.precedences))}
    return sha256(json.dumps(meaning, sort_keys=True).encode()).hexdigest()


def unknown_parts(line: Line) -> list[str]:
    """A new kind of statement might let a station hold more, so nothing is confirmed until it is listed."""
    splits = (split for task in line.tasks for split in task.splits)
    used = {name for part in (line, *line.tasks, *splits, *line.operators) for name, _ in _stated(part)}
    return sorted(used - _UNDERSTOOD) + [f"layout {line.layout}"] * (line.layout not in ("straight", "u"))


def _stated(part: Any) -> Iterator[tuple[str, Any]]:
    """Without the fields at their defaults, so that a new field leaves the digests of old lines alone."""
    for field in fields(part):
        if field.compare and field.name not in _ONLY_WORDS and getattr(part, field.name) != field.default:
            yield field.name, getattr(part, field.name)


def _meaning(value: Any) -> Any:
    if is_dataclass(value):
        return {name: _meaning(part) for name, part in _stated(value)}
    if isinstance(value, tuple):
        words = getattr(value, "_fields", ())
        return [_meaning(part) for at, part in enumerate(value) if words[at : at + 1] != ("description",)]
    return {"number": str(Fraction(value))} if isinstance(value, Decimal | Fraction) else value


def to_data(value: Any) -> Any:
    """For JSON. A field at its default is left out."""
    if hasattr(value, "_asdict"):
        defaults = value._field_defaults
        value = {
            key: own for key, own in value._asdict().items() if key not in defaults or own != defaults[key]
        }
    if isinstance(value, Mapping):
        return {key: to_data(part) for key, part in value.items()}
    return list(map(to_data, value)) if isinstance(value, tuple) else value


def read_certificate(path: str | os.PathLike[str]) -> Certificate:
    try:
        with open(path, "rb") as stream:
            data = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise RefusalError(f"it cannot be read: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise RefusalError(f"it is larger than the limit of {MOST_BYTES // 2**20} MB")
    try:
        parsed = json.loads(data, parse_int=_whole, parse_float=_no_number, object_pairs_hook=_unique_keys)
    except (ValueError, RecursionError) as error:
        raise RefusalError(f"it is not JSON: {error}") from None
    return from_data(parsed)


def from_data(data: Any) -> Certificate:
    if not isinstance(data, dict) or "claims" not in data:
        raise RefusalError("it has no `claims`, so it is no file of `solve --proof`")
    if data.get("format") != FORMAT:
        raise RefusalError(
            f"it has format {shown(data.get('format'))}, and this version reads format {FORMAT}"
        )
    certificate: Certificate = _read(data, Certificate, "")
    if len({claim.objective for claim in certificate.claims}) < len(certificate.claims):
        raise RefusalError("it has two bounds on one objective")
    return certificate


def shown(value: object) -> str:
    """Short and printable, whatever the file holds."""
    return reprlib.repr(value)


def _whole(digits: str) -> int:
    return int(digits) if len(digits) <= MOST_DIGITS and digits.isdigit() else _no_number(digits)


def _no_number(digits: str) -> NoReturn:
    raise RefusalError(f"{shown(digits)} is no whole number from 0 to {MOST_DIGITS} digits")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise RefusalError("an object in it has a key twice")
    return found


_HINTS = {kind: get_type_hints(kind) for kind in (Certificate, Claim, Step, Prices)}


def _read(data: Any, kind: Any, where: str) -> Any:
    """The data as the type that `kind` names. `where` is its path in the file."""
    origin, parts = getattr(kind, "__origin__", None), getattr(kind, "__args__", [])
    if kind in _HINTS and type(data) is dict:
        hints = _HINTS[kind]
        if odd := [key for key in data if key not in hints]:
            raise RefusalError(f"{where or 'it'} has the unknown key {shown(odd[0])}")
        if missing := [key for key in hints if key not in data and key not in kind._field_defaults]:
            raise RefusalError(f"{where or 'it'} lacks `{missing[0]}`")
        return kind(**{key: _read(data[key], hints[key], f"{where}.{key}".lstrip(".")) for key in data})
    if origin is dict and type(data) is dict:
        return {key: _read(part, parts[1], f"{where}[{shown(key)}]") for key, part in data.items()}
    if origin is tuple and type(data) is list:
        return tuple(_read(part, parts[0], f"{where}[{at}]") for at, part in enumerate(data))
    if (kind is str and type(data) is str) or (kind in (int, int | None) and type(data) is int and data >= 0):
        return data
    raise RefusalError(f"{where} cannot be {shown(data)}")
