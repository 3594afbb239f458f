"""A fault of a plan, in words and with its place."""

from collections.abc import Iterable
from typing import Self

from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.verifier import verify


class Violation(str):
    """The message, which also knows the ids of the tasks and the numbers of the stations that it concerns."""

    tasks: tuple[str, ...]
    stations: tuple[int, ...]

    def __new__(cls, message: str, tasks: Iterable[str] = (), stations: Iterable[int] = ()) -> Self:
        violation = super().__new__(cls, message)
        violation.tasks, violation.stations = tuple(dict.fromkeys(tasks)), tuple(sorted(set(stations)))
        return violation


def violations(line: Line, plan: Plan) -> list[Violation]:
    return list(map(Violation, verify(line, plan)))
