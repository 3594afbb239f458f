"""The raw answer to a problem: a list of stations, each with its kind and its steps."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tdalbpc.line import Piece

IN, OUT = 0, 1  # the legs of a U-shaped line; a straight line has only the first
NEVER = 10**9  # a station number beyond any line


class Step(NamedTuple):
    """A whole item, or one piece of it. Times are ticks."""

    item: int
    piece: Piece
    leg: int = IN


class Site(NamedTuple):
    """Which station it is, on a line that exists. Both numbers count from 1, and 0 is none."""

    declared: int = 0
    old: int = 0  # the station of today's plan that it continues


class StationKind(NamedTuple):
    """All that is chosen about a station but its work."""

    workers: int = 1
    site: Site = Site()
    operators: tuple[int, ...] = ()  # on a line that names them: one for each worker


class Workstation(NamedTuple):
    steps: tuple[Step, ...] = ()  # in working order: the way in, and then the way out
    kind: StationKind = StationKind()

    def with_workers(self, workers: int) -> "Workstation":
        """A smaller crew keeps its first operators."""
        return Workstation(self.steps, StationKind(workers, self.kind.site, self.kind.operators[:workers]))

    def with_operators(self, operators: Sequence[int]) -> "Workstation":
        return Workstation(self.steps, StationKind(len(operators), self.kind.site, tuple(operators)))

    def at(self, site: Site) -> "Workstation":
        return Workstation(self.steps, StationKind(self.kind.workers, site, self.kind.operators))


class Placement(NamedTuple):
    """A step with the number of its station, counted from 1."""

    item: int
    station: int
    time: int
    penalty: int = 0
    leg: int = IN

    @property
    def piece(self) -> Piece:
        return Piece(self.time, self.penalty)

    @property
    def step(self) -> Step:
        return Step(self.item, self.piece, self.leg)

    @property
    def position(self) -> int:
        """A number that grows along the product's path: in through stations 1..m, then out through m..1."""
        return self.station if self.leg == IN else 2 * NEVER - self.station


@dataclass(frozen=True)
class Balance:
    """An empty station is listed like any other, and counts. The last one has work."""

    stations: tuple[Workstation, ...]

    @cached_property
    def placements(self) -> tuple[Placement, ...]:
        numbered = enumerate(self.stations, 1)
        return tuple(
            [Placement(item, k, *piece, leg) for k, each in numbered for item, piece, leg in each.steps]
        )

    @property
    def pieces(self) -> int:
        return sum([len(station.steps) for station in self.stations])

    @property
    def workers(self) -> int:
        return sum([station.kind.workers for station in self.stations])

    @property
    def operators(self) -> list[int]:
        return [operator for station in self.stations for operator in station.kind.operators]

    @property
    def penalty(self) -> int:
        return sum([step.piece.penalty for station in self.stations for step in station.steps])

    def by_item(self, items: int) -> list[list[Placement]]:
        """The placements of each item, in the order in which the product meets them."""
        placed: list[list[Placement]] = [[] for _ in range(items)]
        for placement in self.placements:
            placed[placement.item].append(placement)
        for pieces in placed:
            if len(pieces) > 1:
                pieces.sort(key=lambda placement: placement.position)
        return placed

    def spliced(self, first: int, last: int, stations: Iterable[Workstation]) -> "Balance":
        """With any number of others in place of the stations first..last."""
        return ending_with_work([*self.stations[: first - 1], *stations, *self.stations[last:]])

    def mirrored(self, mirror: Callable[[Site], Site]) -> "Balance":
        """The same plan, for the straight line run backwards."""
        return ending_with_work(
            [Workstation(steps[::-1], kind).at(mirror(kind.site)) for steps, kind in self.stations[::-1]]
        )


def ending_with_work(stations: list[Workstation]) -> Balance:
    while stations and not stations[-1].steps:
        stations.pop()
    return Balance(tuple(stations))


def in_working_order(steps: Iterable[Step], ranks: Sequence[int]) -> tuple[Step, ...]:
    """`ranks` are the items' places in a topological order."""
    return tuple(sorted(steps, key=lambda step: (step.leg, ranks[step.item])))
