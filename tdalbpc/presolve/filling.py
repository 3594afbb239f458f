"""Fills one station after another with the most urgent items that fit."""

from bisect import bisect_left, insort
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from tdalbpc.presolve.roster import Roster
from tdalbpc.presolve.windows import last_declared
from tdalbpc.problem import IN, OUT, Balance, Problem
from tdalbpc.problem.balance import NEVER, Site, StationKind, Step, Workstation, in_working_order
from tdalbpc.problem.fitting import Usage, staffed
from tdalbpc.problem.primitives import Piece, Way

SCAN = 200  # ready items tried per choice, which keeps a pass near linear
IN_SIGHT = 12  # ready items by which, with their successors, a station's operators are chosen
_NOTHING = Way(())


class Rule(NamedTuple):
    ranks: dict[int, list[tuple[int, float]]]  # by leg and item: the lowest goes first
    divide: bool  # fill a station's idle time with a piece; otherwise divide only what cannot be done whole
    full_crews: bool  # a station gets all the workers that its first item allows, not just those it needs
    patient: bool  # a declared station waits until new ones have taken all the work that they can


class _Choice(NamedTuple):
    step: Step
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
        self.started: dict[int, _Choice] = {}
        self.done: set[int] = set()
        self.stations: list[Workstation] = []  # before the open one
        self.unused, self.sites = Usage(problem), sorted(problem.floor.sites)
        self.last_declared = last_declared(problem) if problem.floor.declared else []
        self.roster = Roster(problem, loads, cycle) if problem.operators else None
        self._open()

    def run(self) -> Balance | None:
        while self.ready:
            if (self.started and self._close_piece()) or self._whole_or_started() or self._first_piece():
                continue
            if self.here:
                self._close()
            elif later := [item.first for item in self.problem.items if item.first > len(self.stations) + 1]:
                self.stations += [Workstation()] * (min(later) - len(self.stations) - 1)
            else:
                return None
        self._close()
        balance = Balance(tuple(self.stations))
        return staffed(self.problem, balance) if self.roster else balance  # an empty station needs one too

    def _open(self) -> None:
        self.here: dict[int, Step] = {}
        self.usage, self.room, self.free = self.unused, self.problem.time.room(self.cycle), 0
        self.kind = StationKind(1, self._next_site()) if self.problem.floor.declared else StationKind()
        if self.roster:
            first = [(item, leg) for _, item, leg in self.ready[:IN_SIGHT]]
            after = (self.awaits[OUT if leg == IN else IN][item] for item, leg in first)
            items = dict.fromkeys(chain((item for item, _ in first), *after))
            self.roster.rank(item for item in items if item not in self.done)

    def _next_site(self) -> Site:
        """The next declared station that has work, unless more must be done by then than it can hold."""
        problem, sites = self.problem, [station.kind.site for station in self.stations]
        last, due = max(sites, default=Site()).declared, self.last_declared
        waiting = [item for item in range(len(due)) if item not in self.done]
        deadline = min(map(due.__getitem__, waiting), default=NEVER)
        allowed = {problem.items[item].declared for _, item, _ in self.ready}
        wanted = frozenset[int]().union(*filter(None, allowed))
        for site in self.sites[bisect_left(self.sites, Site(last + 1)) :]:
            if site.declared <= deadline and (None in allowed or site.declared in wanted):
                work = sum([self.loads[item] for item in waiting if due[item] == site.declared])
                may_open = problem.max_new is None or sites.count(Site()) < problem.max_new
                is_early = self.rule.patient or work > problem.time.room(self.cycle)
                return Site() if is_early and may_open and None in allowed else site
        return Site()

    def _close(self) -> None:
        steps = in_working_order(self.here.values(), self.problem.graph.ranks)
        workers = self.usage.fewest_workers(self.cycle) if self.kind.workers > 1 else 1
        station = Workstation(steps, StationKind(workers, self.kind.site))
        if self.roster:
            station = station.with_operators(self.usage.fewest_of(self.kind.operators, self.cycle))
            self.roster.take(station.kind.operators)
        self.stations.append(station)
        self._open()

    def _close_piece(self) -> bool:
        """Take the next piece of a way whose pieces must stay close, before anything else takes its room."""
        return any(self._next_piece(last) for last in self.started.values() if last.rest.within < NEVER)

    def _whole_or_started(self) -> bool:
        for _, item, leg in self.ready[:SCAN]:
            if item in self.started:
                if self._next_piece(self.started[item]):
                    return True
            elif (self.loads[item] <= self.free or not self.here) and self._whole(item, leg):
                return True
        return False

    def _next_piece(self, last: _Choice) -> bool:
        return any(self._take(*choice) for choice in _choices(last.step.item, last.step.leg, last.rest))

    def _whole(self, item: int, leg: int) -> bool:
        items = self.problem.items
        if item not in self.problem.mates:
            return self._take(Step(item, items[item].whole.pieces[0], leg))
        legs = self._with_mates(item, leg)
        steps = [Step(each, Piece(items[each].time), own) for each, own in legs.items()]
        if not (steps and self.started.keys().isdisjoint(legs) and (usage := self._fit(*steps))):
            return False
        self._use(usage)
        for step in steps:
            self._place(step, _NOTHING)
        return True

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

    def _first_piece(self) -> bool:
        for _, item, leg in self.ready[:SCAN] if self.problem.divisible else ():
            ways = self.ways[item]
            wanted = self.rule.divide or (ways and len(ways[0].pieces) > 1)
            if wanted and item not in self.started and item not in self.problem.mates:
                choices = (
                    choice for way in ways if len(way.pieces) > 1 for choice in _choices(item, leg, way)
                )
                if fitting := [choice for choice in choices if self._fit(choice.step)]:
                    return self._take(*max(fitting, key=_worth))
        return False

    def _fit(self, *steps: Step) -> Usage | None:
        """What the station would use with these steps, if they fit."""
        problem = self.problem
        for item, _, _ in steps:
            if item in self.here or problem.items[item].first > len(self.stations) + 1:
                return None
        usage = Usage(problem, steps, self.usage)
        kind = self.kind if self.here else self._kind_for(usage, full=True)
        return usage if kind.workers and usage.fits(kind, self.cycle) else None

    def _kind_for(self, usage: Usage, full: bool) -> StationKind:
        """For a station's first steps. It has no workers if no operators are left for them."""
        if self.roster:
            crew = self.roster.crew(usage, self.rule.full_crews)
            return StationKind(len(crew), self.kind.site, crew)
        return StationKind(usage.most_workers if full else usage.fewest_workers(self.cycle), self.kind.site)

    def _take(self, step: Step, rest: Way = _NOTHING) -> bool:
        """If it fits."""
        if usage := self._fit(step):
            self._use(usage)
            self._place(step, rest)
        return usage is not None

    def _use(self, usage: Usage) -> None:
        if not self.here and (self.roster or usage.most_workers > 1):
            self.kind = self._kind_for(usage, self.rule.full_crews)
            self.room = self.problem.time.room(self.cycle, self.kind.workers)
        self.usage, self.free = usage, self.room - usage.load

    def _place(self, step: Step, rest: Way) -> None:
        self.here[step.item] = step
        if rest.pieces:
            self.started[step.item] = _Choice(step, rest)
        else:
            self._finish(step.item)

    def _finish(self, item: int) -> None:
        self.started.pop(item, None)
        self.done.add(item)
        if self.roster:
            self.roster.finish(item)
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
