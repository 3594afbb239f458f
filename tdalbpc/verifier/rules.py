"""Checks the rules about stations. `stations` holds, for each task, the stations that do any of it."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.verifier.loads import shown
from tdalbpc.verifier.violation import Violation, called


def rule_faults(line: Line, plan: Plan, stations: list[set[int]]) -> Iterator[Violation]:
    label = {station.number: called(station) for station in plan.plan}
    for group in line.together:
        used = sorted(set().union(*(stations[task] for task in group)))
        if len(used) > 1:
            ids = [line.tasks[task].id for task in group]
            names = ", ".join(map(repr, ids))
            message = f"{names} must be together, but use stations {', '.join(label[n] for n in used)}"
            yield Violation(message, ids, used)
    for group in line.apart:
        holder: dict[int, int] = {}
        for task in group:
            for station in sorted(stations[task]):
                if holder.setdefault(station, task) != task:
                    ids = [line.tasks[holder[station]].id, line.tasks[task].id]
                    message = f"{ids[0]!r} and {ids[1]!r} must be apart, but share station {label[station]}"
                    yield Violation(message, ids, [station])
    for task, first, last in () if line.declared else line.places:
        for station in sorted(stations[task]):
            if not first <= station <= last:
                where = f"{first}..{last}" if first < last else first
                name = line.tasks[task].id
                message = f"task {name!r} must be placed at {where}, but is at station {label[station]}"
                yield Violation(message, [name], [station])


def limit_faults(line: Line, plan: Plan, stations: list[set[int]]) -> Iterator[Violation]:
    """A station that holds a piece of a task counts the task's attributes in full."""
    values: dict[str, dict[int, dict[str, Decimal | str]]] = {
        limit.attribute: defaultdict(dict) for limit in line.limits
    }
    for task, used in zip(line.tasks, stations, strict=True):
        for name, value in task.attributes:
            for station in used if name in values else ():
                values[name][station][task.id] = value
    for attribute, amount, kinds in line.limits:
        for station, held in sorted(values[attribute].items()):
            where, over = f"station {called(plan.plan[station - 1])}", f"over the limit of {amount:f}"
            if kinds and len(distinct := dict.fromkeys(held.values())) > amount:
                listed = ", ".join(
                    repr(value) if isinstance(value, str) else f"{value:f}" for value in distinct
                )
                message = f"{where} has {len(distinct)} kinds of {attribute!r} ({listed}), {over}"
                yield Violation(message, held, [station])
            elif not kinds and (total := sum(map(Fraction, held.values()))) > Fraction(amount):
                message = f"{where} has a total {attribute!r} of {shown(total)}, {over}"
                yield Violation(message, held, [station])


def staffing_faults(line: Line, plan: Plan, stations: list[set[int]]) -> Iterator[Violation]:
    """The number of stations, and the workers at each and in all. An empty station counts one worker."""
    if line.stations is not None and len(plan.plan) > line.stations:
        verb = "uses" if plan.plan[-1].tasks else "lists"
        message = f"the plan {verb} {len(plan.plan)} stations, and the line allows {line.stations}"
        yield Violation(message, stations=range(line.stations + 1, len(plan.plan) + 1))
    anywhere = max((parallel.workers for parallel in line.parallels if not parallel.tasks), default=1)
    allowed = {station.number: anywhere if station.tasks else 1 for station in plan.plan}
    for workers, tasks in line.parallels:
        for number in set().union(*(stations[task] for task in tasks)):
            allowed[number] = max(allowed[number], workers)
    for station in plan.plan:
        if (station.workers or 1) > (most := allowed[station.number]):
            why = f"the line allows {most} there" if station.tasks else "an empty station has 1"
            message = f"station {called(station)} has {station.workers} workers, but {why}"
            yield Violation(message, stations=[station.number])
    heads = sum(station.workers or 1 for station in plan.plan)
    if line.workers is not None and heads > line.workers:
        yield Violation(f"the plan uses {heads} workers, and the line allows {line.workers}")
