"""Checks a plan against its line, from the problem's definition alone.

It shares no code with the lowering, presolve, the models or the search: not even `Task.ways`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import isclose, sqrt
from typing import NamedTuple

from tdalbpc.arguments import require_line, require_plan
from tdalbpc.line import Line, Task
from tdalbpc.plan import Plan


class _Placed(NamedTuple):
    """A task or a piece at its station, in ticks."""

    task: int
    station: int
    time: int
    penalty: int


def verify(line: Line, plan: Plan) -> list[str]:
    """Every way in which a plan breaks the line or misstates its own figures. None means that it is valid."""
    require_line(line, "verify")
    require_plan(plan, "verify")
    if not plan.plan:
        return [f"the plan has no stations (its status is {plan.status})"]
    numbers = [station.number for station in plan.plan]
    if numbers != list(range(1, len(numbers) + 1)):
        return [f"the stations must be numbered 1 to {len(numbers)}, in order"]
    faults, balance = [], []
    for station in plan.plan:
        for entry in station.tasks:
            time, penalty = (Fraction(value) * 10**line.decimals for value in (entry.time, entry.penalty))
            if entry.id not in line.index:
                faults.append(f"station {station.number} holds {entry.id!r}, which is no task of the line")
            elif time.denominator != 1 or penalty.denominator != 1:
                faults.append(f"{entry.id!r} at station {station.number} has a time that the spec does not")
            else:
                balance.append(_Placed(line.index[entry.id], station.number, int(time), int(penalty)))
    if plan.unit and line.unit and plan.unit != line.unit:
        faults.append(f"the plan is in {plan.unit}, but the line is in {line.unit}")
    placed: list[list[_Placed]] = [[] for _ in line.tasks]
    for piece in balance:
        placed[piece.task].append(piece)
    stations = [{piece.station for piece in pieces} for pieces in placed]
    for task, pieces in zip(line.tasks, placed, strict=True):
        faults += _task(line, task, pieces)
    faults += [*_capacity(line, balance), *_precedences(line, stations), *_rules(line, stations)]
    return [*faults, *_working_order(line, plan), *_figures(line, plan)]


def _task(line: Line, task: Task, pieces: list[_Placed]) -> Iterator[str]:
    if not pieces:
        yield f"task {task.id!r} is in no station"
        return
    if len(pieces) == 1 and (pieces[0].time, pieces[0].penalty) == (task.time, 0):
        return
    if len({piece.station for piece in pieces}) < len(pieces):
        yield f"task {task.id!r} stands twice in one station: its pieces must go to different stations"
    used = Counter((piece.time, piece.penalty) for piece in pieces)
    offers = [(Counter((p.time, p.penalty) for p in split.pieces), split.pool) for split in task.splits]
    total = sum(piece.time for piece in pieces)
    shown = ", ".join(
        f"{line.in_unit(piece.time)} with penalty {line.in_unit(piece.penalty)} at station {piece.station}"
        for piece in pieces
    )
    if total != task.time:
        yield f"task {task.id!r} takes {line.in_unit(task.time)}, but the plan has {shown}"
    elif len(pieces) == 1:
        yield f"task {task.id!r} is done whole, which carries no penalty, but the plan has {shown}"
    elif not any(not used - offer and (pool or not offer - used) for offer, pool in offers):
        yield f"task {task.id!r} is divided in a way that the spec does not offer: {shown}"


def _capacity(line: Line, balance: list[_Placed]) -> Iterator[str]:
    loads: dict[int, int] = defaultdict(int)
    for placement in balance:
        loads[placement.station] += placement.time + placement.penalty
    for station, load in sorted(loads.items()):
        if line.cycle is not None and load > line.cycle:
            yield (
                f"station {station} has a load of {line.in_unit(load)}, "
                f"over the cycle time of {line.in_unit(line.cycle)}"
            )
    if line.stations is not None and max(loads, default=0) > line.stations:
        yield f"the plan uses {max(loads)} stations, and the line allows {line.stations}"


def _precedences(line: Line, stations: list[set[int]]) -> Iterator[str]:
    for before, after in line.precedences:
        if stations[before] and stations[after] and max(stations[before]) > min(stations[after]):
            yield (
                f"precedence broken: {line.tasks[before].id!r} (station {max(stations[before])}) must come "
                f"before {line.tasks[after].id!r} (station {min(stations[after])})"
            )


def _rules(line: Line, stations: list[set[int]]) -> Iterator[str]:
    for group in line.together:
        used = sorted(set().union(*(stations[task] for task in group)))
        if len(used) > 1:
            names = ", ".join(repr(line.tasks[task].id) for task in group)
            yield f"{names} must be together, but use stations {', '.join(map(str, used))}"
    for group in line.apart:
        holder: dict[int, int] = {}
        for task in group:
            for station in sorted(stations[task]):
                if holder.setdefault(station, task) != task:
                    names = f"{line.tasks[holder[station]].id!r} and {line.tasks[task].id!r}"
                    yield f"{names} must be apart, but share station {station}"
    for task, first, last in line.places:
        for station in sorted(stations[task]):
            if not first <= station <= last:
                where = f"{first}..{last}" if first < last else first
                yield f"task {line.tasks[task].id!r} must be placed at {where}, but is at station {station}"


def _working_order(line: Line, plan: Plan) -> Iterator[str]:
    for station in plan.plan:
        position = {line.index.get(entry.id): number for number, entry in enumerate(station.tasks)}
        for task, number in position.items():
            for before in line.predecessors[task] if task is not None else ():
                if task is not None and position.get(before, -1) > number:
                    yield (
                        f"station {station.number} lists {line.tasks[task].id!r} before "
                        f"{line.tasks[before].id!r}, which must be done first"
                    )


def _figures(line: Line, plan: Plan) -> Iterator[str]:
    loads = [sum((e.time + e.penalty for e in station.tasks), Decimal(0)) for station in plan.plan]
    penalty = sum(entry.penalty for station in plan.plan for entry in station.tasks)
    stated: list[tuple[str, Decimal | int | None, Decimal | int]] = [
        *(
            (f"the load of station {s.number}", s.load, load)
            for s, load in zip(plan.plan, loads, strict=True)
        ),
        ("the number of stations", plan.stations, len(loads)),
        ("the total penalty", plan.penalty, penalty),
    ]
    if line.cycle is not None and plan.objective == "stations":
        stated.append(("the cycle time", plan.cycle, line.in_unit(line.cycle)))
    elif plan.cycle is not None and max(loads) > plan.cycle:
        yield f"the plan states a cycle time of {plan.cycle}, but a station has a load of {max(loads)}"
    if line.stations is not None and len(loads) > line.stations and not plan.plan[-1].tasks:
        yield f"the plan lists {len(loads)} stations, and the line allows {line.stations}"
    if plan.metrics and plan.cycle:
        metrics, room, peak = plan.metrics, len(loads) * plan.cycle, max(loads)
        stated.append(("the idle time", metrics.idle, room - sum(loads)))
        stated.append(("the line time", metrics.line_time, room - plan.cycle + loads[-1]))
        for name, said, actual in (
            ("the efficiency", metrics.efficiency, float((sum(loads) - penalty) / room)),
            ("the utilisation", metrics.utilisation, float(sum(loads) / room)),
            ("the smoothness", metrics.smoothness, sqrt(sum((peak - load) ** 2 for load in loads))),
        ):
            # Ratios are rounded in the file.
            if not isclose(said, actual, abs_tol=0.001):
                yield f"the plan states {name} as {said}, but it is {actual:.4f}"
    for name, claimed, true in stated:
        if claimed is not None and claimed != true:
            yield f"the plan states {name} as {claimed}, but it is {true}"
    value = len(loads) if plan.objective == "stations" else plan.cycle
    if plan.lower_bound is not None and value is not None:
        if plan.lower_bound > value:
            yield f"the plan states a lower bound of {plan.lower_bound}, above its own {value}"
        elif plan.status == "optimal" and plan.lower_bound < value:
            yield f"the plan calls {value} optimal, but its lower bound is only {plan.lower_bound}"
