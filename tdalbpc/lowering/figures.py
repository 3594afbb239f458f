"""The figures of a plan, from its stations' loads. With models, a load is a mean, and so a fraction."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import sqrt

from tdalbpc.line import Line
from tdalbpc.plan import Metrics

MEAN_DECIMALS = 6
RATIO_DECIMALS = 4


def mean_in_unit(line: Line, ticks: Fraction) -> Decimal:
    """Exact if it is a whole number of ticks, and otherwise rounded half-even."""
    if ticks.denominator == 1:
        return line.in_unit(ticks.numerator)
    return Line((), decimals=MEAN_DECIMALS).in_unit(round(ticks * 10 ** (MEAN_DECIMALS - line.decimals)))


def metrics(
    line: Line, work: Fraction, loads: Sequence[Fraction], staffing: Sequence[int], cycle: int
) -> Metrics:
    room, total = sum(staffing) * cycle, sum(loads, Fraction(0))
    each = [load / workers for load, workers in zip(loads, staffing, strict=True)]
    peak = max(each)
    squares = sum(workers * (peak - load) ** 2 for load, workers in zip(each, staffing, strict=True))
    return Metrics(
        efficiency=round(float(work / room), RATIO_DECIMALS),
        utilisation=round(float(total / room), RATIO_DECIMALS),
        idle=mean_in_unit(line, room - total),
        line_time=mean_in_unit(line, room - staffing[-1] * cycle + loads[-1]),
        smoothness=round(sqrt(squares) / 10**line.decimals, RATIO_DECIMALS),
    )
