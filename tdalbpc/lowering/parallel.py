"""`parallel` and `workers`: each item says how many workers a station that holds it may have."""

from dataclasses import replace

from tdalbpc.line import Line
from tdalbpc.problem import Problem


def add_workers(problem: Problem, line: Line) -> Problem:
    if not line.parallels:
        return problem
    allowed = [max([1, *(workers for workers, tasks in line.parallels if not tasks)])] * len(line.tasks)
    for workers, tasks in line.parallels:
        for task in tasks:
            allowed[task] = max(allowed[task], workers)
    items = (item._replace(workers=workers) for item, workers in zip(problem.items, allowed, strict=True))
    return replace(problem, items=tuple(items), workers=line.workers)
