"""Turns a plan with the right count into one that a plant would install, at a small and counted effort.

It lowers the penalty, then draws the pieces of each task close together, then evens the loads. It proves
nothing.
"""

from dataclasses import replace
from math import sqrt

from tdalbpc.problem import Balance, Objective, Problem
from tdalbpc.problem.check import way_taken
from tdalbpc.problem.clock import WorkClock
from tdalbpc.problem.job import Found
from tdalbpc.problem.objectives import CYCLE, EVENNESS, NEW_STATIONS, PENALTY, SPREAD
from tdalbpc.problem.primitives import Item, Way
from tdalbpc.runner import Runner
from tdalbpc.tidying import tidy

SECONDS = 1.0  # of counted work, for a line of up to so many items; a longer one gets more by the square root
ITEMS = 150
NEW_STATIONS_SHARE = 1.0  # of that, in addition, where a plan opens new stations
# Each step's share of the effort that is left.
PENALTY_SHARE, SPREAD_SHARE, PEAK_SHARE = 0.45, 0.25, 0.5


def finishing_seconds(problem: Problem) -> float:
    return SECONDS * sqrt(max(1, len(problem.items) / ITEMS))


def opening_seconds(problem: Problem) -> float:
    """For `open_fewest`. It needs none where no new station can open beside declared ones."""
    may_open = problem.floor.declared and problem.max_new != 0
    return NEW_STATIONS_SHARE * finishing_seconds(problem) if may_open else 0


def finish(runner: Runner, problem: Problem, start: Found, clock: WorkClock, seconds: float) -> Found:
    """`problem` holds all that has been minimised so far."""
    problem = NEW_STATIONS.hold(problem, problem.new_stations(start.balance))
    runner, end, best = runner.searching(clock=clock, threads=1, presolve=False), clock.now() + seconds, start

    def improved(posed: Problem, objective: Objective, share: float) -> Found:
        if (now := clock.now()) >= end:
            return best
        return runner.minimise(
            replace(posed, objective=objective), now + share * (end - now), best
        ).ledger.best

    if PENALTY.measure(problem, best.balance):
        best = improved(problem, PENALTY, PENALTY_SHARE)
    pieces_after_the_first = best.balance.pieces - len(problem.items)
    if SPREAD.measure(problem, best.balance) > pieces_after_the_first:  # they are not all side by side yet
        best = improved(PENALTY.hold(problem, PENALTY.measure(problem, best.balance)), SPREAD, SPREAD_SHARE)
    frozen = _frozen(problem, best.balance)
    best = improved(frozen, CYCLE, PEAK_SHARE)
    if clock.now() < end:
        best = even_out(runner, CYCLE.hold(frozen, CYCLE.measure(frozen, best.balance)), best, end)
    balance = tidy(problem, best.balance)
    return start if balance == start.balance else Found(balance, best.by)


def open_fewest(runner: Runner, problem: Problem, start: Found, clock: WorkClock, seconds: float) -> Found:
    """Of the plans that are as good by all that `problem` holds, one with few new stations."""
    if not problem.new_stations(start.balance):
        return start
    searcher, posed = (
        runner.searching(clock=clock, threads=1, presolve=False),
        replace(problem, objective=NEW_STATIONS),
    )
    found = searcher.minimise(posed, clock.now() + seconds, start).ledger.best
    return found if posed.value(found.balance) < posed.value(start.balance) else start


def even_out(searcher: Runner, problem: Problem, start: Found, deadline: float) -> Found:
    """Spread the idle time under the problem's cycle time. Only the search can: it is a sum of squares."""
    if problem.operators:  # it would fill the idle time by giving each task to someone slower
        return start
    posed = replace(_frozen(problem, start.balance), objective=EVENNESS)
    found = searcher.minimise(posed, deadline, start).ledger.best
    balance = tidy(replace(problem, workers=posed.workers), found.balance)
    return Found(balance, found.by) if posed.value(balance) < posed.value(start.balance) else start


def _frozen(problem: Problem, balance: Balance) -> Problem:
    """With no more workers than the balance has, and no more division: a penalty would fill idle time."""
    return replace(problem, items=_as_divided(problem, balance), workers=balance.workers)


def _as_divided(problem: Problem, balance: Balance) -> tuple[Item, ...]:
    """The items, each with only the ways that are no dearer and no wider spread than in the balance."""
    items, placed = [], balance.by_item(len(problem.items))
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
