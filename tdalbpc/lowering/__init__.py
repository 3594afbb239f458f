"""Turns a line and a question into a problem. `lift` turns the answer back into a plan.

Only this package knows both what the user said and what must be solved.
"""

from tdalbpc.line import Line
from tdalbpc.lowering.apart import add_apart
from tdalbpc.lowering.floor import add_floor
from tdalbpc.lowering.fuse import fuse
from tdalbpc.lowering.limits import add_limits
from tdalbpc.lowering.models import add_models
from tdalbpc.lowering.operators import add_operators
from tdalbpc.lowering.parallel import add_workers
from tdalbpc.lowering.places import add_windows
from tdalbpc.lowering.question import FIRST_QUESTION, Question
from tdalbpc.lowering.takt import add_takt
from tdalbpc.lowering.tasks import one_item_per_task
from tdalbpc.lowering.together import add_ties
from tdalbpc.problem import Problem

__all__ = ["Question", "lower"]


def lower(line: Line, question: Question = FIRST_QUESTION, *, fused: bool = True) -> Problem:
    """Unless it is `fused`, the problem's items are the line's tasks, under the same numbers."""
    problem = add_workers(add_models(one_item_per_task(line, question), line), line)
    problem = add_operators(problem, line, question)
    for add_statements in (add_takt, add_limits, add_apart, add_windows, add_ties):
        problem = add_statements(problem, line)
    problem = add_floor(problem, line, question)
    return fuse(problem) if fused else problem
