"""The mirror of the lowering: turns a balance into a plan in the user's tasks and unit, and back."""

from dataclasses import replace
from math import sqrt
from typing import Any

from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.plan import Entry, Metrics, Plan, Station
from tdalbpc.problem import Balance, Placement, Problem


def lift(line: Line, problem: Problem, balance: Balance, **fields: Any) -> Plan:
    """The plan of a balance, with its figures worked out. `fields` set the rest, such as the status."""
    loads = problem.loads(balance)
    cycle = line.cycle or problem.shortest_cycle(balance)
    entries = _entries(line, problem, balance, len(loads))
    plan = empty_plan(
        line,
        problem,
        status="feasible",
        stations=len(loads),
        cycle=line.in_unit(cycle),
        penalty=line.in_unit(sum(placement.penalty for placement in balance)),
        metrics=_metrics(line, problem, loads, cycle),
        plan=tuple(
            Station(number, line.in_unit(load), tuple(tasks))
            for number, (load, tasks) in enumerate(zip(loads, entries, strict=True), 1)
        ),
    )
    return replace(plan, **fields)


def empty_plan(line: Line, problem: Problem, **fields: Any) -> Plan:
    """All that a plan says about the question, before there is an answer."""
    cycle = line.in_unit(line.cycle) if line.cycle else None
    plan = Plan(line.name, "unknown", cycle=cycle, unit=line.unit)
    named: dict[str, Any] = {"objective": problem.objective.name}
    return replace(plan, **named | fields)


def to_plan(line: Line, placements: Balance, **fields: Any) -> Plan:
    """The plan in which the line's own tasks are so placed, valid or not."""
    return lift(line, lower(line, fused=False), placements, **fields)


def to_balance(line: Line, problem: Problem, plan: Plan) -> Balance:
    """The balance of a plan whose tasks and times are the line's. An item is where its first task is."""
    scale, balance = 10**line.decimals, []
    led_by = {item.tasks[0]: number for number, item in enumerate(problem.items)}
    for station in plan.plan:
        for entry in station.tasks:
            if (number := led_by.get(line.index[entry.id])) is not None:
                item = problem.items[number]
                time = item.time if len(item.tasks) > 1 else int(entry.time * scale)
                balance.append(Placement(number, station.number, time, int(entry.penalty * scale)))
    return tuple(balance)


def _entries(line: Line, problem: Problem, balance: Balance, stations: int) -> list[list[Entry]]:
    """What each station does, in working order."""
    rank = {task: position for position, task in enumerate(line.order)}
    entries: list[list[Entry]] = [[] for _ in range(stations)]
    placed = ((task, placement) for placement in balance for task in problem.items[placement.item].tasks)
    for task, placement in sorted(placed, key=lambda pair: rank[pair[0]]):
        time = line.tasks[task].time if len(problem.items[placement.item].tasks) > 1 else placement.time
        entry = Entry(line.tasks[task].id, line.in_unit(time), line.in_unit(placement.penalty))
        entries[placement.station - 1].append(entry)
    return entries


def _metrics(line: Line, problem: Problem, loads: list[int], cycle: int) -> Metrics:
    room, peak = len(loads) * cycle, max(loads)
    return Metrics(
        efficiency=round(problem.work / room, 4),
        utilisation=round(sum(loads) / room, 4),
        idle=line.in_unit(room - sum(loads)),
        line_time=line.in_unit(room - cycle + loads[-1]),
        smoothness=round(sqrt(sum((peak - load) ** 2 for load in loads)) / 10**line.decimals, 4),
    )
