"""`apart`: a capacity of size 1, of which each of the tasks, and each piece of one, uses 1."""

from dataclasses import replace

from tdalbpc.line import Line
from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Capacity, Label


def add_apart(problem: Problem, line: Line) -> Problem:
    capacities = (
        Capacity(Label("apart", number), 1, per_piece=dict.fromkeys(tasks, 1))
        for number, tasks in enumerate(line.apart, 1)
    )
    return replace(problem, capacities=(*problem.capacities, *capacities))
