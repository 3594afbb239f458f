"""A question about a line, in the plain terms that the oracle reads."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from tdalbpc.line import Line
from tdalbpc.lowering import Question, lower
from tdalbpc.problem import objectives


@dataclass(frozen=True)
class Case:
    line: Line
    objective: str = "stations"
    home: dict = field(default_factory=dict)
    max_moves: int | None = None
    max_penalty: int | None = None
    # The id, or None, of each old station. `home` holds places in this, from 1. If it is empty, `home` holds
    # station numbers.
    old_ids: tuple = ()
    operator_home: dict = field(default_factory=dict)  # as `home`, by the index of an operator who is present

    @property
    def question(self):
        objective = getattr(objectives, self.objective.upper())
        posts = {operator: min(places) for operator, places in self.operator_home.items()}
        return Question(objective, self.home, self.max_moves, self.old_ids, posts)

    @cached_property
    def problem(self):
        problem = lower(self.line, self.question)
        return problem if self.max_penalty is None else replace(problem, max_penalty=self.max_penalty)


def case_from(line, old, objective="moves", max_moves=None):
    """The case that counts moves by station from the `old` plan, which may break any rule."""
    home, operator_home = {}, {}
    for place, station in enumerate(old.plan, 1):
        for task in {line.index[entry.id] for entry in station.tasks if entry.id in line.index}:
            home[task] = home.get(task, frozenset()) | {place}
        for operator in (line.operator_index[id] for id in station.operators if id in line.operator_index):
            operator_home[operator] = operator_home.get(operator, frozenset()) | {place}
    old_ids = tuple(station.id for station in old.plan)
    return Case(line, objective, home, max_moves, old_ids=old_ids, operator_home=operator_home)
