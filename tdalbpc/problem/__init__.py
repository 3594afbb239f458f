"""One question about a line, and the raw answer that presolve and the backends give."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tdalbpc.line import Line

Objective = Literal["stations", "cycle", "penalty", "moves", "evenness"]
Proof = Literal["total work", "packing bound", "precedences", "plant rules", "exhausted search", "solver"]


class Placement(NamedTuple):
    """A whole task, or one piece of it, at a station counted from 1. Times are ticks."""

    task: int
    station: int
    time: int
    penalty: int = 0


Balance = tuple[Placement, ...]


def station_count(balance: Balance) -> int:
    """The last station in use: an empty station before it counts."""
    return max(placement.station for placement in balance)


def loads(balance: Balance) -> list[int]:
    result = [0] * station_count(balance)
    for placement in balance:
        result[placement.station - 1] += placement.time + placement.penalty
    return result


@dataclass(frozen=True)
class Problem:
    """Minimise one objective. `line.cycle` and `line.stations`, where set, are hard limits.

    stations  the last station in use (needs `line.cycle`)
    cycle     the peak load, at least one tick (needs `line.stations`)
    penalty   the sum of the penalties (needs both, like the two below)
    moves     how many tasks in `home` have another set of stations than there
    evenness  the sum of (line.cycle - load) ** 2 over all `line.stations` stations
    """

    line: Line
    objective: Objective = "stations"
    home: Mapping[int, frozenset[int]] = field(default_factory=dict)
    max_moves: int | None = None

    @property
    def is_first_question(self) -> bool:
        """It asks for the fewest stations or the shortest cycle, and not for a further objective."""
        return self.objective == "stations" or self.line.cycle is None

    def moves(self, balance: Balance) -> int:
        stations: dict[int, set[int]] = {task: set() for task in self.home}
        for placement in balance:
            if placement.task in stations:
                stations[placement.task].add(placement.station)
        return sum(stations[task] != old for task, old in self.home.items())

    def value(self, balance: Balance) -> int:
        match self.objective:
            case "stations":
                return station_count(balance)
            case "cycle":
                return max(1, *loads(balance))
            case "penalty":
                return sum(placement.penalty for placement in balance)
            case "moves":
                return self.moves(balance)
            case "evenness":
                cycle, stations, used = self.line.cycle, self.line.stations, loads(balance)
                assert cycle is not None and stations is not None
                return sum((cycle - load) ** 2 for load in used) + (stations - len(used)) * cycle**2


@dataclass(frozen=True)
class Presolved:
    """What is known before a model is built.

    If the problem has any plan, then an optimal one has at most `horizon` stations, no load above
    `capacity`, and every piece of task j within earliest[j]..latest[j]. The windows hold for *every* plan
    within the horizon and the capacity. An empty window (earliest > latest) means that there is none.
    """

    horizon: int
    capacity: int
    earliest: tuple[int, ...]
    latest: tuple[int, ...]
    lower_bound: int
    proof: Proof = "total work"
    balance: Balance | None = None
    infeasible: str | None = None  # the reason, in the user's words
