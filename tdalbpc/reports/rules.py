"""The plant rules of a line, in words, each with where the plan keeps it."""

from collections.abc import Iterator
from typing import NamedTuple

from tdalbpc.line import Line, Split
from tdalbpc.reports import words
from tdalbpc.reports.steps import pieces_by_task
from tdalbpc.reports.view import PlanView


class Rule(NamedTuple):
    kind: str
    demand: str
    outcome: str
    tasks: tuple[str, ...] = ()


def plant_rules(line: Line, view: PlanView) -> list[Rule]:
    return [*_staffing_rules(line, view), *_load_rules(line, view), *_task_rules(line, view)]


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
            f"{station.workers} at station {station.number}"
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
        yield Rule("peak", demand, f"at most {most}, for {top.heaviest.name} at station {top.number}")
    for index, limit in enumerate(line.limits):
        most = words.number(max(station.limits[index].used for station in view.stations))
        demand = f"{limit.attribute}: at most {words.allowance(limit)} at a station"
        yield Rule("limit", demand, f"at most {most}")


def _task_rules(line: Line, view: PlanView) -> Iterator[Rule]:
    pieces = pieces_by_task(view.plan)

    def where(task: str) -> str:
        return words.at_stations(station for station, _ in pieces[task])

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
        yield Rule("placed", f"{task} {allowed}", where(task), (task,))
