"""What the reports say of a line's people: who works where, and which tasks depend on one of them."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from tdalbpc.explaining.unable import able_among
from tdalbpc.line import Line, Operator, Task
from tdalbpc.reports.view import PlanView, StationView


class Post(NamedTuple):
    """An operator in a plan. `station` has that person's own times, and is None if they are at none."""

    operator: Operator
    station: StationView | None
    absent: bool = False


class SoleSkill(NamedTuple):
    """A task that only one of those present can do."""

    task: Task
    operator: str
    absent: list[str]  # who could do it too


def posts(line: Line, view: PlanView) -> list[Post]:
    """Along the line, then those who are not needed, and then those who are absent."""
    working = {own.operators[0]: own for station in view.stations for own in station.people}
    present = {operator.id: operator for operator in line.operators}
    return [
        *(Post(present[id], own) for id, own in working.items() if id in present),
        *(Post(operator, None) for operator in line.operators if operator.id not in working),
        *(Post(operator, None, absent=True) for operator in line.absent),
    ]


def off_the_line(line: Line, view: PlanView) -> dict[str, list[str]]:
    """The ids of those at no station, by the reason."""
    found: dict[str, list[str]] = {}
    for post in posts(line, view):
        if not post.station:
            found.setdefault("Absent" if post.absent else "Not needed", []).append(post.operator.id)
    return found


def sole_skills(line: Line) -> Iterator[SoleSkill]:
    for number, task in enumerate(line.tasks):
        if len(able := list(islice(able_among(line.operators, line, number), 2))) == 1:
            yield SoleSkill(task, able[0], list(able_among(line.absent, line, number)))


def description(line: Line, id: str) -> str:
    return line.operators[line.operator_index[id]].description if id in line.operator_index else ""
