"""The stations that each item can reach, given the work that must come before it and after it."""

from typing import NamedTuple

from tdalbpc.presolve.sizes import Sizes
from tdalbpc.problem import Problem
from tdalbpc.problem.balance import NEVER


class Reach(NamedTuple):
    """By item: how many stations, up to and including that of any piece of it, the work must fill."""

    from_start: list[int]
    from_end: list[int]  # for an item that can defer, this holds only for its first piece


def reach(problem: Problem, sizes: Sizes, cycle: int) -> Reach:
    room = problem.time.room(cycle, problem.workers_per_station)

    def stations(work: tuple[int, ...]) -> list[int]:
        return [max(1, -(-(other + own) // room)) for other, own in zip(work, sizes.smallest, strict=True)]

    # An item waits only for the awaited part of an earlier one, but every piece of a later one waits for it.
    graph = problem.graph
    return Reach(stations(graph.sums_before(sizes.awaited)), stations(graph.sums_after(sizes.least)))


def windows(problem: Problem, reach: Reach, horizon: int) -> tuple[list[int], list[int]]:
    """The first and last station open to any piece of each item."""
    items, graph = problem.items, problem.graph
    own_last = [min(item.last, horizon) for item in items]
    if problem.u_shaped:
        # On the way in, a piece has the earlier work at its own or lower stations; on the way out, the later.
        out = [1 if number in problem.deferring else count for number, count in enumerate(reach.from_end)]
        return list(map(max, (item.first for item in items), map(min, reach.from_start, out))), own_last
    earliest = list(map(max, (item.first for item in items), reach.from_start))
    latest = [min(last, horizon + 1 - count) for last, count in zip(own_last, reach.from_end, strict=True)]
    for number in graph.order:
        earliest[number] = max([earliest[number], *(earliest[other] for other in graph.predecessors[number])])
    for number in reversed(graph.order):
        latest[number] = min([latest[number], *(latest[other] for other in graph.successors[number])])
    for number in problem.deferring:  # its first piece has held its predecessors back; the others can wait
        latest[number] = own_last[number]
    return earliest, latest


def last_declared(problem: Problem) -> list[int]:
    """For each item, a declared station by which it must be finished, or NEVER.

    On a straight line, that holds for all that it waits for too. An item that defers keeps only its own.
    """
    own = [NEVER if item.declared is None else max(item.declared, default=0) for item in problem.items]
    if problem.u_shaped or not problem.floor.declared:
        return own
    last = own.copy()
    for number in reversed(problem.graph.order):
        limit = min([last[number], *(last[other] for other in problem.graph.successors[number])])
        allowed = problem.items[number].declared
        last[number] = limit if allowed is None else max((k for k in allowed if k <= limit), default=0)
    return [own[n] if n in problem.deferring else last[n] for n in range(len(own))]
