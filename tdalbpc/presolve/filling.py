"""Fills one station after another with the most urgent items that fit."""

from bisect import insort
from collections.abc import Sequence
from typing import NamedTuple

from tdalbpc.presolve.windows import last_declared
from tdalbpc.problem import IN, OUT, Balance, Problem
from tdalbpc.problem.balance import NEVER, Site, StationKind, Step, Workstation, in_working_order
from tdalbpc.problem.fitting import Usage
from tdalbpc.problem.primitives import Piece, Way

SCAN = 200  # ready items tried per choice, which keeps a pass near linear


class Rule(NamedTuple):
    ranks: dict[int, list[tuple[int, float]]]  # by leg and item: the lowest goes first
    divide: bool  # fill a station's idle time with a piece; otherwise divide only what cannot be done whole
    full_crews: bool  # a station gets all the workers that its first item allows, not just those it needs


class _Choice(NamedTuple):
    step: Step
    rest: Way = Way(())  # the pieces still to be placed after this one, on the same leg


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
        self.started: dict[int, _Choice] = {}
        self.done: set[int] = set()
        self.stations: list[Workstation] = []  # before the open one
        self.sites, self.last_declared = sorted(problem.floor.sites), last_declared(problem)
        self._open()

    def run(self) -> Balance | None:
        while self.ready:
            if (
                choices := (self.started and self._close_piece())
                or self._whole_or_started()
                or self._first_piece()
            ):
                self._take(choices)
            elif self.here:
                self._close()
            elif later := [item.first for item in self.problem.items if item.first > self._number]:
                self.stations += [Workstation()] * (min(later) - self._number)
            else:
                return None
        self._close()
        return Balance(tuple(self.stations))

    @property
    def _number(self) -> int:
        return len(self.stations) + 1

    def _open(self) -> None:
        self.here: dict[int, Step] = {}
        self.usage, self.free = Usage(self.problem), 0
        self.kind = StationKind(site=self._next_site() if self.problem.floor.declared else Site())

    def _next_site(self) -> Site:
        """The next declared station that has work, unless more must be done by then than it can hold."""
        problem, sites = self.problem, [station.kind.site for station in self.stations]
        last, due = max(sites, default=Site()).declared, self.last_declared
        waiting = [item for item in range(len(due)) if item not in self.done]
        deadline = min((due[item] for item in waiting), default=NEVER)
        allowed = [problem.items[item].declared for _, item, _ in self.ready]
        for site in self.sites:
            if last < site.declared <= deadline and any(
                each is None or site.declared in each for each in allowed
            ):
                work = sum(self.loads[item] for item in waiting if due[item] == site.declared)
                may_open = problem.max_new is None or sites.count(Site()) < problem.max_new
                is_early = work > problem.time.room(self.cycle) and may_open and None in allowed
                return Site() if is_early else site
        return Site()

    def _close(self) -> None:
        steps = in_working_order(self.here.values(), self.problem.graph.ranks)
        self.stations.append(
            Workstation(steps, self.kind).with_workers(self.usage.fewest_workers(self.cycle))
        )
        self._open()

    def _close_piece(self) -> list[_Choice]:
        """The next piece of a way whose pieces must stay close, before anything else takes its room."""
        choices = (self._next_piece(last) for last in self.started.values() if last.rest.within < NEVER)
        return next(filter(None, choices), [])

    def _whole_or_started(self) -> list[_Choice]:
        for _, item, leg in self.ready[:SCAN]:
            if item in self.started:
                choices = self._next_piece(self.started[item])
            elif self.loads[item] <= self.free or not self.here:
                choices = self._whole(item, leg)
            else:
                continue
            if choices:
                return choices
        return []

    def _next_piece(self, last: _Choice) -> list[_Choice]:
        choices = _choices(last.step.item, last.step.leg, last.rest)
        return next(([choice] for choice in choices if self._fit([choice])), [])

    def _whole(self, item: int, leg: int) -> list[_Choice]:
        legs = self._with_mates(item, leg) if item in self.problem.mates else {item: leg}
        choices = [
            _Choice(Step(each, Piece(self.problem.items[each].time), own)) for each, own in legs.items()
        ]
        return choices if choices and self.started.keys().isdisjoint(legs) and self._fit(choices) else []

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

    def _first_piece(self) -> list[_Choice]:
        for _, item, leg in self.ready[:SCAN] if self.problem.divisible else ():
            ways = self.ways[item]
            wanted = self.rule.divide or (ways and len(ways[0].pieces) > 1)
            if wanted and item not in self.started and item not in self.problem.mates:
                choices = (
                    choice for way in ways if len(way.pieces) > 1 for choice in _choices(item, leg, way)
                )
                if fitting := [choice for choice in choices if self._fit([choice])]:
                    return [max(fitting, key=_worth)]
        return []

    def _fit(self, choices: list[_Choice]) -> bool:
        for (item, piece, _), _ in choices:
            is_too_long = (
                self.here and self.problem.time.use(item, piece) > self.free
            )  # which is quick to see
            if is_too_long or item in self.here or self.problem.items[item].first > self._number:
                return False
        usage = self.usage.plus(*(choice.step for choice in choices))
        return usage.fits(
            self.kind if self.here else self.kind._replace(workers=usage.most_workers), self.cycle
        )

    def _take(self, choices: list[_Choice]) -> None:
        self.usage = usage = self.usage.plus(*(choice.step for choice in choices))
        if not self.here:
            self.kind = self.kind._replace(
                workers=usage.most_workers if self.rule.full_crews else usage.fewest_workers(self.cycle)
            )
        self.free = self.problem.time.room(self.cycle, self.kind.workers) - usage.load
        for choice in choices:
            self.here[choice.step.item], self.started[choice.step.item] = choice.step, choice
            if not choice.rest.pieces:
                self._finish(choice.step.item)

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


def _choices(item: int, leg: int, way: Way) -> list[_Choice]:
    """Each piece of a way that may come next."""
    pieces = way.pieces
    places = range(len(pieces)) if not way.ordered else [0 if leg == IN else len(pieces) - 1]
    return [
        _Choice(Step(item, pieces[at], leg), way._replace(pieces=pieces[:at] + pieces[at + 1 :]))
        for at in places
    ]


def _worth(choice: _Choice) -> int:
    time, penalty = choice.step.piece
    return time - penalty - sum(piece.penalty for piece in choice.rest.pieces)
