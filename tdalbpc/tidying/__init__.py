"""Removes from a plan what nobody wants and no objective counts: needless divisions, stations and crews."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import pairwise, product

from tdalbpc.problem import IN, Balance, Placement, Problem
from tdalbpc.problem.balance import Step, Workstation, in_working_order
from tdalbpc.problem.check import balance_violations, way_taken
from tdalbpc.problem.fitting import Usage, staffed
from tdalbpc.problem.sites import with_fewest_new
from tdalbpc.tidying.crews import cut_crews


def tidy(problem: Problem, balance: Balance) -> Balance:
    """A plan as valid as the given one, with no worse a value and no more penalty, moves or new stations."""
    held = problem.held(problem.value(balance))
    while True:
        joined = with_fewest_new(held, _close_gaps(held, staffed(held, _Rejoining(held, balance).run())))
        if (balance := cut_crews(held, joined)) is joined:  # a cut may have made room for a whole item
            return _with_todays_operators(held, balance)


def _with_todays_operators(problem: Problem, balance: Balance) -> Balance:
    """Nobody is taken off the line while another does work at their station that they can do in time."""
    while better := next(_recalls(problem, balance), None):
        balance = better
    return balance


def _recalls(problem: Problem, balance: Balance) -> Iterator[Balance]:
    working = set(balance.operators)
    free = [(number, each.home) for number, each in problem.operators.items() if number not in working]
    for at, (station, old) in enumerate(zip(balance.stations, problem.continued(balance), strict=True), 1):
        crew = set(station.kind.operators)
        others = [each for each in sorted(crew) if problem.operators[each].home != old]
        for own, other in product((number for number, home in free if home == old != 0), others):
            changed = station.with_operators(sorted(crew - {other} | {own}))
            if Usage(problem, station.steps).fits(changed.kind, problem.cycle):
                yield balance.spliced(at, at, [changed])


class _Rejoining:
    """Puts each divided item whole into a station that has room for it, until none has."""

    def __init__(self, problem: Problem, balance: Balance) -> None:
        self.problem, self.stations = problem, list(balance.stations)
        self.placed = balance.by_item(len(problem.items))
        self.olds = problem.continued(balance)
        self.usage = cache(partial(Usage, problem))

    def run(self) -> Balance:
        changed, graph = True, self.problem.graph
        while changed:
            changed = False
            for item in graph.order:
                changed |= len(self.placed[item]) > 1 and self._rejoin(item)
        ordered = (each._replace(steps=in_working_order(each.steps, graph.ranks)) for each in self.stations)
        return Balance(tuple(ordered))

    def _rejoin(self, item: int) -> bool:
        own = {piece.station for piece in self.placed[item]}
        if any(home.stations == {self.olds[k - 1] for k in own} for home in self.problem.items[item].homes):
            return False  # it stands as it did before, so joining it would be one more move
        left = {number: self._with(number, item) for number in own}
        for whole in sorted(self._places(item), key=lambda whole: whole.station not in own):
            changed = {whole.station: self._with(whole.station, item, whole.step)}
            if changed[whole.station] and all((changed := left | changed).values()):
                self.stations = [changed.get(k) or station for k, station in enumerate(self.stations, 1)]
                self.placed[item] = [whole]
                return True
        return False

    def _with(self, number: int, item: int, *steps: Step) -> Workstation | None:
        """The station with these steps in place of the item's, if they fit."""
        own, kind = self.stations[number - 1]
        others = tuple([step for step in own if step.item != item])
        usage = self.usage(others).plus(*steps)
        # A station that loses a piece may lose the right to its workers with it.
        station = Workstation((*others, *steps), kind).with_workers(min(kind.workers, usage.most_workers))
        return station if usage.fits(station.kind, self.problem.cycle) else None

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
            for station in range(item.first, min(item.last, len(self.stations)) + 1):
                whole = Placement(number, station, item.time, 0, leg)
                if start <= whole.position <= min(ends, default=whole.position):
                    yield whole


def _close_gaps(problem: Problem, balance: Balance) -> Balance:
    """Close up each empty station, unless a window or the old plan holds the later ones there."""
    if problem.floor.declared:
        return Balance(tuple(station for station in balance.stations if station.steps))
    used = [number for number, station in enumerate(balance.stations, 1) if station.steps]
    for before, after in reversed(list(pairwise([0, *used]))):
        # A window that holds a station holds it for all longer shifts too, so halving finds the longest.
        gap = shift = after - before - 1
        while shift:
            closed = balance.spliced(before + 1, before + shift, ())
            if not balance_violations(problem, closed) and problem.moves(closed) <= problem.moves(balance):
                balance, gap = closed, gap - shift
                shift = min(shift, gap)
            else:
                shift //= 2
    return balance
