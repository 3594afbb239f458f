"""The plant rules of a line, in words, each with where the plan keeps it."""

from collections.abc import Iterator
from typing import NamedTuple

from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports import words
from tdalbpc.reports.steps import pieces_by_task


class Rule(NamedTuple):
    kind: str
    demand: str
    outcome: str
    tasks: tuple[str, ...] = ()


def plant_rules(line: Line, plan: Plan) -> Iterator[Rule]:
    pieces = pieces_by_task(plan)

    def where(task: str) -> str:
        return words.at_stations(station for station, _ in pieces[task])

    if line.stations is not None:
        limit = words.counted(line.stations, "station")
        yield Rule("stations", f"At most {limit}", f"{len(plan.plan)} in use")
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
