"""Which ways of each item can be used at a cycle time, and how much of a station they take."""

from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Piece, Way


class Sizes(NamedTuple):
    """By item. An item with no usable way counts as done whole."""

    ways: list[list[Way]]  # those whose every piece can stand in some station, whole first
    least: list[int]  # its load, with the penalties that it cannot avoid
    awaited: list[int]  # the least load that is done before its successors start
    smallest: list[int]  # the load of its smallest piece


def measure_sizes(problem: Problem, cycle: int) -> Sizes:
    sizes, use = Sizes(usable_ways(problem, cycle), [], [], []), problem.time.use
    for number, ways in enumerate(sizes.ways):
        ways = ways or [problem.items[number].whole]
        if len(ways) == 1 == len(ways[0].pieces):  # as most are
            for each in sizes[1:]:
                each.append(use(number, ways[0].pieces[0]))
            continue
        loads = [[use(number, piece) for piece in way.pieces] for way in ways]
        sizes.least.append(min(map(sum, loads)))
        sizes.smallest.append(min(map(min, loads)))
        first_pieces = [load[0] for load, way in zip(loads, ways, strict=True) if way.deferred]
        sizes.awaited.append(min([sizes.least[-1], *first_pieces]))
    return sizes


def usable_ways(problem: Problem, cycle: int) -> list[list[Way]]:
    """For each item, the ways whose every piece fits a station in every capacity."""
    time, most = problem.time, problem.workers_per_station
    rooms = [capacity.room(cycle, most) for capacity in problem.capacities]
    beside = max(_room_beside_larger_crews(problem, cycle), default=0)

    def fits(number: int, piece: Piece) -> bool:
        own = rooms[0] if most == 1 else max(beside, time.room(cycle, problem.items[number].workers))
        further = problem.capacities_used[number]
        return (
            time.use(number, piece) <= own
            and (not further or all(problem.capacities[c].use(number, piece) <= rooms[c] for c in further))
            and (not time.own or _has_crew(problem, number, piece, cycle))
        )

    count_able = cache(partial(_count_able, problem))
    mixed = {
        n for limit in problem.kind_limits for n, kinds in limit.kinds.items() if len(kinds) > limit.size
    }
    return [
        [
            way
            for way in item.forms
            if number not in mixed
            and (item.able is None or len(way.pieces) <= count_able(item.able))
            and (item.declared is None or len(way.pieces) <= len(item.declared))
            and all(fits(number, piece) for piece in way.pieces)
        ]
        for number, item in enumerate(problem.items)
    ]


def _count_able(problem: Problem, able: frozenset[int]) -> int:
    return sum([len(operators) for profile, operators in problem.profiles.items() if profile in able])


def _has_crew(problem: Problem, item: int, piece: Piece, cycle: int) -> bool:
    """For some w, there are w operators who can each do the piece in w cycles."""
    needed: list[int] = []  # by operator: the size of their crew, at the least
    for profile, operators in problem.profiles.items():
        if problem.can_do(profile, item):
            ticks = max(own.ticks(own.use(item, piece)) for own in problem.timed_for(profile))
            if ticks <= cycle:
                return True
            needed += [-(-ticks // cycle)] * len(operators)
    smallest = sorted(needed)[: problem.workers_per_station]
    return any(size <= count for count, size in enumerate(smallest, 1))


def _room_beside_larger_crews(problem: Problem, cycle: int) -> Iterator[int]:
    """An item gets more workers than it allows only by sharing a station with one that allows them."""
    time = problem.time
    for number, item in enumerate(problem.items):
        if item.workers > 1:
            smallest = min(time.use(number, piece) for way in item.forms for piece in way.pieces)
            yield time.room(cycle, item.workers) - smallest
