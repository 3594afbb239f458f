"""The kinds of station that a problem has, and whether a load fits one of them.

The kernel has this in compiled form, and the verifier its own account. All else asks here.
"""

from collections.abc import Iterable, Iterator, Mapping

from tdalbpc.problem.balance import (
    NEVER,
    Balance,
    Placement,
    Site,
    StationKind,
    Step,
    Workstation,
    in_working_order,
)
from tdalbpc.problem.definition import Problem


def station_kinds(problem: Problem, most_workers: int | None = None) -> list[StationKind]:
    """Smallest first. Each may have any of the sites of the problem's floor."""
    most = min(problem.workers_per_station, problem.workers or NEVER, most_workers or NEVER)
    return [StationKind(workers) for workers in range(1, most + 1)]


def allowances(problem: Problem, kinds: list[StationKind]) -> list[int]:
    """The crews that the items allow among these kinds, smallest first. Any station may have the first."""
    return sorted({min(item.workers, kinds[-1].workers) for item in problem.items})


class Usage:
    """What some steps use of a station."""

    def __init__(self, problem: Problem, steps: Iterable[Step] = ()) -> None:
        self.problem, self.load, self.most_workers = problem, 0, 1
        self.used: dict[int, int] = {}  # by further capacity
        self.kinds = [frozenset[int]()] * len(problem.kind_limits)
        self.declared: frozenset[int] | None = None  # the only stations that all of them may go to
        self._add(steps)

    def plus(self, *steps: Step) -> "Usage":
        more = Usage(self.problem)
        more.load, more.most_workers, more.declared = self.load, self.most_workers, self.declared
        more.used, more.kinds = self.used.copy(), self.kinds.copy()
        more._add(steps)
        return more

    def _add(self, steps: Iterable[Step]) -> None:
        problem, used = self.problem, self.used
        items, capacities, time, further = (
            problem.items,
            problem.capacities,
            problem.time,
            problem.capacities_used,
        )
        for item, piece, _ in steps:
            self.load += time.use(item, piece)
            if items[item].workers > self.most_workers:
                self.most_workers = items[item].workers
            if (own := items[item].declared) is not None:
                self.declared = own if self.declared is None else self.declared & own
            for number in further[item]:
                used[number] = used.get(number, 0) + capacities[number].use(item, piece)
            for number, limit in enumerate(problem.kind_limits) if self.kinds else ():
                self.kinds[number] = self.kinds[number].union(limit.kinds.get(item, ()))

    @property
    def ticks(self) -> int:
        """The least cycle × workers at which it fits."""
        capacities = self.problem.capacities
        further = [capacities[n].ticks(use) for n, use in self.used.items() if capacities[n].timed]
        return max([capacities[0].ticks(self.load), *further])

    def fewest_workers(self, cycle: int) -> int:
        """Who can do it in time, whether or not so many are allowed."""
        return max(1, -(-self.ticks // cycle))

    def faults(self, kind: StationKind, cycle: int | None) -> Iterator[str]:
        """Why it does not fit such a station. With no cycle time, any load is in time."""
        problem = self.problem
        if cycle and self.ticks > cycle * kind.workers:
            yield "has a load over the cycle time"
        if kind.workers > self.most_workers:
            yield f"may not have {kind.workers} workers"
        if self.declared is not None and kind.site.declared not in self.declared:
            yield "holds a task that must go to another one"
        for number, use in self.used.items():
            if not (capacity := problem.capacities[number]).timed and use > capacity.size:
                yield f"breaks {capacity.label}"
        for limit, kinds in zip(problem.kind_limits, self.kinds, strict=True):
            if len(kinds) > limit.size:
                yield f"breaks {limit.label}"

    def fits(self, kind: StationKind, cycle: int | None) -> bool:
        return not any(self.faults(kind, cycle))


def usages(problem: Problem, balance: Balance) -> list[Usage]:
    return [Usage(problem, station.steps) for station in balance.stations]


def staffed(problem: Problem, balance: Balance) -> Balance:
    """With the fewest workers at each station, as far as it may have them.

    Where the cycle time is sought, they are those of the shortest one that the line's workers can keep.
    """
    if problem.workers_per_station == 1 and balance.workers == len(balance.stations):
        return balance
    used = usages(problem, balance)
    ticks, allowed = [usage.ticks for usage in used], [usage.most_workers for usage in used]
    cycle = None if problem.objective.seeks_cycle else problem.cycle
    crews = _crews(ticks, cycle or _shortest_cycle(ticks, allowed, problem.workers))
    return Balance(tuple(map(Workstation.with_workers, balance.stations, map(min, crews, allowed))))


def _crews(ticks: list[int], cycle: int) -> list[int]:
    return [max(1, -(-each // cycle)) for each in ticks]


def _shortest_cycle(ticks: list[int], allowed: list[int], workers: int | None) -> int:
    low = max([1, *(-(-each // most) for each, most in zip(ticks, allowed, strict=True))])
    high = max([low, *ticks])
    while workers and low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if sum(_crews(ticks, middle)) <= workers else (middle + 1, high)
    return low


def balance_of(
    problem: Problem, placements: Iterable[Placement], sites: Mapping[int, Site] | None = None
) -> Balance:
    """For those who choose only where each piece goes, and the `sites` by station. It is `staffed`."""
    stations: list[list[Step]] = []
    for placement in placements:
        stations += [[] for _ in range(placement.station - len(stations))]
        stations[placement.station - 1].append(placement.step)
    ordered = (
        Workstation(in_working_order(steps, problem.graph.ranks)).at((sites or {}).get(number, Site()))
        for number, steps in enumerate(stations, 1)
    )
    return staffed(problem, Balance(tuple(ordered)))
