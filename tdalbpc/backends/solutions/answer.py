"""What a solution file says, before anything of it is believed."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tdalbpc.errors import InvalidPlanError
from tdalbpc.plan import Status

# Ten times the loosest integrality tolerance of our solvers.
TOLERANCE = 1e-4


class Answer(NamedTuple):
    status: Status  # "unknown": the file holds no integer solution
    values: Mapping[str, float]


def numbers(pairs: Iterable[tuple[str, str]]) -> dict[str, float]:
    """Those of the named texts that are numbers or truth values."""
    values = {}
    for name, text in pairs:
        try:
            values[name] = float({"true": "1", "false": "0"}.get(text, text))
        except ValueError:
            continue
    return values


def whole_numbers(values: Mapping[str, float]) -> dict[str, int]:
    for name, value in values.items():
        if not math.isfinite(value) or abs(value - round(value)) > TOLERANCE:
            raise InvalidPlanError(f"the solution is fractional ({name} = {value:g}), and so is no plan")
    return {name: round(value) for name, value in values.items()}
