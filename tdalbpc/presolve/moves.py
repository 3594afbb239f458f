"""How many tasks cannot stay where the old plan has them."""

from collections import defaultdict
from itertools import accumulate

from tdalbpc.presolve.windows import forms
from tdalbpc.problem import Problem


def least_moves(problem: Problem, capacity: int, earliest: list[int], latest: list[int]) -> int:
    """A task moves if an old station is outside its window, or has no room left for it.

    Each task counts at its first old station only, and the smallest stay, so that none is counted twice.
    """
    moves, staying = 0, defaultdict(list)
    for task, old in problem.home.items():
        ways = [way for way in forms(problem.line.tasks[task], capacity) if len(way) == len(old)]
        if ways and earliest[task] <= min(old) and max(old) <= latest[task]:
            staying[min(old)].append(min(piece.size for way in ways for piece in way))
        else:
            moves += 1
    return moves + sum(load > capacity for sizes in staying.values() for load in accumulate(sorted(sizes)))
