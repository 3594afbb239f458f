"""Cuts a station of several workers into two, wherever that takes no more workers.

Each worker of a station needs all of its tools, so small stations are cheaper than large ones.
"""

from collections.abc import Iterator
from functools import cached_property
from operator import add
from typing import NamedTuple

from tdalbpc.problem import IN, Balance, Placement, Problem
from tdalbpc.problem.balance import NEVER, by_item
from tdalbpc.problem.check import balance_violations, way_taken

FRONT, BACK = 0, 1  # the two stations
# Finding a cut is as hard as subset sum, so the states for one station are capped. A station of up to
# sixteen tasks is always tried in full, and so is a larger one with precedences or coarse times.
MOST_STATES = 2**17


def cut_crews(problem: Problem, balance: Balance) -> Balance:
    """A balance with no more workers or moves, in which no station can be cut."""
    # Nearly every cut that is found is valid, and a check of the whole line after each takes quadratic time.
    cut = _cut_all(problem, balance, check_each=False)
    if cut is balance or _is_as_good(problem, cut, balance):
        return cut
    return _cut_all(problem, balance, check_each=True)


def _cut_all(problem: Problem, balance: Balance, check_each: bool) -> Balance:
    staffing, station = list(problem.staffing(balance)), 1
    while station <= len(staffing) != problem.stations:
        workers = staffing[station - 1]
        for cut, crews in _Cutting(problem, balance, station, workers).cuts() if workers > 1 else ():
            if not check_each or _is_as_good(problem, cut, balance):
                balance, staffing[station - 1 : station] = cut, crews
                break
        else:
            station += 1
    return balance


def _is_as_good(problem: Problem, cut: Balance, balance: Balance) -> bool:
    return not balance_violations(problem, cut) and problem.moves(cut) <= problem.moves(balance)


class _Half(NamedTuple):
    """What one of the two stations holds so far."""

    used: tuple[int, ...]  # by capacity
    allowed: int = 1  # workers
    needed: int = 1
    bound: int = 0  # as bits: the placements to come that must join it


class _Cutting:
    """Gives each placement of one station a side. A part of a station keeps every limit but those on time."""

    def __init__(self, problem: Problem, balance: Balance, station: int, workers: int) -> None:
        self.problem, self.balance, self.station, self.workers = problem, balance, station, workers
        self.timed = [capacity for capacity in problem.capacities if capacity.timed]
        # No placement needs a later one of this order to be at the front.
        rank, own = problem.graph.ranks, (piece for piece in balance if piece.station == station)
        self.own = sorted(own, key=lambda p: (p.leg, rank[p.item] if p.leg == IN else -rank[p.item]))
        self.index = {piece.item: at for at, piece in enumerate(self.own)}

    @cached_property
    def placed(self) -> list[list[Placement]]:
        return by_item(self.balance, len(self.problem.items))

    def cuts(self) -> Iterator[tuple[Balance, list[int]]]:
        """Each with the workers of its two stations."""
        for sides, halves in self._assignments():
            if not self._others_can_shift():
                return
            yield self._cut(dict(zip(self.own, sides, strict=True))), [half.needed for half in halves]

    def _cut(self, sides: dict[Placement, int]) -> Balance:
        return tuple(
            p._replace(station=p.station + sides.get(p, p.station > self.station)) for p in self.balance
        )

    def _assignments(self) -> Iterator[tuple[tuple[int, ...], tuple[_Half, ...]]]:
        """By depth-first search, one set of sides for each way of sharing out the work and the moves."""
        uses = [tuple(capacity.use(p.item, p.piece) for capacity in self.timed) for p in self.own]
        binds, options = self._binds(), [self._open_sides(piece.item) for piece in self.own]
        empty = _Half((0,) * len(self.timed))
        stack: list[tuple[tuple[int, ...], tuple[_Half, ...], int]] = [((), (empty, empty), 0)]
        seen: set[tuple[int, tuple[_Half, ...], int]] = set()
        while stack and len(seen) < MOST_STATES:
            sides, halves, moves = stack.pop()
            if (at := len(sides)) == len(self.own):
                if all(half.needed <= half.allowed for half in halves):
                    yield sides, halves
                continue
            # The lighter side is tried first, which leads to even halves.
            for side, moved in sorted(options[at], key=lambda option: -halves[option[0]].used[0]):
                grown = self._with(halves[side], at, uses[at], binds[side][at])
                other = halves[1 - side]
                if not other.bound >> at & 1 and grown.needed + other.needed <= self.workers:
                    pair = (grown, other) if side == FRONT else (other, grown)
                    if (state := (at, pair, moves + moved)) not in seen:
                        seen.add(state)
                        stack.append(((*sides, side), pair, moves + moved))

    def _with(self, half: _Half, at: int, uses: tuple[int, ...], binds: int) -> _Half:
        assert self.problem.cycle
        used = tuple(map(add, half.used, uses))
        ticks = max([capacity.ticks(use) for capacity, use in zip(self.timed, used, strict=True)])
        allowed = max(half.allowed, self.problem.items[self.own[at].item].workers)
        return _Half(used, allowed, max(1, -(-ticks // self.problem.cycle)), (half.bound | binds) & -2 << at)

    def _binds(self) -> tuple[list[int], list[int]]:
        """By side and placement, as bits: the later placements that must go to that side if it does."""
        front, back = [0] * len(self.own), [0] * len(self.own)
        for at, piece in enumerate(self.own):
            for mate in self.problem.mates.get(piece.item, ()):
                front[at] |= 1 << self.index[mate]
                back[at] |= 1 << self.index[mate]
            for waiting in self._waiting_for(piece):
                if (other := self.index.get(waiting)) is not None and self.own[other].leg == piece.leg:
                    back[min(at, other)] |= 1 << max(at, other)
        return front, back

    def _waiting_for(self, piece: Placement) -> tuple[int, ...]:
        problem = self.problem
        way = way_taken(problem, self.placed, piece.item) if piece.item in problem.deferring else None
        if way and way.deferred and piece != self.placed[piece.item][0]:
            return way.until
        return problem.graph.successors[piece.item]

    def _open_sides(self, number: int) -> list[tuple[int, int]]:
        """The sides that an item's window and `within` leave it, each with the moves that it then counts."""
        item = self.problem.items[number]
        if not (item.has_window or item.ways or item.homes):
            return [(FRONT, 0), (BACK, 0)]
        sides = []
        for side in (FRONT, BACK):
            stations = {
                k + (side if k == self.station else k > self.station) for _, k, *_ in self.placed[number]
            }
            within = max((way.within for way in item.ways if len(way.pieces) == len(stations)), default=NEVER)
            if max(stations) <= item.last and max(stations) - min(stations) <= within:
                sides.append((side, sum(home.stations != stations for home in item.homes)))
        return sides

    def _others_can_shift(self) -> bool:
        """The later stations all move one on, which the rules and the old plan may not allow."""
        problem = self.problem
        if not all(self._open_sides(number) for number in range(len(problem.items))):
            return False
        regained = sum(len(problem.items[item].homes) for item in self.index)
        return problem.moves(self._cut({})) - regained <= problem.moves(self.balance)
