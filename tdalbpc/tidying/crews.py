"""Cuts a station of several workers into two, wherever that takes no more workers.

Each worker of a station needs all of its tools, so small stations are cheaper than large ones.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations, islice, product
from typing import NamedTuple

from tdalbpc.problem import IN, Balance, Placement, Problem
from tdalbpc.problem.balance import NEVER, Site, StationKind, Step, Workstation
from tdalbpc.problem.check import balance_violations, way_taken
from tdalbpc.problem.fitting import Usage
from tdalbpc.problem.sites import free_sites

FRONT, BACK = 0, 1  # the two stations
# Finding a cut is as hard as subset sum, so the states for one station are capped. A station of up to
# sixteen tasks is always tried in full, and so is a larger one with precedences or coarse times.
MOST_STATES = 2**17
# With operators, a state is a set of steps, and each has up to so many ways to part the crew.
MOST_SETS, MOST_PARTINGS = 2**11, 70


def cut_crews(problem: Problem, balance: Balance) -> Balance:
    """A balance with no more workers or moves, in which no station can be cut."""
    # Nearly every cut that is found is valid, and a check of the whole line after each takes quadratic time.
    cut = _cut_all(problem, balance, check_each=False)
    if cut is balance or _is_as_good(problem, cut, balance):
        return cut
    return _cut_all(problem, balance, check_each=True)


def _cut_all(problem: Problem, balance: Balance, check_each: bool) -> Balance:
    # A part of a station keeps every limit but those on time.
    timed = replace(problem, capacities=tuple(c for c in problem.capacities if c.timed), kind_limits=())
    number = 1
    while number <= len(balance.stations) != problem.most_stations:
        cuts = (
            _Cutting(timed, balance, number).cuts() if balance.stations[number - 1].kind.workers > 1 else ()
        )
        cut = next((cut for cut in cuts if not check_each or _is_as_good(problem, cut, balance)), None)
        balance, number = cut or balance, number + (cut is None)
    return balance


def _is_as_good(problem: Problem, cut: Balance, balance: Balance) -> bool:
    return not balance_violations(problem, cut) and problem.moves(cut) <= problem.moves(balance)


class _Half(NamedTuple):
    """What one of the two stations holds so far."""

    usage: Usage
    workers: int = 1
    awaited: frozenset[int] = frozenset()  # the steps to come that must join it
    stays: bool = False  # it has a step that must stay at the old station

    @property
    def key(self) -> object:
        usage = self.usage
        return (
            usage.load,
            usage.most_workers,
            usage.declared,
            frozenset(usage.used.items()),
            usage.steps,
            *self[2:],
        )


class _Cutting:
    """Gives each step of one station a side."""

    def __init__(self, problem: Problem, balance: Balance, station: int) -> None:
        self.problem, self.balance, self.station = problem, balance, station
        self.steps, self.kind = balance.stations[station - 1]
        # No step needs a later one of this order to be at the front.
        rank = problem.graph.ranks
        self.own = sorted(self.steps, key=lambda s: (s.leg, rank[s.item] if s.leg == IN else -rank[s.item]))
        self.index = {step.item: at for at, step in enumerate(self.own)}

    @cached_property
    def placed(self) -> list[list[Placement]]:
        return self.balance.by_item(len(self.problem.items))

    def cuts(self) -> Iterator[Balance]:
        for sides, halves in self._assignments() if self.site_pairs else ():
            if not self._others_can_shift():
                return
            loads = [
                tuple(s for s in self.steps if sides[self.index[s.item]] == side) for side in (FRONT, BACK)
            ]
            for sites, crews in product(self.site_pairs, self._crews(halves)):
                kinds = [crew._replace(site=site) for crew, site in zip(crews, sites, strict=True)]
                if all(map(self._suits, halves, kinds)):
                    yield self.balance.spliced(self.station, self.station, map(Workstation, loads, kinds))
                    break

    def _crews(self, halves: tuple[_Half, ...]) -> Iterator[list[StationKind]]:
        """Those of the two stations. Operators are parted in each way that leaves both enough time."""
        everyone, cycle = self.kind.operators, self.problem.cycle
        assert cycle
        if not everyone:
            yield [StationKind(half.workers) for half in halves]
        sizes = range(halves[FRONT].workers, len(everyone) - halves[BACK].workers + 1)
        for front in islice((each for size in sizes for each in combinations(everyone, size)), MOST_PARTINGS):
            parts = front, [operator for operator in everyone if operator not in front]
            crews = [half.usage.fewest_of(part, cycle) for half, part in zip(halves, parts, strict=True)]
            if all(
                half.usage.fits(StationKind(len(c), self.kind.site, c), cycle)
                for half, c in zip(halves, crews, strict=True)
            ):
                yield [StationKind(len(crew), operators=crew) for crew in crews]

    @cached_property
    def site_pairs(self) -> list[tuple[Site, Site]]:
        """Those that keep the station's own site come first. None opens one more new station."""
        own, free = self.kind.site, free_sites(self.problem, self.balance, self.station, self.station)
        most_new = int(not own.declared) if self.problem.floor.declared else 2
        pairs = (
            (one, other)
            for one, other in product(sorted(free), repeat=2)
            if (not one.declared) + (not other.declared) <= most_new
            and all(
                not first or not second or first < second for first, second in zip(one, other, strict=True)
            )
        )
        return sorted(pairs, key=lambda pair: own not in pair)

    @cached_property
    def staying(self) -> set[int]:
        """Where homes go by station: the items that would move if their half did not continue the old one."""
        old = self.kind.site.old
        homes = ((item, home) for item in self.index for home in self.problem.items[item].homes if old)
        olds = self.problem.continued(self.balance) if old else []
        return {
            item for item, home in homes if home.stations == {olds[p.station - 1] for p in self.placed[item]}
        }

    def _suits(self, half: _Half, kind: StationKind) -> bool:
        keeps_old = kind.site.old == self.kind.site.old or not half.stays
        return keeps_old and half.usage.fits(kind, self.problem.cycle)

    def _assignments(self) -> Iterator[tuple[tuple[int, ...], tuple[_Half, ...]]]:
        """By depth-first search, one set of sides for each way of sharing out the work and the moves."""
        companions, options = self._companions(), [self._open_sides(step.item) for step in self.own]
        empty, cycle = _Half(Usage(self.problem)), self.problem.cycle
        assert cycle
        stack: list[tuple[tuple[int, ...], tuple[_Half, ...], int]] = [((), (empty, empty), 0)]
        seen: set[object] = set()
        while stack and len(seen) < (MOST_SETS if self.kind.operators else MOST_STATES):
            sides, halves, moves = stack.pop()
            if (at := len(sides)) == len(self.own):
                if all(half.workers <= half.usage.most_workers for half in halves):
                    yield sides, halves
                continue
            # The lighter side is tried first, which leads to even halves.
            for side, moved in sorted(options[at], key=lambda option: -halves[option[0]].usage.load):
                usage, other = halves[side].usage.plus(self.own[at]), halves[1 - side]
                awaited = halves[side].awaited - {at} | companions[side][at]
                grown = _Half(
                    usage,
                    usage.fewest_workers(cycle),
                    awaited,
                    halves[side].stays or self.own[at].item in self.staying,
                )
                if at not in other.awaited and grown.workers + other.workers <= self.kind.workers:
                    pair = (grown, other) if side == FRONT else (other, grown)
                    if (state := (at, pair[FRONT].key, pair[BACK].key, moves + moved)) not in seen:
                        seen.add(state)
                        stack.append(((*sides, side), pair, moves + moved))

    def _companions(self) -> tuple[list[set[int]], list[set[int]]]:
        """By side and step: the later steps that must go to that side if it does."""
        tied = (
            [*self.problem.mates.get(item, ()), *self.staying]
            if item in self.staying
            else self.problem.mates.get(item, ())
            for item in self.index
        )
        mates = [[self.index[mate] for mate in each] for each in tied]
        front, back = ([{k for k in each if k > at} for at, each in enumerate(mates)] for _ in (FRONT, BACK))
        for at, step in enumerate(self.own):
            for waiting in self._waiting_for(step):
                if (other := self.index.get(waiting)) is not None and self.own[other].leg == step.leg:
                    back[min(at, other)].add(max(at, other))
        return front, back

    def _waiting_for(self, step: Step) -> tuple[int, ...]:
        problem = self.problem
        way = way_taken(problem, self.placed, step.item) if step.item in problem.deferring else None
        if way and way.deferred and self.placed[step.item][0].station != self.station:
            return way.until
        return problem.graph.successors[step.item]

    def _open_sides(self, number: int) -> list[tuple[int, int]]:
        """The sides that an item's window and `within` leave it, each with the moves that it then counts."""
        item = self.problem.items[number]
        homes = () if self.problem.floor.old else item.homes
        if not (item.has_window or item.ways or homes):
            return [(FRONT, 0), (BACK, 0)]
        sides = []
        for side in (FRONT, BACK):
            stations = {
                k + (side if k == self.station else k > self.station) for _, k, *_ in self.placed[number]
            }
            within = max((way.within for way in item.ways if len(way.pieces) == len(stations)), default=NEVER)
            if max(stations) <= item.last and max(stations) - min(stations) <= within:
                sides.append((side, sum(home.stations != stations for home in homes)))
        return sides

    def _others_can_shift(self) -> bool:
        """The later stations all move one on, which the rules and the old plan may not allow."""
        problem = self.problem
        if not all(self._open_sides(number) for number in range(len(problem.items))):
            return False
        shifted = self.balance.spliced(self.station + 1, self.station, [Workstation()])
        regained = sum(len(problem.items[item].homes) for item in self.index)
        return problem.moves(shifted) - regained <= problem.moves(self.balance)
