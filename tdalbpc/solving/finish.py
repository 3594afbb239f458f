"""Turns a plan with the right count into one that a plant would install, at a small and counted effort.

It lowers the penalty, then draws the pieces of each task close together, then evens the loads. It proves
nothing.
"""

from dataclasses import replace
from math import sqrt

from tdalbpc.problem import Balance, Objective, Problem
from tdalbpc.problem.balance import by_item
from tdalbpc.problem.check import way_taken
from tdalbpc.problem.clock import WorkClock
from tdalbpc.problem.objectives import CYCLE, EVENNESS, PENALTY, SPREAD
from tdalbpc.problem.primitives import Item, Way
from tdalbpc.solving.stage import Runner
from tdalbpc.solving.tidy import tidy

Found = tuple[Balance, str]  # with the name of what found it

SECONDS = 1.0  # of counted work, for a line of up to so many items; a longer one gets more by the square root
ITEMS = 150
# Each step's share of the effort that is left.
PENALTY_SHARE, SPREAD_SHARE, PEAK_SHARE = 0.45, 0.25, 0.5


def finishing_seconds(problem: Problem) -> float:
    return SECONDS * sqrt(max(1, len(problem.items) / ITEMS))


def finish(runner: Runner, problem: Problem, best: Found, clock: WorkClock, seconds: float) -> Found:
    """`problem` holds all that has been minimised so far."""
    settings = replace(runner.settings, clock=clock, threads=1, presolve=False)
    runner, end, start = Runner("search", settings, runner.stop), clock.now() + seconds, best

    def improved(posed: Problem, objective: Objective, share: float) -> Found:
        now = clock.now()
        if now >= end:
            return best
        ledger = runner.minimise(replace(posed, objective=objective), now + share * (end - now), best).ledger
        assert ledger.balance and ledger.found_by
        return ledger.balance, ledger.found_by

    if PENALTY.measure(problem, best[0]):
        best = improved(problem, PENALTY, PENALTY_SHARE)
    pieces_after_the_first = len(best[0]) - len(problem.items)
    if SPREAD.measure(problem, best[0]) > pieces_after_the_first:  # they are not all side by side yet
        best = improved(PENALTY.hold(problem, PENALTY.measure(problem, best[0])), SPREAD, SPREAD_SHARE)
    frozen = replace(problem, items=_as_divided(problem, best[0]), workers=sum(problem.staffing(best[0])))
    best = improved(frozen, CYCLE, PEAK_SHARE)
    best = improved(CYCLE.hold(frozen, frozen.shortest_cycle(best[0])), EVENNESS, 1)
    balance = tidy(problem, best[0])
    return start if balance == tuple(sorted(start[0])) else (balance, best[1])


def _as_divided(problem: Problem, balance: Balance) -> tuple[Item, ...]:
    """The items, each with only the ways that are no dearer and no wider spread than in the balance."""
    items, placed = [], by_item(balance, len(problem.items))
    for number, (item, pieces) in enumerate(zip(problem.items, placed, strict=True)):
        ways: tuple[Way, ...] = ()
        if len(pieces) > 1 and (taken := way_taken(problem, placed, number)):
            span = max(p.station for p in pieces) - min(p.station for p in pieces)
            ways = tuple(
                way._replace(within=min(way.within, span))
                for way in item.ways
                if _penalty(way) <= _penalty(taken)
            )
        items.append(item._replace(ways=ways))
    return tuple(items)


def _penalty(way: Way) -> int:
    return sum(piece.penalty for piece in way.pieces)
