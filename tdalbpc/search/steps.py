"""Each item as a small graph for the kernel: a *node* is what is left of it, and a *step* places one piece.

A step passes through a *gate*, which is open once no node of another item *holds* it. With n items:

    gate j        item j on a straight line, or on the way in: its predecessors hold it
    gate n + j    item j on the way out, which is filled from the end of the path: its successors hold it
    further ones  the later pieces of a deferred way on the way out: only its `until` items hold it

A state need not record legs. An item that is finished while a successor is not lies wholly on the way in,
since a piece on the way out would have waited for that successor; likewise the other way round.
"""

from collections import Counter
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from tdalbpc.problem import IN, OUT, Problem
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.primitives import Piece, Way
from tdalbpc.search.kernel.arrays import DONE


class Edge(NamedTuple):
    """A step, as the way from one node to another."""

    item: int
    piece: Piece
    leg: int
    gate: int
    target: int
    first: int  # the stations open to it
    last: int
    old: int  # the only old station open to it, or 0
    moved: int  # on an item's first step: how many of its tasks leave their old stations


class _Rest(NamedTuple):
    """What is left of an item."""

    item: int
    way: Way  # with only the pieces still to be placed
    stations: tuple[int, ...]  # the old stations that they must take, if the item is not to move
    reach: int  # the stations, from the next one on, that `within` leaves them
    has_first: bool  # the way's first piece is among them


def count_steps(way: Way, horizon: int) -> int:
    """About how many steps a way makes."""
    copies = Counter(way.pieces).values()
    count = len(way.pieces) if way.ordered else len(copies) * prod(count + 1 for count in copies) // 2
    return count * (way.within if way.within < horizon else 1)


class Steps:
    def __init__(self, problem: Problem, ways: list[list[Way]], horizon: int, counts_moves: bool) -> None:
        self.problem, self.horizon, count = problem, horizon, len(ways)
        self.legs = (IN, OUT) if problem.u_shaped else (IN,)
        self.owners = list(range(count)) * len(self.legs)  # by gate
        self._later_gates: dict[tuple[int, tuple[int, ...]], int] = {}
        self._held_out = [
            [count + before for before in each if OUT in self.legs] for each in problem.graph.predecessors
        ]
        for item in sorted(problem.deferring) if problem.u_shaped else ():
            self._add_later_gates(item, ways[item])
        # By node.
        self.items = [0, *range(count)]
        self.left: list[list[Way]] = [[Way(())], *ways]  # the sets of pieces that would finish the item
        self.holds = [[], *(self._held(item, each, True) for item, each in enumerate(ways))]
        self.idle = list(range(count + 1))
        self.leaving: list[list[Edge]] = [[] for _ in self.idle]
        self.cannot_wait: list[int] = []  # the nodes that need each of the stations that `within` leaves them
        self._nodes: dict[_Rest, int] = {}
        self._unlinked: list[_Rest] = []
        for item, each in enumerate(ways):
            self._link_untouched(item, each, counts_moves)
        while self._unlinked:
            self._link_started(self._unlinked.pop())
        self.flat = [step for steps in self.leaving for step in steps]

    def frees(self, node: int, step: Edge) -> list[int]:
        """The gates of its own leg that a step stops holding. Those of the other leg no longer matter."""
        count, held = len(self.problem.items), self.holds[node]
        if step.target != DONE:
            kept = self.holds[step.target]
            held = [] if held == kept else sorted(set(held) - set(kept))
        if self.problem.u_shaped:
            return [gate for gate in held if (gate < count) == (step.leg == IN) and step.gate < 2 * count]
        return held

    def _add_later_gates(self, item: int, ways: list[Way]) -> None:
        for until in dict.fromkeys(way.until for way in ways if way.deferred):
            self._later_gates[item, until] = len(self.owners)
            for later in until:
                self._held_out[later].append(len(self.owners))
            self.owners.append(item)

    def _held(self, item: int, ways: list[Way], holds_successors: bool) -> list[int]:
        successors = self.problem.graph.successors[item] if holds_successors else ()
        until = [later for way in ways for later in way.until]
        return list(dict.fromkeys([*successors, *until, *self._held_out[item]]))

    def _link_untouched(self, item: int, ways: list[Way], counts_moves: bool) -> None:
        homes = Counter(home.stations for home in self.problem.items[item].homes if counts_moves)
        sizes, moved = {len(stations) for stations in homes}, sum(homes.values())
        for way in sorted(ways, key=lambda way: len(way.pieces) not in sizes):
            for stations, staying in homes.items():
                if len(way.pieces) == len(stations):
                    self._link(
                        item + 1, _Rest(item, way, tuple(sorted(stations)), NEVER, True), moved - staying
                    )
            self._link(item + 1, _Rest(item, way, (), NEVER, True), moved)

    def _link_started(self, rest: _Rest) -> None:
        node = self._nodes[rest]
        self._link(node, rest, 0)
        if rest.reach == len(rest.way.pieces):
            self.cannot_wait.append(node)
        elif rest.reach < NEVER:
            self.idle[node] = self._node(rest._replace(reach=rest.reach - 1))

    def _link(self, node: int, rest: _Rest, moved: int) -> None:
        """Add the steps from `node` that place one of the pieces of `rest`."""
        item, way = self.problem.items[rest.item], rest.way
        old = rest.stations[0] if rest.stations else 0
        # The first piece starts the count of `within`, unless no line is long enough to break it.
        reach = rest.reach - 1 if rest.reach < NEVER else way.within if way.within < self.horizon else NEVER
        if reach < len(way.pieces) - 1:
            return
        for leg, at in self._choices(rest):
            target, is_first = DONE, rest.has_first and at == 0
            if pieces := way.pieces[:at] + way.pieces[at + 1 :]:
                has_first = way.deferred and rest.has_first and not is_first
                target = self._node(
                    _Rest(rest.item, way._replace(pieces=pieces), rest.stations[1:], reach, has_first)
                )
            gate = rest.item + leg * len(self.problem.items)
            if leg == OUT and way.deferred and not is_first:
                gate = self._later_gates[rest.item, way.until]
            self.leaving[node].append(
                Edge(rest.item, way.pieces[at], leg, gate, target, item.first, item.last, old, moved)
            )

    def _choices(self, rest: _Rest) -> Iterator[tuple[int, int]]:
        """Each leg, with the index of a piece that may go there next. Equal pieces are one choice."""
        pieces = rest.way.pieces
        for leg in self.problem.items[rest.item].legs if self.problem.u_shaped else self.legs:
            if rest.way.ordered:
                yield leg, 0 if leg == IN else len(pieces) - 1
            else:
                yield from ((leg, pieces.index(piece)) for piece in dict.fromkeys(pieces))

    def _node(self, rest: _Rest) -> int:
        if (node := self._nodes.get(rest)) is None:
            node = self._nodes[rest] = len(self.left)
            self.items.append(rest.item)
            self.left.append([rest.way])
            self.holds.append(self._held(rest.item, [rest.way], rest.has_first or not rest.way.deferred))
            self.idle.append(node)
            self.leaving.append([])
            self._unlinked.append(rest)
        return node
