"""The plant rules of a line, in words, each with where the plan keeps it."""

from collections.abc import Iterator
from typing import NamedTuple

from tdalbpc.line import Line, Split
from tdalbpc.reports import words
from tdalbpc.reports.station_names import called_by_id
from tdalbpc.reports.steps import pieces_by_task
from tdalbpc.reports.view import PlanView


class Rule(NamedTuple):
    kind: str
    demand: str
    outcome: str
    tasks: tuple[str, ...] = ()


def plant_rules(line: Line, view: PlanView) -> list[Rule]:
    return [
        rule
        for rules in (_station_rules, _staffing_rules, _load_rules, _task_rules)
        for rule in rules(line, view)
    ]


def split_terms(line: Line, split: Split | None) -> str:
    """What a `split` statement asks of its pieces, beyond their sizes."""
    if not split:
        return ""
    terms = [] if split.within is None else [f"at most {words.counted(split.within, 'station')} apart"]
    if split.order != "any":
        terms.append("in order")
    if split.order == "defer":
        until = ", ".join(line.tasks[task].id for task in split.until)
        terms.append(f"deferred until {until}" if until else "deferred")
    return ", ".join(terms)


def equipment(line: Line, id: str | None) -> str:
    """What the station of this id lists, such as `machine hoist, height low`."""
    listed = (each for station in line.declared if station.id == id for each in station.attributes)
    return ", ".join(f"{name} {words.value_text(value)}" for name, value in listed)


def _station_rules(line: Line, view: PlanView) -> Iterator[Rule]:
    by_id = {view.names.ids.get(station.number): station for station in view.stations}
    for id, description, attributes in line.declared:
        has = equipment(line, id)
        demand = (
            called_by_id(id) + (f" ({description})" if description else "") + (f" has {has}" if has else "")
        )
        if not (station := by_id.get(id)):
            yield Rule("equipment", demand, "not in use")
            continue
        needing = tuple(step.id for step in station.steps if not set(attributes).isdisjoint(step.attributes))
        yield Rule(
            "equipment", demand, "in use" + (f", for {', '.join(needing)}" if needing else ""), needing
        )
    new = [station.number for station in view.stations if station.number not in view.names.ids]
    if line.declared and (new or line.new_stations is not None):
        cap = line.new_stations
        most = f"At most {words.counted(cap, 'new station')}" if cap else "No new station"
        demand = "Any number of new stations" if cap is None else most
        yield Rule("new stations", demand, view.names.listed(new) if new else "none")


def _staffing_rules(line: Line, view: PlanView) -> Iterator[Rule]:
    if line.stations is not None:
        cap = words.counted(line.stations, "station")
        yield Rule("stations", f"At most {cap}", f"{len(view.stations)} in use")
    if line.workers is not None:
        yield Rule("workers", f"At most {words.counted(line.workers, 'worker')}", f"{view.workers} in use")
    for workers, tasks in line.parallels:
        ids = [line.tasks[task].id for task in tasks]
        where = f"a station with {' or '.join(ids)}" if ids else "any station"
        staffed = [
            f"{station.workers} at {view.names.called(station.number)}"
            for station in view.stations
            if station.workers > 1 and (not ids or any(step.id in ids for step in station.steps))
        ]
        demand = f"Up to {words.counted(workers, 'worker')} at {where}"
        yield Rule("parallel", demand, ", ".join(staffed) or "one at each")


def _load_rules(line: Line, view: PlanView) -> Iterator[Rule]:
    if view.peak:
        top = max(view.stations, key=lambda station: station.heaviest.load / station.workers)
        most = view.amount(top.heaviest.load / top.workers)
        demand = f"No model loads a worker with more than {view.amount(view.peak)}"
        yield Rule(
            "peak", demand, f"at most {most}, for {top.heaviest.name} at {view.names.called(top.number)}"
        )
    for index, limit in enumerate(line.limits):
        most = words.number(max(station.limits[index].used for station in view.stations))
        demand = f"{limit.attribute}: at most {words.allowance(limit)} at a station"
        yield Rule("limit", demand, f"at most {most}")


def _task_rules(line: Line, view: PlanView) -> Iterator[Rule]:
    pieces = pieces_by_task(view.plan)

    def where(task: str) -> str:
        return view.names.listed(station for station, _ in pieces[task])

    for group in line.together:
        ids = tuple(line.tasks[task].id for task in group)
        yield Rule("together", f"In one station: {', '.join(ids)}", where(ids[0]), ids)
    for group in line.apart:
        ids = tuple(line.tasks[task].id for task in group)
        outcome = "; ".join(f"{task} at {where(task)}" for task in ids)
        yield Rule("apart", f"Never sharing a station: {', '.join(ids)}", outcome, ids)
    for number, first, last in line.places:
        task = line.tasks[number].id
        allowed = f"at station {first}" if first == last else f"within stations {first} to {last}"
        if line.declared:
            start, end = (called_by_id(line.declared[at - 1].id) for at in (first, last))
            allowed = f"at {start}" if first == last else f"within {start} to {end}"
        yield Rule("placed", f"{task} {allowed}", where(task), (task,))
