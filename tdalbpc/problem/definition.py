"""A problem: items to place at stations, the limits on doing so, and one objective."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from operator import sub
from typing import ClassVar, Literal

from tdalbpc.problem.balance import Balance, Workstation
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.primitives import Capacity, Floor, Home, Item, KindLimit, Operator, Source, Tie, Way

ObjectiveName = Literal["stations", "workers", "cycle", "penalty", "moves", "spread", "evenness", "new"]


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
    """Minimise `objective`. The six numbers after it, where set, are hard limits.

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
    max_new: int | None = None  # stations that are not declared
    floor: Floor = field(default_factory=Floor)
    kind_limits: tuple[KindLimit, ...] = ()
    ties: tuple[Tie, ...] = ()
    u_shaped: bool = False
    source: Source = field(default_factory=Source)
    steps_per_tick: int = 1  # cycle times count such steps, so that a takt between two ticks is whole
    # By number in the line. With any, each worker is one of them, and `workers` is at most their count.
    operators: Mapping[int, Operator] = field(default_factory=dict)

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
    def last_numbered_home(self) -> int:
        """The last old station of any task or operator, where those go by station number. Otherwise 0."""
        homes = [max(home.stations) for item in self.items for home in item.homes]
        homes += [operator.home for operator in self.operators.values()]
        return 0 if self.floor.old else max(homes, default=0)

    @cached_property
    def profiles(self) -> dict[int, list[int]]:
        """The operators of each profile that has any."""
        found: dict[int, list[int]] = defaultdict(list)
        for number, operator in self.operators.items():
            found[operator.profile].append(number)
        return dict(found)

    @cached_property
    def own_loads(self) -> dict[int, list[int]]:
        """By profile and item: its load if it is done whole, also for those who cannot do it."""
        return {profile: self.whole_uses(self.time.own[profile]) for profile in self.profiles}

    def whole_uses(self, capacity: Capacity) -> list[int]:
        """By item, if it is done whole."""
        uses = list(map(capacity.per_piece.get, range(len(self.items)), repeat(0)))
        for item in capacity.per_tick:
            uses[item] = capacity.total_use(item, self.items[item].whole)
        return uses

    def timed_for(self, profile: int) -> list[Capacity]:
        """The timed capacities of a profile's operators, with time first."""
        return [capacity.own[profile] for capacity in self.capacities if capacity.timed]

    def can_do(self, profile: int, item: int) -> bool:
        return (able := self.items[item].able) is None or profile in able

    @cached_property
    def workers_per_station(self) -> int:
        """The most workers that any station may have."""
        return max(item.workers for item in self.items)

    @property
    def most_stations(self) -> int | None:
        on_the_floor = None if self.max_new is None else self.floor.declared + self.max_new
        return min(filter(None, (self.stations, self.workers, on_the_floor)), default=None)

    @property
    def most_workers(self) -> int | None:
        limits = (self.workers, self.most_stations and self.most_stations * self.workers_per_station)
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
        """The straight line run backwards, where no way defers. What goes by number does not carry over."""
        floor = self.floor

        def backwards(item: Item) -> Item:
            ways = (
                Way(way.pieces[::-1], way.within, ordered=True) if way.ordered else way for way in item.ways
            )
            homes = (Home(task, frozenset(floor.old + 1 - k for k in olds)) for task, olds in item.homes)
            declared = item.declared and frozenset(floor.declared + 1 - k for k in item.declared)
            return item._replace(ways=tuple(ways), homes=tuple(homes) if floor.old else (), declared=declared)

        items = (backwards(item) if item.ways or item.homes or item.declared else item for item in self.items)
        sites = frozenset(map(floor.mirror, floor.sites))
        return replace(
            self,
            items=tuple(items),
            graph=self.graph.reversed,
            floor=floor._replace(sites=sites),
            operators={
                number: each._replace(home=floor.old + 1 - each.home if floor.old and each.home else 0)
                for number, each in self.operators.items()
            },
        )

    def value(self, balance: Balance) -> int:
        return self.objective.measure(self, balance)

    def held(self, value: int) -> "Problem":
        return self.objective.hold(self, value)

    def loads(self, balance: Balance) -> list[int]:
        """With operators, a station's load is that of its slowest."""

        def load(station: Workstation) -> int:
            times = [self.time.own[self.operators[each].profile] for each in station.kind.operators]
            return max(
                sum([time.use(item, piece) for item, piece, _ in station.steps])
                for time in times or [self.time]
            )

        return list(map(load, balance.stations))

    def idle(self, balance: Balance, cycle: int) -> list[int]:
        rooms = (self.time.room(cycle, station.kind.workers) for station in balance.stations)
        return list(map(sub, rooms, self.loads(balance)))

    def continued(self, balance: Balance) -> Sequence[int]:
        """For each station, the old one that it counts as. 0 for a new one."""
        stations = balance.stations
        return [each.kind.site.old for each in stations] if self.floor.old else range(1, len(stations) + 1)

    def moves(self, balance: Balance) -> int:
        """How many tasks and operators are at other stations than in the old plan."""
        moved = 0
        stations: dict[int, set[int]] = {n: set() for n, item in enumerate(self.items) if item.homes}
        olds = zip(self.continued(balance), balance.stations, strict=True)
        for old, station in olds if stations or self.operators else ():
            moved += sum(self.operators[each].home not in (0, old) for each in station.kind.operators)
            for step in station.steps:
                if step.item in stations:
                    stations[step.item].add(old)
        return moved + sum(
            home.stations != now for n, now in stations.items() for home in self.items[n].homes
        )

    def new_stations(self, balance: Balance) -> int:
        """Those that the plan opens beside the declared ones. 0 on a line that declares none."""
        return sum(not each.kind.site.declared for each in balance.stations) if self.floor.declared else 0
