"""A run of a plan's stations as a problem of its own, so that a long line can be improved part by part."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from tdalbpc.problem import IN, OUT, Balance, Placement, Problem
from tdalbpc.problem.balance import NEVER, Step, Workstation
from tdalbpc.problem.check import way_taken
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.primitives import Capacity, Item, KindLimit, Label, Operator, Piece, Tie, Way
from tdalbpc.problem.sites import free_sites


@dataclass(frozen=True)
class Stretch:
    """Any plan of `problem` can stand in for the stations first..last of `whole`."""

    whole: Balance
    first: int
    last: int
    problem: Problem
    balance: Balance  # what `whole` does there, as a plan of `problem`
    origins: tuple[int | Placement, ...]  # by item: one of the line, or a piece of one that reaches outside

    def within(self, whole: Balance) -> "Stretch | None":
        """This stretch as a part of another plan, if that has the very same stations."""
        if whole is self.whole:
            return self
        old, new = (plan.stations[self.first - 1 : self.last] for plan in (self.whole, whole))
        return replace(self, whole=whole) if old == new else None

    def splice(self, balance: Balance, close_up: bool) -> Balance:
        """`whole` with a new plan for the stretch. With `close_up`, the later stations follow straight on."""
        stations = [each._replace(steps=tuple(map(self._of_line, each.steps))) for each in balance.stations]
        gap = 0 if close_up else self.last - self.first + 1 - len(stations)
        return self.whole.spliced(self.first, self.last, stations + [Workstation()] * gap)

    def _of_line(self, step: Step) -> Step:
        origin = self.origins[step.item]
        return (
            Step(origin.item, origin.piece, step.leg)
            if isinstance(origin, Placement)
            else step._replace(item=origin)
        )


def cut(problem: Problem, whole: Balance, first: int, last: int) -> Stretch | None:
    """None if the stations are empty. An item with pieces outside keeps its pieces, each as an item."""
    cutter = _Cutter(problem, whole, first, last)
    return cutter.stretch() if cutter.origins else None


class _Cutter:
    def __init__(self, problem: Problem, whole: Balance, first: int, last: int) -> None:
        self.problem, self.whole, self.first, self.last, self.offset = problem, whole, first, last, first - 1
        self.placed = whole.by_item(len(problem.items))
        self.origins: list[int | Placement] = []
        self.numbers: dict[int, range] = {}  # by item of the line: its items here
        self.ways: dict[int, Way] = {}  # of the items with pieces outside
        self.floor = problem.floor._replace(sites=free_sites(problem, whole, first, last))
        self.olds = {site.old for site in self.floor.sites} if problem.floor.old else range(first, last + 1)
        self.stations = whole.stations[first - 1 : last]
        for item in dict.fromkeys(step.item for station in self.stations for step in station.steps):
            inside, start = [p for p in self.placed[item] if first <= p.station <= last], len(self.origins)
            # On a U, a deferred piece may be on the way out although the item's successors are not.
            if len(inside) < len(self.placed[item]) or (problem.u_shaped and self._deferred_way(item)):
                self.ways[item] = way_taken(problem, self.placed, item) or Way(())
            self.origins += inside if item in self.ways else [item]
            self.numbers[item] = range(start, len(self.origins))
        # On a U, an item that waits for the part of the line beyond the stretch can only be on the way out.
        self.beyond = {p.item for p in whole.placements if p.station > last} if problem.u_shaped else set()
        deferred = {item: way for item in self.beyond if (way := self._deferred_way(item))}
        self.waits_for_beyond = {later for way in deferred.values() for later in way.until}
        self.awaited_beyond = self.beyond - {i for i in deferred if self.placed[i][0].station <= last}

    def _deferred_way(self, item: int) -> Way | None:
        way = way_taken(self.problem, self.placed, item) if item in self.problem.deferring else None
        return way if way and way.deferred else None

    def stretch(self) -> Stretch:
        problem, balance = self.problem, self._balance()
        part = replace(
            problem,
            items=tuple(self._piece(o) if isinstance(o, Placement) else self._item(o) for o in self.origins),
            graph=Precedences(len(self.origins), tuple(self._arcs())),
            capacities=tuple(self._capacities()),
            kind_limits=tuple(map(self._kind_limit, problem.kind_limits)),
            ties=tuple(
                Tie(label, tuple(self.numbers[i][0] for i in tied))
                for label, tied in problem.ties
                if tied[0] in self.numbers
            ),
            stations=self.last - self.offset,
            workers=None,
            floor=self.floor,
            operators=self._operators(),
        )
        if problem.workers_per_station > 1 and (problem.workers or problem.objective.is_head_count):
            part = replace(part, workers=balance.workers)
        if problem.max_moves is not None:
            part = replace(
                part, max_moves=problem.max_moves - problem.moves(self.whole) + part.moves(balance)
            )
        if problem.max_new is not None:
            elsewhere = problem.new_stations(self.whole) - problem.new_stations(balance)
            part = replace(part, max_new=problem.max_new - elsewhere)
        if problem.max_penalty is not None:
            part = replace(part, max_penalty=problem.max_penalty - self.whole.penalty + balance.penalty)
        return Stretch(self.whole, self.first, self.last, part, balance, tuple(self.origins))

    def _operators(self) -> dict[int, Operator]:
        """All who work at no other station. One whose old station lies outside moves to be in the stretch."""
        own = {operator for station in self.stations for operator in station.kind.operators}
        elsewhere = set(self.whole.operators) - own

        def here(home: int) -> int:
            return home if self.floor.old or not home else home - self.offset if home in self.olds else NEVER

        return {
            number: operator._replace(home=here(operator.home))
            for number, operator in self.problem.operators.items()
            if number not in elsewhere
        }

    def _balance(self) -> Balance:
        pieces = {origin[:2]: n for n, origin in enumerate(self.origins) if isinstance(origin, Placement)}

        def here(step: Step, station: int) -> Step:
            if step.item in self.ways:
                return Step(pieces[step.item, station], Piece(step.piece.size), step.leg)
            return step._replace(item=self.numbers[step.item][0])

        numbered = enumerate(self.stations, self.first)
        return Balance(
            tuple(each._replace(steps=tuple(here(s, k) for s in each.steps)) for k, each in numbered)
        )

    def _item(self, number: int) -> Item:
        item, offset = self.problem.items[number], self.offset
        if item.homes:  # one that reaches outside the stretch cannot be kept, so its move is no cost here
            offset = 0 if self.floor.old else offset
            inside = (home for home in item.homes if all(k in self.olds for k in home.stations))
            item = item._replace(
                homes=tuple(h._replace(stations=frozenset(k - offset for k in h.stations)) for h in inside)
            )
        if number in self.problem.deferring:
            item = item._replace(ways=tuple(way._replace(until=self._here(way.until)) for way in item.ways))
        return self._confined(item, number)

    def _piece(self, piece: Placement) -> Item:
        item, way = self.problem.items[piece.item], self.ways[piece.item]
        own = self._confined(item._replace(time=piece.piece.size, ways=(), homes=()), piece.item)
        if item.homes and self.floor.old:  # while the task has not moved, neither may this piece for free
            olds = {
                p.station: self.whole.stations[p.station - 1].kind.site.old for p in self.placed[piece.item]
            }
            kept = (home for home in item.homes if home.stations == set(olds.values()))
            own = own._replace(
                homes=tuple(h._replace(stations=frozenset([olds[piece.station]])) for h in kept)
            )
        # All that counts its station's number stays as it is.
        if (item.homes and not self.floor.old) or way.ordered or way.within < NEVER:
            return own._replace(
                first=piece.station - self.offset, last=piece.station - self.offset, legs=(piece.leg,)
            )
        return own

    def _confined(self, item: Item, number: int) -> Item:
        """The item with its window in the stretch's numbers, and the legs that the rest leaves it."""
        if item.has_window:
            last = item.last - self.offset if item.last < self.last else NEVER
            item = item._replace(first=max(item.first - self.offset, 1), last=last)
        if not self.beyond:
            return item
        graph, ways = self.problem.graph, self.problem.items[number].ways
        later = (*graph.successors[number], *(other for way in ways for other in way.until))
        allowed = {
            IN: self.awaited_beyond.isdisjoint(graph.predecessors[number])
            and number not in self.waits_for_beyond,
            OUT: self.beyond.isdisjoint(later),
        }
        return item._replace(legs=tuple(leg for leg in item.legs if allowed[leg]))

    def _here(self, items: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(number for item in items for number in self.numbers.get(item, ()))

    def _arcs(self) -> Iterator[tuple[int, int]]:
        """A chain between two items of the stretch lies wholly in it, or is kept by their legs."""
        for item, own in self.numbers.items():
            awaited = list(own)
            if (way := self.ways.get(item)) and way.deferred:
                awaited = [number for number in own if self.origins[number] == self.placed[item][0]]
                yield from product(own, self._here(way.until))
            yield from product(awaited, self._here(self.problem.graph.successors[item]))

    def _capacities(self) -> Iterator[Capacity]:
        users: dict[int, list[int]] = defaultdict(list)
        with_own = [number for number, capacity in enumerate(self.problem.capacities) if capacity.own]
        for item in self.numbers:
            for capacity in {0, *self.problem.capacities_used[item], *with_own}:
                users[capacity].append(item)
        for number, items in sorted(users.items()):
            yield self._capacity(self.problem.capacities[number], items)
        for item, pieces in self.numbers.items():
            if len(pieces) > 1:  # they go to different stations
                yield Capacity(Label("split", item + 1), 1, dict.fromkeys(pieces, 1))

    def _capacity(self, old: Capacity, items: list[int]) -> Capacity:
        per_piece = {n: old.per_piece[i] for i in items if i in old.per_piece for n in self.numbers[i]}
        per_tick = {n: old.per_tick[i] for i in items if i in old.per_tick for n in self.numbers[i]}
        paces = {n: old.paces[i] for i in items if i in old.paces for n in self.numbers[i]}
        for number in list(paces):  # a piece's time and penalty become one time, but are rounded apart
            if isinstance(origin := self.origins[number], Placement):
                per_piece[number] = old.use(origin.item, origin.piece)
                del per_tick[number], paces[number]
        own = tuple(self._capacity(each, list(self.numbers)) for each in old.own)
        return replace(old, per_piece=per_piece, per_tick=per_tick, paces=paces, own=own)

    def _kind_limit(self, limit: KindLimit) -> KindLimit:
        return limit._replace(
            kinds={n: limit.kinds[i] for i, own in self.numbers.items() if i in limit.kinds for n in own}
        )
