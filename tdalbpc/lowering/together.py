"""`together`: a tie between items, which `fuse` then makes one item wherever it can."""

from dataclasses import replace

from tdalbpc.line import Line
from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Label, Tie


def add_ties(problem: Problem, line: Line) -> Problem:
    ties = (Tie(Label("together", number), tasks) for number, tasks in enumerate(line.together, 1))
    return replace(problem, ties=tuple(ties))
