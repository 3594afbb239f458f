"""Checks the figures that a plan states about itself. One that it leaves out is no fault."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import isclose, sqrt

from tdalbpc.line import Line
from tdalbpc.plan import Metrics, Plan, Station
from tdalbpc.verifier.loads import DECIMALS, Load, is_at_rounded_takt, line_cycle, shown, stated_cycle
from tdalbpc.verifier.violation import Violation, called

# Ratios and the smoothness are rounded in the file.
_TOLERANCE = 0.001


def figure_faults(line: Line, plan: Plan, loads: list[Load]) -> Iterator[Violation]:
    for station, load in zip(plan.plan, loads, strict=True):
        yield from _station_faults(line, station, load)
    heads = sum(load.workers for load in loads)
    penalty = sum(
        Fraction(entry.penalty) for station in plan.plan for entry in station.tasks if entry.penalty
    )
    yield from _misstated("the number of stations", plan.stations, len(loads))
    yield from _misstated("the number of workers", plan.workers, heads)
    yield from _misstated("the total penalty", plan.penalty, penalty)
    yield from _cycle_faults(line, plan)
    if plan.metrics and (cycle := stated_cycle(line, plan)):
        yield from _metric_faults(line, plan.metrics, cycle, loads)
    values: dict[str, Decimal | int | None] = {"stations": len(loads), "workers": heads, "cycle": plan.cycle}
    if plan.lower_bound is not None and (value := values[plan.objective]) is not None:
        if plan.lower_bound > value:
            yield Violation(f"the plan states a lower bound of {plan.lower_bound}, above its own {value}")
        elif plan.status == "optimal" and plan.lower_bound < value:
            yield Violation(f"the plan calls {value} optimal, but its lower bound is only {plan.lower_bound}")


def _station_faults(line: Line, station: Station, load: Load) -> Iterator[Violation]:
    where, at = f"station {called(station)}", (station.number,)
    if station.load_stated:
        yield from _misstated(f"the load of {where}", station.load, _as_stated(line, load.mean), at)
    if not station.models:
        return
    actual = {model.name: own for model, own in zip(line.models, load.models, strict=True)}
    stated = dict(station.models)
    for name, own in station.models:
        if name in actual:
            yield from _misstated(f"the load of {where} for model {name!r}", own, actual[name], at)
        else:
            yield Violation(f"{where} states a load for {name!r}, which is no model of the line", stations=at)
    for name in actual:
        if name not in stated:
            yield Violation(f"{where} states the loads of its models, but none for {name!r}", stations=at)


def _cycle_faults(line: Line, plan: Plan) -> Iterator[Violation]:
    if (cycle := line_cycle(line)) is not None and plan.objective != "cycle":
        if not is_at_rounded_takt(line, plan):
            yield from _misstated("the cycle time", plan.cycle, round(cycle, DECIMALS))
    # Only a mean, or a load shared among workers, can fall between two ticks and so tempt a cycle there.
    elif plan.cycle and (line.models or line.parallels) and Fraction(plan.cycle) * 10**line.decimals % 1:
        yield Violation(
            f"the plan states a cycle time of {plan.cycle}, which is no multiple of {line.in_unit(1):f}"
        )


def _metric_faults(line: Line, metrics: Metrics, cycle: Fraction, loads: list[Load]) -> Iterator[Violation]:
    room = sum(load.workers for load in loads) * cycle
    total, last = sum(load.mean for load in loads), loads[-1]
    highest = max(load.mean / load.workers for load in loads)
    squares = sum(load.workers * (highest - load.mean / load.workers) ** 2 for load in loads)
    for name, said, actual in (
        ("the efficiency", metrics.efficiency, float(sum(load.work for load in loads) / room)),
        ("the utilisation", metrics.utilisation, float(total / room)),
        ("the smoothness", metrics.smoothness, sqrt(squares)),
    ):
        if not isclose(said, actual, abs_tol=_TOLERANCE):
            yield Violation(f"the plan states {name} as {said}, but it is {actual:.4f}")
    line_time = room - last.workers * cycle + last.mean
    yield from _misstated("the idle time", metrics.idle, _as_stated(line, room - total))
    yield from _misstated("the line time", metrics.line_time, _as_stated(line, line_time))


def _as_stated(line: Line, time: Fraction) -> Fraction:
    """A time that comes from a mean or a takt is rounded half-even."""
    return round(time, DECIMALS) if line.models or line.takt else time


def _misstated(
    name: str, stated: Decimal | int | None, actual: Fraction | int, stations: tuple[int, ...] = ()
) -> Iterator[Violation]:
    if stated is not None and Fraction(stated) != actual:
        yield Violation(f"the plan states {name} as {stated}, but it is {shown(actual)}", stations=stations)
