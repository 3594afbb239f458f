"""A question about a line, in the plain terms that the oracle reads."""

from dataclasses import dataclass, field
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

    @property
    def question(self):
        return Question(getattr(objectives, self.objective.upper()), self.home, self.max_moves)

    @cached_property
    def problem(self):
        return lower(self.line, self.question)
