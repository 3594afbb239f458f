"""Removes from a plan what nobody wants and no objective counts: needless divisions, stations and crews."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from tdalbpc.problem import IN, Balance, Placement, Problem
from tdalbpc.problem.balance import by_item
from tdalbpc.problem.check import balance_violations, way_taken
from tdalbpc.problem.usage import Usage
from tdalbpc.solving.crews import cut_crews


def tidy(problem: Problem, balance: Balance) -> Balance:
    """A plan as valid as the given one, with no worse a value and no more penalty or moves."""
    held = problem.held(problem.value(balance))
    while True:
        joined = _close_gaps(held, _Rejoining(held, balance).run())
        if (balance := cut_crews(held, joined)) is joined:  # a cut may have made room for a whole item
            return balance


class _Rejoining:
    """Puts each divided item whole into a station that has room for it, until none has."""

    def __init__(self, problem: Problem, balance: Balance) -> None:
        self.problem, self.balance, self.placed = problem, balance, by_item(balance, len(problem.items))

    @cached_property
    def usage(self) -> dict[int, Usage]:
        assert self.problem.cycle
        staffing = enumerate(self.problem.staffing(self.balance), 1)
        usage = {station: Usage(self.problem, self.problem.cycle, workers) for station, workers in staffing}
        for placement in self.balance:
            usage[placement.station].add(placement.item, placement.piece)
        return usage

    def run(self) -> Balance:
        changed = True
        while changed:
            changed = False
            for item in self.problem.graph.order:
                changed |= len(self.placed[item]) > 1 and self._rejoin(item)
        return self._balance()

    def _balance(self) -> Balance:
        return tuple(sorted(piece for pieces in self.placed for piece in pieces))

    def _rejoin(self, item: int) -> bool:
        problem, pieces = self.problem, self.placed[item]
        own = {piece.station for piece in pieces}
        if any(home.stations == own for home in problem.items[item].homes):
            return False  # it stands as it did before, so joining it would be one more move
        places = sorted(self._places(item), key=lambda whole: whole.station not in own)
        self._count(pieces, -1)
        for whole in places:
            self.placed[item] = [whole]
            # A station that loses a piece may lose the right to its workers with it.
            if self.usage[whole.station].fits(item, whole.piece) and not (
                problem.items[item].workers > 1 and balance_violations(problem, self._balance())
            ):
                break
        else:
            self.placed[item] = pieces
        self._count(self.placed[item], 1)
        return len(self.placed[item]) == 1

    def _count(self, pieces: list[Placement], sign: int) -> None:
        for piece in pieces:
            self.usage[piece.station].add(piece.item, piece.piece, sign)

    def _places(self, number: int) -> Iterator[Placement]:
        """Where the item, done whole, would keep its window and the precedences."""
        problem, placed, item = self.problem, self.placed, self.problem.items[number]
        awaited = [
            placed[before][-1]
            for before in problem.graph.predecessors[number]
            if before not in problem.deferring
        ]
        for before in problem.deferring - {number}:
            if way := way_taken(problem, placed, before):
                if number in way.until:
                    awaited.append(placed[before][-1])
                elif number in problem.graph.successors[before]:
                    awaited.append(placed[before][0 if way.deferred else -1])
        start = max((piece.position for piece in awaited), default=0)
        ends = [placed[after][0].position for after in problem.graph.successors[number]]
        for leg in item.legs if problem.u_shaped else (IN,):
            for station in range(item.first, min(item.last, len(self.usage)) + 1):
                whole = Placement(number, station, item.time, 0, leg)
                if start <= whole.position <= min(ends, default=whole.position):
                    yield whole


def _close_gaps(problem: Problem, balance: Balance) -> Balance:
    """Close up each empty station, unless a window or the old plan holds the later ones there."""
    used = sorted({placement.station for placement in balance})
    for before, after in reversed(list(pairwise([0, *used]))):
        # A window that holds a station holds it for all longer shifts too, so the longest is found by
        # halving.
        gap = shift = after - before - 1
        while shift:
            closed = tuple(p._replace(station=p.station - shift * (p.station > before)) for p in balance)
            if not balance_violations(problem, closed) and problem.moves(closed) <= problem.moves(balance):
                balance, gap = closed, gap - shift
                shift = min(shift, gap)
            else:
                shift //= 2
    return balance
