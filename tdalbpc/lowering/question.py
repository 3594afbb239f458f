"""What is asked about a line."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.problem import Objective
from tdalbpc.problem.objectives import CYCLE, STATIONS, WORKERS


@dataclass(frozen=True)
class Question:
    objective: Objective | None = None  # by default, the line's `first_objective`
    home: Mapping[int, frozenset[int]] = field(default_factory=dict)  # by task: its stations in the old plan
    max_moves: int | None = None
    # Of each old station, None if it has none. If there are any, homes go by station and not by number.
    old_ids: tuple[str | None, ...] = ()
    posts: Mapping[int, int] = field(default_factory=dict)  # by operator: their station in the old plan


FIRST_QUESTION = Question()


def counts_workers(line: Line) -> bool:
    """Its head count is stated in workers, and not in stations."""
    return bool(line.parallels or line.has_operators)


def first_objective(line: Line) -> Objective:
    if line.cycle:
        return WORKERS if counts_workers(line) else STATIONS
    if line.stations is None and line.workers is None and not line.has_operators:
        raise InputError("the line has neither a cycle time nor a number of stations")
    return CYCLE
