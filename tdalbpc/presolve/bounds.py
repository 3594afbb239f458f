"""Lower bounds from the total work, and on the number of moves."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from tdalbpc.problem import Problem, Proof
from tdalbpc.problem.primitives import Capacity, Label, Way


def total_ticks(problem: Problem, ways: Sequence[Sequence[Way]] | None = None) -> int:
    """The least cycle × workers that holds all items, each in the cheapest of its `ways`, or else whole."""
    return max(_ticks_by_capacity(problem, ways).values())


def _ticks_by_capacity(problem: Problem, ways: Sequence[Sequence[Way]] | None) -> dict[Label, int]:
    cheapest = [
        min(ways[number], key=_size) if ways and ways[number] else item.whole
        for number, item in enumerate(problem.items)
    ]
    return {
        capacity.label: capacity.ticks(sum([capacity.total_use(n, cheapest[n]) for n in capacity.users]))
        for capacity in problem.capacities
        if capacity.timed
    }


def most_ticks(problem: Problem) -> int:
    """A cycle × workers that holds all items, each in its dearest way and for any operator."""
    if problem.operators:
        divisible = [(number, item) for number, item in enumerate(problem.items) if item.ways]

        def most(own: Capacity) -> int:
            uses = problem.whole_uses(own)
            for number, item in divisible:
                uses[number] = max([own.total_use(number, way) for way in item.forms])
            return own.ticks(sum(uses))

        return max(most(own) for profile in problem.profiles for own in problem.timed_for(profile))
    return total_ticks(problem, [[max(item.forms, key=_size)] for item in problem.items])


def work_bound(problem: Problem, ticks: int) -> int:
    """The head count, or else the cycle time, without which `total_ticks` do not fit."""
    divisor = problem.cycle if problem.objective.is_head_count else problem.most_workers
    assert divisor
    return max(1, -(-ticks // divisor))


def tightest_work(problem: Problem, ways: Sequence[Sequence[Way]] | None) -> tuple[int, Proof]:
    """The `work_bound`, and the first capacity that gives it."""
    bounds = {label: work_bound(problem, ticks) for label, ticks in _ticks_by_capacity(problem, ways).items()}
    label = max(bounds, key=bounds.__getitem__)
    return bounds[label], Proof("total work", label)


def least_ticks(problem: Problem, item: int) -> int:
    """The least cycle × workers at which an item fits in some way."""
    timed = [
        c for c in (problem.time, *(problem.capacities[n] for n in problem.capacities_used[item])) if c.timed
    ]
    return min(
        max(c.ticks(c.use(item, p)) for c in timed for p in way.pieces) for way in problem.items[item].forms
    )


def longest_piece(problem: Problem) -> tuple[int, Proof]:
    """The shortest cycle time at which every item fits a station."""
    ticks, item = max((least_ticks(problem, item), item) for item in range(len(problem.items)))
    label = Label("task", problem.items[item].tasks[0] + 1) if len(problem.items[item].tasks) == 1 else None
    return -(-ticks // problem.workers_per_station), Proof("packing bound", label)


def least_moves(
    problem: Problem, ways: Sequence[Sequence[Way]], cycle: int, earliest: list[int], latest: list[int]
) -> int:
    """A task moves if an old station is outside its window, or has no room left for it.

    An item counts at one old station only, and the smallest stay, so that no move is counted twice.
    """
    moves, staying = 0, defaultdict(list)
    for number, item in enumerate(problem.items):
        places = []
        for _, old in item.homes:
            pieces = [piece for way in ways[number] if len(way.pieces) == len(old) for piece in way.pieces]
            in_reach = problem.floor.old or (earliest[number] <= min(old) and max(old) <= latest[number])
            if pieces and in_reach:
                places.append((min(old), min(problem.time.use(number, piece) for piece in pieces)))
        moves += len(item.homes) - len(places)
        for station, load in places[:1]:
            staying[station].append(load)
    room = problem.time.room(cycle, problem.workers_per_station)
    return moves + sum(load > room for loads in staying.values() for load in accumulate(sorted(loads)))


def _size(way: Way) -> int:
    return sum(piece.size for piece in way.pieces)
