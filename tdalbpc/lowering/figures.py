"""The figures of a plan, from its stations' loads. With models, a load is a mean, and so a fraction."""

from collections.abc import Sequence
from fractions import Fraction
from math import sqrt

from tdalbpc.line import Line
from tdalbpc.plan import Metrics

RATIO_DECIMALS = 4


def metrics(
    line: Line, work: Fraction, loads: Sequence[Fraction], staffing: Sequence[int], cycle: Fraction | int
) -> Metrics:
    room, total = sum(staffing) * cycle, sum(loads, Fraction(0))
    each = [load / workers for load, workers in zip(loads, staffing, strict=True)]
    peak = max(each)
    squares = sum(workers * (peak - load) ** 2 for load, workers in zip(each, staffing, strict=True))
    return Metrics(
        efficiency=round(float(work / room), RATIO_DECIMALS),
        utilisation=round(float(total / room), RATIO_DECIMALS),
        idle=line.in_unit(room - total),
        line_time=line.in_unit(room - staffing[-1] * cycle + loads[-1]),
        smoothness=round(sqrt(squares) / 10**line.decimals, RATIO_DECIMALS),
    )
