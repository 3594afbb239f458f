"""A problem: items to place at stations, the limits on doing so, and one objective."""

from abc import ABC, abstractmethod
from collections import defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from operator import sub
from typing import ClassVar, Literal

from tdalbpc.problem.balance import Balance
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.primitives import Capacity, Item, KindLimit, Source, Tie, Way

ObjectiveName = Literal["stations", "workers", "cycle", "penalty", "moves", "spread", "evenness"]


@dataclass(frozen=True)
class Objective(ABC):
    """What is minimised. See `objectives` for those that there are."""

    name: ClassVar[ObjectiveName]
    meaning: ClassVar[str]
    is_cost: ClassVar[bool] = False  # it adds up over the stations, and is no limit on the size of the line
    is_head_count: ClassVar[bool] = False
    # Where the idle time falls matters. Then a fuller station need not be better, a penalty can pay, even
    # unused stations count, and no linear model has the objective.
    counts_idle_time: ClassVar[bool] = False
    in_ticks: ClassVar[bool] = False
    seeks_cycle: ClassVar[bool] = False

    @abstractmethod
    def measure(self, problem: "Problem", balance: Balance) -> int: ...

    @abstractmethod
    def hold(self, problem: "Problem", value: int) -> "Problem":
        """The problem with the further limit that this objective is at most `value`."""

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Problem:
    """Minimise `objective`. The five numbers after it, where set, are hard limits.

    The first of the `capacities` is time. Its size is a whole number, and a station's use of it is its
    *load*.
    """

    items: tuple[Item, ...]
    graph: Precedences
    capacities: tuple[Capacity, ...]
    objective: Objective
    cycle: int | None = None
    stations: int | None = None
    workers: int | None = None
    max_moves: int | None = None
    max_penalty: int | None = None
    kind_limits: tuple[KindLimit, ...] = ()
    ties: tuple[Tie, ...] = ()
    u_shaped: bool = False
    source: Source = field(default_factory=Source)
    steps_per_tick: int = 1  # cycle times count such steps, so that a takt between two ticks is whole

    @property
    def time(self) -> Capacity:
        return self.capacities[0]

    def in_ticks(self, load: int) -> Fraction:
        return Fraction(load, self.time.size * self.steps_per_tick)

    @property
    def is_first_question(self) -> bool:
        """It asks for the head count or the shortest cycle, and not for a further objective."""
        return self.objective.is_head_count or self.cycle is None

    @cached_property
    def work(self) -> int:
        """The load of all items, done whole."""
        return sum([self.time.total_use(number, item.whole) for number, item in enumerate(self.items)])

    @cached_property
    def divisible(self) -> bool:
        return any(item.ways for item in self.items)

    @cached_property
    def deferring(self) -> frozenset[int]:
        """The items that have a deferred way."""
        return frozenset(n for n, item in enumerate(self.items) if any(way.deferred for way in item.ways))

    @cached_property
    def has_windows(self) -> bool:
        return any(item.has_window for item in self.items)

    @cached_property
    def workers_per_station(self) -> int:
        """The most workers that any station may have."""
        return max(item.workers for item in self.items)

    @property
    def most_stations(self) -> int | None:
        return min(filter(None, (self.stations, self.workers)), default=None)

    @property
    def most_workers(self) -> int | None:
        limits = (self.workers, self.stations and self.stations * self.workers_per_station)
        return min(filter(None, limits), default=None)

    @cached_property
    def capacities_used(self) -> list[list[int]]:
        """For each item, the numbers of the capacities after the first that it uses."""
        found: list[list[int]] = [[] for _ in self.items]
        for number, capacity in enumerate(self.capacities[1:], 1):
            for item in capacity.users:
                found[item].append(number)
        return found

    @cached_property
    def mates(self) -> dict[int, list[int]]:
        """For each tied item, the others in its ties."""
        found: dict[int, list[int]] = defaultdict(list)
        for tie in self.ties:
            for item in tie.items:
                found[item] += [other for other in tie.items if other != item]
        return dict(found)

    def undivided(self) -> "Problem":
        return replace(
            self, items=tuple(item._replace(ways=()) if item.ways else item for item in self.items)
        )

    def mirrored(self) -> "Problem":
        """The straight line run backwards, where no way defers. Windows and homes do not carry over."""

        def backwards(way: Way) -> Way:
            return Way(way.pieces[::-1], way.within, ordered=True) if way.ordered else way

        items = (
            item._replace(ways=tuple(map(backwards, item.ways))) if item.ways else item for item in self.items
        )
        return replace(self, items=tuple(items), graph=self.graph.reversed)

    def value(self, balance: Balance) -> int:
        return self.objective.measure(self, balance)

    def held(self, value: int) -> "Problem":
        return self.objective.hold(self, value)

    def loads(self, balance: Balance) -> list[int]:
        use = self.time.use
        return [sum([use(item, piece) for item, piece, _ in station.steps]) for station in balance.stations]

    def idle(self, balance: Balance, cycle: int) -> list[int]:
        rooms = (self.time.room(cycle, station.kind.workers) for station in balance.stations)
        return list(map(sub, rooms, self.loads(balance)))

    def moves(self, balance: Balance) -> int:
        """How many tasks are at other stations than in the old plan."""
        stations: dict[int, set[int]] = {n: set() for n, item in enumerate(self.items) if item.homes}
        for placement in balance.placements if stations else ():
            if placement.item in stations:
                stations[placement.item].add(placement.station)
        return sum(home.stations != now for n, now in stations.items() for home in self.items[n].homes)
