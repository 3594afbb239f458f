"""Bounds from the order of the work, on a line with limits on kinds or with `place` rules.

An item's *head* is the first station at which it can start. Its *tail* is the same from the end of the line,
for the piece that its successors wait for. If two items of a chain are at one station, then so is all between
them, except for deferred pieces. So an item counts with its *awaited* part for the others, and with its
smallest piece for itself. That holds in both directions, and on each leg of a U.

- Kinds. Let a station choose its kinds, and then start every item that would fit there with the unstarted
  items before it, however many such items there are. Having started more never hurts. So after t stations,
  all that a real plan has started lies within one of the sets that this reaches. That stays true if a set is
  dropped for one that contains it, or if several are replaced by their union.
- Work. The items with heads of u or more must fit into the stations from u on. Among an item's predecessors,
  that gives it a later head. Among the items with tails of v or more, it bounds the line: u - 1 stations,
  then those that the work needs, and then v - 1 more. Even an empty station counts one worker.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from tdalbpc.presolve.sizes import measure_sizes
from tdalbpc.presolve.windows import reach, windows
from tdalbpc.problem import Problem, Proof
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.primitives import Label
from tdalbpc.search.kernel.arrays import UNLIMITED, Array
from tdalbpc.search.packing import as_flags, integers
from tdalbpc.search.totals import tight_groups, time_group
from tdalbpc.search.tuning import Tuning

# Counted work: of looking at an item or comparing two sets, of trying an item, and of one sum over items.
LOOK_WORK, TRY_WORK, SUM_WORK = 100, 3000, 60_000


class Heads(NamedTuple):
    """What holds for every plan at this cycle time, and so at every shorter one."""

    cycle: int
    heads: Array  # by item, for all its pieces
    tails: Array
    stations: int  # the fewest; NEVER if there is no plan
    workers: int
    proof: Proof


def may_help(problem: Problem) -> bool:
    return bool(problem.kind_limits or problem.has_windows) and len(problem.items) <= Tuning.head_items


def find_heads(problem: Problem, cycle: int, go_on: Callable[[int], bool]) -> Heads:
    """If `go_on` ends it early, the result is weaker, but holds."""
    line = _Relaxation(problem, cycle, go_on)
    filled, first = reach(problem, line.sizes, cycle), integers([item.first for item in problem.items])
    earliest, latest = map(integers, windows(problem, filled, NEVER))
    graph, deferring, count = problem.graph, list(problem.deferring), len(first)
    forwards, backwards = np.maximum(filled.from_start, first), integers(filled.from_end)
    if problem.u_shaped:  # a second copy of the items stands for the way out
        way_out = tuple((count + after, count + before) for before, after in graph.arcs)
        legs = Precedences(2 * count, graph.arcs + way_out)
        by_leg, length = line.heads(legs, np.append(forwards, np.maximum(backwards, first)))
        heads, tails = np.minimum(by_leg[:count], by_leg[count:]), np.ones_like(first)
        heads[deferring] = earliest[deferring]
    else:
        (heads, length), (tails, from_end) = (
            line.heads(graph, forwards),
            line.heads(graph.reversed, backwards),
        )
        tails[deferring], length = 1, max(length, from_end)
    stations, workers = line.least_size(heads, tails, latest)
    return Heads(cycle, heads, tails, max(stations, length), max(workers, length), _proof(problem))


def _proof(problem: Problem) -> Proof:
    labels = [Label("order of kinds", limit.label.number) for limit in problem.kind_limits]
    labels += [Label("work around place")] * problem.has_windows
    return Proof("plant rules", labels[0] if len(labels) == 1 else None)


class _Relaxation:
    """A node is an item on one leg: node j stands for item j modulo their number. Sets are bits."""

    def __init__(self, problem: Problem, cycle: int, go_on: Callable[[int], bool]) -> None:
        self.problem, self.go_on, self.count = problem, go_on, len(problem.items)
        self.sizes, self.room = (
            measure_sizes(problem, cycle),
            problem.time.room(cycle, problem.workers_per_station),
        )
        self.groups = [time_group(problem, cycle), *tight_groups(problem, cycle)]
        totals = [total for group in self.groups for total in group.totals]
        self.group_starts = np.cumsum([0, *(len(group.totals) for group in self.groups[:-1])])
        self.per_worker = integers([min(total.per_worker, UNLIMITED) for total in totals])
        self.per_station = integers(
            [min(total.capacity.room(cycle, problem.workers_per_station), UNLIMITED) for total in totals]
        )
        # By item and total.
        self.least, self.awaited, self.smallest = np.zeros((3, self.count, len(totals)), np.int64)
        for column, total in enumerate(totals):
            for item in total.least:
                ways = self.sizes.ways[item] or [problem.items[item].whole]
                uses = [[total.capacity.use(item, piece) for piece in way.pieces] for way in ways]
                self.least[item, column], self.smallest[item, column] = (
                    min(map(sum, uses)),
                    min(map(min, uses)),
                )
                self.awaited[item, column] = min(
                    use[0] if way.deferred else sum(use) for use, way in zip(uses, ways, strict=True)
                )
        self.kinds = [0] * self.count  # those of all limits, in one numbering
        self.limits: list[tuple[int, int]] = []  # the kinds of each, and how many of them a station may have
        for limit in problem.kind_limits:
            offset = sum(own for own, _ in self.limits).bit_length()
            bits = {item: sum(1 << offset + kind for kind in own) for item, own in limit.kinds.items()}
            for item, own in bits.items():
                self.kinds[item] |= own
            self.limits.append((_union(bits.values()), limit.size))

    def heads(self, graph: Precedences, known: Array) -> tuple[Array, int]:
        """Later heads for the nodes than those `known`, and the fewest stations that start every item."""
        heads, length, width = known, 1, 1
        while self.limits and all(self.sizes.ways) and width <= Tuning.head_width:
            heads, stations, is_exact = self._heads_by_kinds(graph, heads.tolist(), width)
            length, width = max(length, stations), width * Tuning.head_widening
            if is_exact or width * length * graph.count * LOOK_WORK > Tuning.head_work:
                break
        return self._heads_by_work(graph, heads), length

    def _heads_by_kinds(self, graph: Precedences, known: list[int], width: int) -> tuple[Array, int, bool]:
        """The heads and the stations if `width` sets are kept, and whether no more were ever needed."""
        heads, every_item = integers(known), (1 << self.count) - 1
        before = [sum(1 << other for other in set(each)) for each in graph.predecessors]
        sets, station, is_exact = [0], 1, True
        while True:
            # All that no set holds yet starts here at the earliest.
            waiting = ~as_flags([_union(sets)], graph.count)[0]
            heads[waiting] = np.maximum(heads[waiting], station)
            reached: set[int] = set()
            for started in sets:
                by_kinds = self._startable(graph, before, known, started, station)
                reached.update(started | more for more in self._choices(by_kinds))
                tried = _union(by_kinds.values()).bit_count()
                if not self.go_on(LOOK_WORK * (graph.count + len(reached)) + TRY_WORK * tried):
                    return heads, station, True
            if any((each | each >> self.count) & every_item == every_item for each in reached):
                return heads, station, is_exact
            kept = _maximal(reached)
            # If nothing could start, the stations stay empty until some item may.
            station = station + 1 if kept != sets else min(head for head in known if head > station)
            if len(kept) > width:
                kept, is_exact = _maximal([*kept[: width - 1], _union(kept[width - 1 :])]), False
            sets = kept

    def _startable(
        self, graph: Precedences, before: list[int], known: list[int], started: int, station: int
    ) -> dict[int, int]:
        """The nodes that can start at the next station, by the kinds that it must have for that."""
        found: dict[int, int] = defaultdict(int)
        chains: dict[int, set[int]] = {}  # by such a node: its item, and the unstarted ones before it
        shut, sizes = ~started, self.sizes
        for node in graph.order:
            if known[node] > station or before[node] & shut or started >> node & 1:
                continue
            earlier = set[int]().union(*(chains.get(other, ()) for other in graph.predecessors[node]))
            item = node % self.count
            kinds = self.kinds[item] | _union(self.kinds[other] for other in earlier)
            if sizes.smallest[item] + sum(sizes.awaited[o] for o in earlier) <= self.room and self._allows(
                kinds
            ):
                found[kinds] |= 1 << node
                chains[node], shut = earlier | {item}, shut ^ 1 << node
        return found

    def _allows(self, kinds: int) -> bool:
        return all((kinds & own).bit_count() <= size for own, size in self.limits)

    def _choices(self, by_kinds: dict[int, int]) -> list[int]:
        """What the station starts, for each choice of its kinds. With too many choices, their union."""
        choices = {0}
        for kinds in by_kinds:
            choices |= {both for chosen in choices if self._allows(both := chosen | kinds)}
            if len(choices) > Tuning.kind_choices:
                return [_union(by_kinds.values())]
        return [
            _union(nodes for kinds, nodes in by_kinds.items() if not kinds & ~chosen)
            for chosen in _maximal(choices)
        ]

    def _heads_by_work(self, graph: Precedences, known: Array) -> Array:
        heads, ancestors = known.copy(), as_flags(graph.reversed.followers(), graph.count)
        for node in graph.order:
            earlier = np.flatnonzero(ancestors[node])
            if not self.go_on(SUM_WORK):
                break
            earlier = earlier[np.argsort(-heads[earlier])]
            sums = np.cumsum(self.awaited[earlier % self.count], axis=0) + self.smallest[node % self.count]
            heads[node] = (heads[earlier] - 1 + self._needed(sums, self.per_station)).max(initial=heads[node])
        return heads

    def least_size(self, heads: Array, tails: Array, latest: Array) -> tuple[int, int]:
        """The fewest stations and workers."""
        stations = workers = int((heads + tails).max()) - 1
        by_tail, by_latest = np.argsort(-tails), np.argsort(latest)
        by_latest = by_latest[latest[by_latest] < NEVER // 2]
        # By item: the workers, beyond one each, that the stations up to its latest must have.
        further = np.zeros_like(heads)
        for head in np.unique(heads):
            if not self.go_on(2 * SUM_WORK):
                break
            so_far = further[latest < head].max(initial=0)
            items = by_tail[heads[by_tail] >= head]
            sums, around = np.cumsum(self.least[items], axis=0), head + tails[items] - 2
            stations = max(stations, int((around + self._needed(sums, self.per_station)).max()))
            workers = max(workers, int((around + self._needed(sums, self.per_worker)).max() + so_far))
            items = by_latest[heads[by_latest] >= head]
            sums, length = np.cumsum(self.least[items], axis=0), latest[items] - head + 1
            if (self._needed(sums, self.per_station) > length).any():
                return NEVER, NEVER
            further[items] = np.maximum(further[items], so_far + self._needed(sums, self.per_worker) - length)
        return stations, max(stations, workers)

    def _needed(self, sums: Array, rooms: Array) -> Array:
        """For each row of sums by total, the stations or workers of these rooms that it needs. At least 1."""
        by_group = np.add.reduceat(-(-sums // rooms), self.group_starts, axis=1)
        needed: Array = (-(-by_group // [group.size for group in self.groups])).max(axis=1, initial=1)
        return needed


def _union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def _maximal(sets: Iterable[int]) -> list[int]:
    """Those that lie within no other, largest first."""
    kept: list[int] = []
    for each in sorted(sets, key=lambda bits: (-bits.bit_count(), bits)):
        if all(each | other != other for other in kept):
            kept.append(each)
    return kept
