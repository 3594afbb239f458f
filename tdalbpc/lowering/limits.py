"""`limit`: a capacity for a sum, or a limit on kinds. A task's every piece counts its attribute in full."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm

from tdalbpc.line import Line
from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Capacity, KindLimit, Label

Values = dict[int, Decimal | str]  # by task


def add_limits(problem: Problem, line: Line) -> Problem:
    values: dict[str, Values] = {limit.attribute: {} for limit in line.limits}
    for number, task in enumerate(line.tasks):
        for name, value in task.attributes:
            if name in values:
                values[name][number] = value
    capacities, kind_limits = list(problem.capacities), []
    for number, (attribute, amount, kinds) in enumerate(line.limits, 1):
        if kinds:
            kind_limits.append(_kind_limit(Label("limit", number), int(amount), values[attribute]))
        else:
            capacities.append(_capacity(Label("limit", number), amount, values[attribute]))
    return replace(problem, capacities=tuple(capacities), kind_limits=tuple(kind_limits))


def _kind_limit(label: Label, size: int, values: Values) -> KindLimit:
    kinds = {value: frozenset({kind}) for kind, value in enumerate(dict.fromkeys(values.values()))}
    return KindLimit(label, size, {task: kinds[value] for task, value in values.items()})


def _capacity(label: Label, size: Decimal, values: Values) -> Capacity:
    """In the largest unit in which every amount is whole."""
    amounts = {task: Fraction(value) for task, value in values.items() if value}
    scale = lcm(*(amount.denominator for amount in amounts.values()))
    unit = Fraction(gcd(*(int(amount * scale) for amount in amounts.values())) or 1, scale)
    return Capacity(label, Fraction(size) // unit, {task: amount // unit for task, amount in amounts.items()})
