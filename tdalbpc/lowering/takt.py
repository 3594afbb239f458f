"""`demand` with models, `parallel` or paces: a takt between two ticks gives the cycle finer steps.

Uses are whole numbers, so all cycle times that give every crew the same room in every capacity allow the same
plans. The problem gets the one of them that keeps its numbers smallest.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import ceil, floor

from tdalbpc.errors import InputError
from tdalbpc.limits import MAX_WEIGHTED_TICKS
from tdalbpc.line import Line
from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Capacity


def add_takt(problem: Problem, line: Line) -> Problem:
    if not (takt := line.exact_cycle) or takt == line.cycle:
        return problem
    cycle = _equivalent_cycle(problem, Fraction(takt))
    time, *others = (
        _per_step(each, cycle.denominator) if each.timed else each for each in problem.capacities
    )
    finer = replace(
        problem,
        capacities=(_with_whole_size(time), *others),
        cycle=cycle.numerator,
        steps_per_tick=cycle.denominator,
    )
    works = (
        sum([own.total_use(number, item.whole) for number, item in enumerate(finer.items)])
        for own in finer.time.own or [finer.time]
    )
    if max(*works, finer.time.room(cycle.numerator, finer.workers_per_station)) >= MAX_WEIGHTED_TICKS:
        raise InputError("the times are too fine to be compared exactly with this takt: give a cycle time")
    return finer


def _equivalent_cycle(problem: Problem, takt: Fraction) -> Fraction:
    """In ticks. It is a whole number of loads, or of halves of one, or of thirds, and so on."""
    sizes = {capacity.size for capacity in problem.capacities if capacity.timed}
    rates = [size * workers for size in sizes for workers in range(1, problem.workers_per_station + 1)]
    least = max(Fraction(floor(takt * rate)) / rate for rate in rates)
    too_long = min(Fraction(floor(takt * rate) + 1) / rate for rate in rates)
    grids = (problem.time.size * parts for parts in count(1))
    return next(cycle for grid in grids if (cycle := Fraction(ceil(least * grid), grid)) < too_long)


def _per_step(capacity: Capacity, steps: int) -> Capacity:
    own = tuple(_per_step(each, steps) for each in capacity.own)
    return replace(capacity, size=Fraction(capacity.size, steps), own=own)


def _with_whole_size(capacity: Capacity) -> Capacity:
    factor = capacity.size.denominator
    per_piece, per_tick = (
        {item: use * factor for item, use in uses.items()} for uses in (capacity.per_piece, capacity.per_tick)
    )
    own = tuple(map(_with_whole_size, capacity.own))
    return replace(capacity, size=capacity.size.numerator, per_piece=per_piece, per_tick=per_tick, own=own)
