"""What a solution file says, before anything of it is believed."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.plan import Status

# Ten times the loosest integrality tolerance of our solvers.
TOLERANCE = 1e-4
# A value takes over 100 bytes once it is read, however short its text. A solver needs at least 16 bytes to
# write one, so only a file that is no solution has this many within the limit on its size.
MAX_VALUES = 2**22
TRUTH_VALUES = {"true": "1", "false": "0"}


class Answer(NamedTuple):
    status: Status  # "unknown": the file holds no integer solution
    values: Mapping[str, float]


def pairs_in(text: str, pattern: re.Pattern[str]) -> Iterator[tuple[str, str]]:
    """The two groups of each match: a name and the text of its value."""
    return ((match[1], match[2]) for match in pattern.finditer(text))


def numbers(pairs: Iterable[tuple[str, str]]) -> dict[str, float]:
    """Those of the named texts that are numbers or truth values."""
    values = {}
    for count, (name, text) in enumerate(pairs):
        if count == MAX_VALUES:
            raise InputError(f"it holds more than the limit of {MAX_VALUES:,} values")
        try:
            values[name] = float(TRUTH_VALUES.get(text, text))
        except ValueError:
            continue
    return values


def whole_numbers(values: Mapping[str, float]) -> dict[str, int]:
    for name, value in values.items():
        if not math.isfinite(value) or abs(value - round(value)) > TOLERANCE:
            raise InvalidPlanError(f"the solution is fractional ({name:.100} = {value:g}), and so is no plan")
    return {name: round(value) for name, value in values.items()}
