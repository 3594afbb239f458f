"""Fills one station after another with the most urgent items that fit."""

from bisect import insort
from collections.abc import Sequence
from typing import NamedTuple

from tdalbpc.problem import IN, OUT, Balance, Placement, Problem
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.primitives import Piece, Way
from tdalbpc.problem.usage import Usage

SCAN = 200  # ready items tried per choice, which keeps a pass near linear
_NOTHING = Way(())


class Rule(NamedTuple):
    ranks: dict[int, list[tuple[int, float]]]  # by leg and item: the lowest goes first
    divide: bool  # fill a station's idle time with a piece; otherwise divide only what cannot be done whole
    full_crews: (
        bool  # a station gets all the workers that its first item allows, not just those that it needs
    )


class _Step(NamedTuple):
    item: int
    leg: int
    piece: Piece
    rest: Way  # the pieces still to be placed after this one, on the same leg


class Filling:
    """One pass. It lets no piece defer, and leaves it to the caller to check windows and `within`."""

    def __init__(
        self, problem: Problem, ways: Sequence[Sequence[Way]], loads: Sequence[int], cycle: int, rule: Rule
    ) -> None:
        self.problem, self.ways, self.loads, self.cycle, self.rule = problem, ways, loads, cycle, rule
        # By leg: what an item must wait for. The way out is filled from the end of the product's path.
        self.awaits = {IN: problem.graph.predecessors, OUT: problem.graph.successors}
        self.waiting = {leg: list(map(len, self.awaits[leg])) for leg in rule.ranks}
        self.ready = sorted(
            (rule.ranks[leg][item], item, leg)
            for leg, counts in self.waiting.items()
            for item, count in enumerate(counts)
            if not count
        )
        self.started: dict[int, _Step] = {}
        self.done: set[int] = set()
        self.placed: list[Placement] = []
        self._open(1)

    def run(self) -> Balance | None:
        while self.ready:
            if (
                steps := (self.started and self._close_piece())
                or self._whole_or_started()
                or self._first_piece()
            ):
                self._take(steps)
            elif self.here:
                self._open(self.station + 1)
            elif later := [item.first for item in self.problem.items if item.first > self.station]:
                self._open(min(later))
            else:
                return None
        return tuple(self.placed)

    def _open(self, station: int) -> None:
        self.station, self.here, self.usage = station, set[int](), Usage(self.problem, self.cycle)

    def _close_piece(self) -> list[_Step]:
        """The next piece of a way whose pieces must stay close, before anything else takes its room."""
        steps = (self._next_piece(step) for step in self.started.values() if step.rest.within < NEVER)
        return next(filter(None, steps), [])

    def _whole_or_started(self) -> list[_Step]:
        free = self.usage.room - self.usage.load
        for _, item, leg in self.ready[:SCAN]:
            if item in self.started:
                steps = self._next_piece(self.started[item])
            elif self.loads[item] <= free or not self.here:
                steps = self._whole(item, leg)
            else:
                continue
            if steps:
                return steps
        return []

    def _next_piece(self, last: _Step) -> list[_Step]:
        return next(([step] for step in _steps(last.item, last.leg, last.rest) if self._fit([step])), [])

    def _whole(self, item: int, leg: int) -> list[_Step]:
        items = self.problem.items
        if item not in self.problem.mates:
            steps = [_Step(item, leg, Piece(items[item].time), _NOTHING)]
        elif self.started.keys().isdisjoint(legs := self._with_mates(item, leg)):
            steps = [_Step(each, own, Piece(items[each].time), _NOTHING) for each, own in legs.items()]
        else:
            return []
        return steps if steps and self._fit(steps) else []

    def _with_mates(self, item: int, leg: int) -> dict[int, int]:
        """The leg of a tied item, of its mates and of all that they wait for, in the order of placing."""
        legs, queue = {item: leg}, [item]
        while queue and len(legs) <= SCAN:
            current = queue.pop()
            for other in (*self.problem.mates.get(current, ()), *self.awaits[legs[current]][current]):
                if other not in legs and other not in self.done:
                    open_legs = (each for each, counts in self.waiting.items() if not counts[other])
                    legs[other] = next(open_legs, legs[current])
                    queue.append(other)
        order = [n for n in self.problem.graph.order if n in legs and not queue]
        return {n: IN for n in order if legs[n] == IN} | {n: OUT for n in order[::-1] if legs[n] == OUT}

    def _first_piece(self) -> list[_Step]:
        for _, item, leg in self.ready[:SCAN] if self.problem.divisible else ():
            ways = self.ways[item]
            wanted = self.rule.divide or (ways and len(ways[0].pieces) > 1)
            if wanted and item not in self.started and item not in self.problem.mates:
                steps = (step for way in ways if len(way.pieces) > 1 for step in _steps(item, leg, way))
                if fitting := [step for step in steps if self._fit([step])]:
                    return [max(fitting, key=_worth)]
        return []

    def _fit(self, steps: list[_Step]) -> bool:
        items, usage, fitted = self.problem.items, self.usage, 0
        if not self.here and self.problem.workers_per_station > 1:
            usage.staff(max(items[step.item].workers for step in steps))
        for item, _, piece, _ in steps:
            if items[item].first > self.station or item in self.here or not usage.fits(item, piece):
                break
            fitted += 1
            if fitted < len(steps):
                usage.add(item, piece)
        for step in steps[: min(fitted, len(steps) - 1)]:
            usage.remove(step.item, step.piece)
        return fitted == len(steps)

    def _take(self, steps: list[_Step]) -> None:
        is_first = not self.here
        for step in steps:
            self.placed.append(Placement(step.item, self.station, *step.piece, step.leg))
            self.usage.add(step.item, step.piece)
            self.here.add(step.item)
            self.started[step.item] = step
            if not step.rest.pieces:
                self._finish(step.item)
        if is_first and self.usage.workers > 1 and not self.rule.full_crews:
            self.usage.staff(self.usage.workers_needed())

    def _finish(self, item: int) -> None:
        del self.started[item]
        self.done.add(item)
        for leg, counts in self.waiting.items():
            ranks = self.rule.ranks[leg]
            if not counts[item]:
                self.ready.remove((ranks[item], item, leg))
            for other in self.awaits[OUT if leg == IN else IN][item]:
                counts[other] -= 1
                if not counts[other] and other not in self.done:
                    insort(self.ready, (ranks[other], other, leg))


def _steps(item: int, leg: int, way: Way) -> list[_Step]:
    """Each piece of a way that may come next."""
    pieces = way.pieces
    choices = range(len(pieces)) if not way.ordered else [0 if leg == IN else len(pieces) - 1]
    return [
        _Step(item, leg, pieces[at], way._replace(pieces=pieces[:at] + pieces[at + 1 :])) for at in choices
    ]


def _worth(step: _Step) -> int:
    return step.piece.time - step.piece.penalty - sum(piece.penalty for piece in step.rest.pieces)
