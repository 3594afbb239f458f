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

    @property
    def question(self):
        return Question(getattr(objectives, self.objective.upper()), self.home, self.max_moves)

    @cached_property
    def problem(self):
        problem = lower(self.line, self.question)
        return problem if self.max_penalty is None else replace(problem, max_penalty=self.max_penalty)
