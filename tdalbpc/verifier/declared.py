"""Checks a plan's stations against those that the line declares, and the tasks that only some can take."""

from collections.abc import Iterator

from tdalbpc.line import Attribute, Line
from tdalbpc.plan import Plan, Station
from tdalbpc.verifier.violation import Violation, called, listed


def declared_faults(line: Line, plan: Plan, stations: list[set[int]]) -> Iterator[Violation]:
    """`stations` holds, for each task, the stations that do any of it."""
    yield from _id_faults(line, plan)
    if not line.declared:
        return
    for station in plan.plan:
        if not station.tasks:
            message = f"station {called(station)} is empty: on a line with declared stations, leave it out"
            yield Violation(message, stations=[station.number])
    new = [station.number for station in plan.plan if station.id is None]
    if line.new_stations is not None and len(new) > line.new_stations:
        opened = f"{len(new)} new station{'s' * (len(new) > 1)} (number {listed(list(map(str, new)))})"
        yield Violation(f"the plan opens {opened}, and the line allows {line.new_stations}", stations=new)
    yield from _fixed_value_faults(line, plan, stations)
    yield from _place_faults(line, plan, stations)


def _id_faults(line: Line, plan: Plan) -> Iterator[Violation]:
    """Each id is declared and stands once, and they come in the order of the line."""
    rank = {station.id: position for position, station in enumerate(line.declared)}
    named = [(station.id, station.number) for station in plan.plan if station.id is not None]
    if named and not rank:
        message = f"station {named[0][1]} has the id {named[0][0]!r}, but the line declares no stations"
        yield Violation(message, stations=[number for _, number in named])
        return
    seen: dict[str, int] = {}
    for id, number in named:
        if id not in rank:
            message = f"station {number} has the id {id!r}, which the line does not declare"
            yield Violation(message, stations=[number])
        elif id in seen:
            message = f"station {id!r} stands twice in the plan, as number {seen[id]} and number {number}"
            yield Violation(message, stations=[seen[id], number])
        else:
            if (previous := next(reversed(seen), None)) is not None and rank[previous] > rank[id]:
                message = f"station {id!r} comes after {previous!r}, but the line declares it before"
                yield Violation(message, stations=[seen[previous], number])
            seen[id] = number


def _fixed_value_faults(line: Line, plan: Plan, stations: list[set[int]]) -> Iterator[Violation]:
    having: dict[Attribute, list[str]] = {}
    for declared in line.declared:
        for attribute in dict.fromkeys(declared.attributes):
            having.setdefault(attribute, []).append(declared.id)
    for task, used in zip(line.tasks, stations, strict=True):
        for name, value in task.attributes:
            ids = having.get(Attribute(name, value), [])
            for number in sorted(used) if ids else ():
                if (station := plan.plan[number - 1]).id not in ids:
                    needed = f"{name} {value!r}" if isinstance(value, str) else f"{name} {value:f}"
                    owners = f"{listed(list(map(repr, ids)))} {'have' if ids[1:] else 'has'}"
                    message = (
                        f"task {task.id!r} needs {needed}, which only {owners}, but is at {_at(station)}"
                    )
                    yield Violation(message, [task.id], [number])


def _place_faults(line: Line, plan: Plan, stations: list[set[int]]) -> Iterator[Violation]:
    for task, first, last in line.places:
        ids = [station.id for station in line.declared[first - 1 : last]]
        for number in sorted(stations[task]):
            if (station := plan.plan[number - 1]).id not in ids:
                name, where = line.tasks[task].id, "..".join(map(repr, dict.fromkeys(ids[:1] + ids[-1:])))
                message = f"task {name!r} must be placed at {where}, but is at {_at(station)}"
                yield Violation(message, [name], [number])


def _at(station: Station) -> str:
    return f"station {called(station)}" + (", which is new" if station.id is None else "")
