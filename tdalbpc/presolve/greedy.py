"""Quick plans from priority rules, forwards and backwards, with and without division."""

import random
from collections.abc import Iterator

from tdalbpc.presolve.filling import Filling, Rule
from tdalbpc.presolve.sizes import Sizes, usable_ways
from tdalbpc.presolve.windows import last_declared, reach, windows
from tdalbpc.problem import IN, OUT, Balance, Problem
from tdalbpc.problem.balance import NEVER

TAIL_WEIGHTS = (1, 0.01)  # rank by all the work that an item holds up, or nearly by its own time alone
NOISE = 0.5  # the most that chance adds to a priority, as a share of it
FIXED_RULES = 8  # the passes before chance comes in


def greedy_plans(problem: Problem, sizes: Sizes, cycle: int, passes: int) -> Iterator[Balance]:
    """Candidates, which the caller must check. The same arguments give the same plans."""
    rng, directions = random.Random(0), [(problem, sizes.ways)]
    if not (problem.has_windows or problem.u_shaped):
        mirrored, has_order = problem.mirrored(), any(way.ordered for ways in sizes.ways for way in ways)
        directions.append((mirrored, usable_ways(mirrored, cycle) if has_order else sizes.ways))
    loads = [problem.time.total_use(number, item.whole) for number, item in enumerate(problem.items)]
    dues = [
        last_declared(posed) if posed.floor.declared else _due(problem, sizes, cycle)
        for posed, _ in directions
    ]
    for number in range(passes):
        backwards, weight = number % len(directions), TAIL_WEIGHTS[number // 2 % 2]
        noise, (posed, ways) = NOISE * (number >= FIXED_RULES), directions[backwards]
        tails = {IN: posed.graph.sums_after(loads)} | (
            {OUT: posed.graph.sums_before(loads)} if posed.u_shaped else {}
        )
        ranks = {
            leg: [
                (dues[backwards][n], -(load + weight * tail[n]) * (1 + noise * rng.random()))
                for n, load in enumerate(loads)
            ]
            for leg, tail in tails.items()
        }
        rule = Rule(
            ranks, divide=number // 4 % 2 == 1, full_crews=number % 4 in (1, 2), patient=number % 4 > 1
        )
        if balance := Filling(posed, ways, loads, cycle, rule).run():
            yield balance.mirrored(problem.floor.mirror) if backwards else balance


def _due(problem: Problem, sizes: Sizes, cycle: int) -> list[int]:
    """The last station of each item that a window holds to one, and one common number for all others."""
    if not problem.has_windows:
        return [0] * len(problem.items)
    return [min(last, NEVER // 2) for last in windows(problem, reach(problem, sizes, cycle), NEVER)[1]]
