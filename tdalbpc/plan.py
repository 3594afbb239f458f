"""The answer, in the user's names and unit."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Entry:
    """A task, or one piece of it, in a station."""

    id: str
    time: Decimal
    penalty: Decimal = Decimal(0)


@dataclass(frozen=True)
class Station:
    """Its tasks stand in an order in which they can be done."""

    number: int
    load: Decimal
    tasks: tuple[Entry, ...]


@dataclass(frozen=True)
class Metrics:
    efficiency: float  # work / (stations × cycle)
    utilisation: float  # the same, with penalties
    idle: Decimal
    line_time: Decimal  # (stations − 1) × cycle + the last load
    smoothness: float  # the root of the summed squares of (peak load − load)


@dataclass(frozen=True)
class Secondary:
    """A further objective, minimised with the earlier ones held. For `smooth` the value is the peak load."""

    objective: Literal["moves", "penalty", "smooth"]
    status: Literal["optimal", "feasible"]
    value: Decimal
    lower_bound: Decimal
    proved_by: str | None = None


@dataclass(frozen=True)
class Conflict:
    """A statement that takes part in making a line infeasible. A line built in code has no file."""

    text: str
    file: str | None = None
    line: int | None = None


@dataclass(frozen=True)
class Plan:
    """The result of a solve. With status `infeasible` or `unknown`, `plan` is empty and `stations` None."""

    line: str
    status: Status
    objective: Literal["stations", "cycle"] = "stations"
    stations: int | None = None
    cycle: Decimal | None = None
    lower_bound: Decimal | None = None
    penalty: Decimal | None = None
    backend: str | None = None
    found_by: str | None = None
    proved_by: str | None = None
    metrics: Metrics | None = None
    plan: tuple[Station, ...] = ()
    unit: str = ""
    proof: str | None = None  # what kind of argument gives `lower_bound`
    moves: int | None = None
    then: tuple[Secondary, ...] = ()
    reason: str | None = None  # why there is no plan
    conflict: tuple[Conflict, ...] = ()
