"""The kinds of station that a problem has, and whether a load fits one of them.

The kernel has this in compiled form, and the verifier its own account. All else asks here.
"""

from collections.abc import Iterable, Mapping, Sequence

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

_NO_KINDS: frozenset[int] = frozenset()


def station_kinds(problem: Problem, most_workers: int | None = None) -> list[StationKind]:
    """Smallest first. Each may have any of the sites of the problem's floor, and any of its operators."""
    most = min(problem.workers_per_station, problem.workers or NEVER, most_workers or NEVER)
    return [StationKind(workers) for workers in range(1, most + 1)]


def allowances(problem: Problem, kinds: list[StationKind]) -> list[int]:
    """The crews that the items allow among these kinds, smallest first. Any station may have the first."""
    return sorted({min(item.workers, kinds[-1].workers) for item in problem.items})


class Usage:
    """What some steps use of a station, alone or on top of an earlier usage."""

    __slots__ = ("declared", "kinds", "load", "most_workers", "problem", "steps", "used")

    def __init__(self, problem: Problem, steps: Iterable[Step] = (), before: "Usage | None" = None) -> None:
        if before:
            load, most_workers, declared = before.load, before.most_workers, before.declared
            used, kinds = before.used.copy(), before.kinds
        else:
            load, most_workers, declared = 0, 1, None
            used, kinds = {}, [_NO_KINDS] * len(problem.kind_limits)
        capacities = problem.capacities
        self.steps: tuple[Step, ...] = ()  # kept only for the operators' own times
        if problem.operators:
            steps = tuple(steps)
            self.steps = before.steps + steps if before else steps
        for number, piece, _ in steps:
            item = problem.items[number]
            load += capacities[0].use(number, piece)
            if item.workers > most_workers:
                most_workers = item.workers
            if item.declared is not None:
                declared = item.declared if declared is None else declared & item.declared
            for further in problem.capacities_used[number]:
                used[further] = used.get(further, 0) + capacities[further].use(number, piece)
            if kinds:
                limits = zip(kinds, problem.kind_limits, strict=True)
                kinds = [held | limit.kinds.get(number, _NO_KINDS) for held, limit in limits]
        self.problem = problem
        self.load: int = load
        self.most_workers: int = most_workers
        self.declared: frozenset[int] | None = declared  # the only stations that all the steps may go to
        self.used: dict[int, int] = used  # by further capacity
        self.kinds: list[frozenset[int]] = kinds  # by limit on kinds

    def plus(self, *steps: Step) -> "Usage":
        return Usage(self.problem, steps, self)

    @property
    def ticks(self) -> int:
        """The least cycle × workers at which it fits. Operators may need more."""
        capacities = self.problem.capacities
        ticks = capacities[0].ticks(self.load)
        for number, use in self.used.items():
            if capacities[number].timed:
                ticks = max(ticks, capacities[number].ticks(use))
        return ticks

    def ticks_by(self, operator: int) -> int:
        """The same for one operator."""
        return max(
            capacity.ticks(sum([capacity.use(item, piece) for item, piece, _ in self.steps]))
            for capacity in self.problem.timed_for(self.problem.operators[operator].profile)
        )

    def ticks_at(self, kind: StationKind) -> int:
        return max(map(self.ticks_by, kind.operators)) if kind.operators else self.ticks

    def suits(self, operator: int) -> bool:
        """They can do all of it, in whatever time."""
        profile = self.problem.operators[operator].profile
        return all(self.problem.can_do(profile, step.item) for step in self.steps)

    def fewest_workers(self, cycle: int) -> int:
        """Who can do it in time, whether or not so many are allowed."""
        return max(1, -(-self.ticks // cycle))

    def fewest_of(self, operators: Sequence[int], cycle: int) -> tuple[int, ...]:
        """The fewest of some operators who can do it in time, or else all. The first are preferred."""
        for count in range(1, len(operators)):
            if len(quick := [each for each in operators if self.ticks_by(each) <= count * cycle]) >= count:
                return tuple(quick[:count])
        return tuple(operators)

    def fault(self, kind: StationKind, cycle: int | None) -> str | None:
        """Why it does not fit such a station, if it does not. With no cycle time, any load is in time."""
        problem = self.problem
        if kind.operators and not all(map(self.suits, kind.operators)):
            return "has an operator who cannot do one of its tasks"
        if cycle and self.ticks_at(kind) > cycle * kind.workers:
            return "has a load over the cycle time"
        if kind.workers > self.most_workers:
            return f"may not have {kind.workers} workers"
        if self.declared is not None and kind.site.declared not in self.declared:
            return "holds a task that must go to another one"
        for number, use in self.used.items():
            if not (capacity := problem.capacities[number]).timed and use > capacity.size:
                return f"breaks {capacity.label}"
        for limit, kinds in zip(problem.kind_limits, self.kinds, strict=True) if self.kinds else ():
            if len(kinds) > limit.size:
                return f"breaks {limit.label}"
        return None

    def fits(self, kind: StationKind, cycle: int | None) -> bool:
        return not self.fault(kind, cycle)


def usages(problem: Problem, balance: Balance) -> list[Usage]:
    return [Usage(problem, station.steps) for station in balance.stations]


def staffed(problem: Problem, balance: Balance) -> Balance:
    """With the fewest workers at each station, as far as it may have them.

    Where the cycle time is sought, they are those of the shortest one that the line's workers can keep.
    """
    if problem.operators:
        return _with_fewest_operators(problem, balance)
    if problem.workers_per_station == 1 and balance.workers == len(balance.stations):
        return balance
    used = usages(problem, balance)
    ticks, allowed = [usage.ticks for usage in used], [usage.most_workers for usage in used]
    cycle = None if problem.objective.seeks_cycle else problem.cycle
    crews = _crews(ticks, cycle or _shortest_cycle(ticks, allowed, problem.workers))
    return Balance(tuple(map(Workstation.with_workers, balance.stations, map(min, crews, allowed))))


def _with_fewest_operators(problem: Problem, balance: Balance) -> Balance:
    """Nobody changes station. An empty station keeps one of its operators, or else gets one who is free."""
    # Taking a free operator, or keeping one, should make no move.
    working, stations, cycle = set(balance.operators), [], problem.cycle
    free = {number: each.home for number, each in problem.operators.items() if number not in working}
    for station, old in zip(balance.stations, problem.continued(balance), strict=True):
        crew = station.kind.operators
        staying_first = sorted(crew, key=lambda each: problem.operators[each].home not in (0, old))
        if crew and not station.steps:
            crew = (staying_first[0],)
        elif len(crew) > 1 and cycle and not problem.objective.seeks_cycle:
            crew = Usage(problem, station.steps).fewest_of(staying_first, cycle)
        elif free and not (crew or station.steps):
            crew = (min(free, key=lambda each: free[each] not in (0, old)),)
            del free[crew[0]]
        stations.append(station.with_operators(sorted(crew)) if crew else station)
    return Balance(tuple(stations))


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
    problem: Problem,
    placements: Iterable[Placement],
    sites: Mapping[int, Site] | None = None,
    operators: Mapping[int, Sequence[int]] | None = None,
) -> Balance:
    """From where each piece goes, and the `sites` and `operators` by station. It is `staffed`."""
    loads: list[list[Step]] = []
    for placement in placements:
        loads += [[] for _ in range(placement.station - len(loads))]
        loads[placement.station - 1].append(placement.step)
    stations = []
    for number, steps in enumerate(loads, 1):
        crew = tuple((operators or {}).get(number, ()))
        kind = StationKind(len(crew) or 1, (sites or {}).get(number, Site()), crew)
        stations.append(Workstation(in_working_order(steps, problem.graph.ranks), kind))
    return staffed(problem, Balance(tuple(stations)))
