"""Keeps a problem small enough to set up. Thirty unequal pieces in any order have a billion subsets."""

from dataclasses import replace

from tdalbpc.problem import Problem
from tdalbpc.search.steps import count_steps

FEW_STEPS = 100  # a way with no more is never restricted


def restrict(problem: Problem, horizon: int, most_steps: int) -> Problem:
    """The problem itself, or one in which the ways with the most steps must take their pieces longest first.

    Every plan of the restricted problem is one of the original. A proof does not carry over.
    """
    counts = [
        (count_steps(way, horizon), number, at)
        for number, item in enumerate(problem.items)
        for at, way in enumerate(item.ways)
        if not way.ordered
    ]
    large = sorted(entry for entry in counts if entry[0] > FEW_STEPS)
    excess, items = sum(count for count, _, _ in large) - most_steps, list(problem.items)
    if excess <= 0:
        return problem
    while excess > 0:
        count, number, at = large.pop()
        ways = items[number].ways
        items[number] = items[number]._replace(
            ways=(*ways[:at], ways[at]._replace(ordered=True), *ways[at + 1 :])
        )
        excess -= count
    return replace(problem, items=tuple(items))
