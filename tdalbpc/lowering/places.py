"""`place`: a window of stations for the item, unless it names declared ones."""

from dataclasses import replace

from tdalbpc.line import Line
from tdalbpc.problem import Problem


def add_windows(problem: Problem, line: Line) -> Problem:
    items = list(problem.items)
    for task, first, last in () if line.declared else line.places:
        item = items[task]
        items[task] = item._replace(first=max(item.first, first), last=min(item.last, last))
    return replace(problem, items=tuple(items))
