"""Turns a raw balance into a plan in the user's unit, and back."""

from dataclasses import replace
from math import sqrt
from typing import Any

from tdalbpc.line import Line
from tdalbpc.plan import Entry, Metrics, Plan, Station
from tdalbpc.problem import Balance, Placement, loads


def to_plan(line: Line, balance: Balance, **fields: Any) -> Plan:
    """The plan of a balance, with its figures worked out. `fields` set the rest, such as the status."""
    used = loads(balance)
    cycle = line.cycle or max(1, *used)
    rank = {task: position for position, task in enumerate(line.order)}
    entries: list[list[Entry]] = [[] for _ in used]
    for task, station, time, penalty in sorted(balance, key=lambda placement: rank[placement.task]):
        entries[station - 1].append(Entry(line.tasks[task].id, line.in_unit(time), line.in_unit(penalty)))
    room, peak = len(used) * cycle, max(used)
    plan = Plan(
        line=line.name,
        status="feasible",
        objective="stations" if line.cycle else "cycle",
        stations=len(used),
        cycle=line.in_unit(cycle),
        penalty=line.in_unit(sum(placement.penalty for placement in balance)),
        unit=line.unit,
        metrics=Metrics(
            efficiency=round(line.work / room, 4),
            utilisation=round(sum(used) / room, 4),
            idle=line.in_unit(room - sum(used)),
            line_time=line.in_unit(room - cycle + used[-1]),
            smoothness=round(sqrt(sum((peak - load) ** 2 for load in used)) / 10**line.decimals, 4),
        ),
        plan=tuple(
            Station(number, line.in_unit(load), tuple(tasks))
            for number, (load, tasks) in enumerate(zip(used, entries, strict=True), 1)
        ),
    )
    return replace(plan, **fields)


def to_balance(line: Line, plan: Plan) -> Balance:
    """The balance of a plan whose tasks and times are the line's."""
    scale = 10**line.decimals
    return tuple(
        Placement(line.index[entry.id], station.number, int(entry.time * scale), int(entry.penalty * scale))
        for station in plan.plan
        for entry in station.tasks
    )
