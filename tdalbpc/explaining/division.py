"""Tells from totals alone whether dividing more tasks could improve on a plan."""

from fractions import Fraction

from tdalbpc.line import STANDARD_PACE, Line, can_divide, whole_volumes
from tdalbpc.lowering import lower
from tdalbpc.lowering.floor import allowed_stations
from tdalbpc.plan import Plan
from tdalbpc.presolve.bounds import total_ticks
from tdalbpc.search.totals import tight_groups
from tdalbpc.syntax.retime import times_of


def confined_tasks(line: Line) -> list[int]:
    """Those that at most one declared station can take. They stay whole, as each piece needs its own."""
    return [task for task, own in enumerate(allowed_stations(line)) if own is not None and len(own) < 2]


def timed_tasks(line: Line) -> set[int]:
    """Those for which a model or an operator has a time of their own, so that they cannot be divided."""
    by_operators = {task for each in (*line.operators, *line.absent) for task, _ in each.times}
    return by_operators.union(number for number, task in enumerate(line.tasks) if not can_divide(task))


def piece_step(line: Line) -> int:
    """The ticks in the last decimal that the spec writes. Paces add one, which a piece should not use."""
    return 10 if line.paced and not any(time % 10 for time in times_of(line)) else 1


def division_may_help(line: Line, plan: Plan, penalty: int = 0) -> bool:
    """False is a proof, for new pieces that each cost at least `penalty` ticks.

    A better plan needs a new division, so it must hold the work and the penalties of two pieces. Pieces never
    use less of a capacity than their whole task, and they keep its window.
    """
    problem, whole = lower(line), timed_tasks(line).union(confined_tasks(line), *line.together)
    value = int(plan.workers or len(plan.plan)) if line.cycle else int((plan.cycle or 0) * 10**line.decimals)
    # Only the models that do a task pay its penalties, and a fast operator pays less.
    volumes = whole_volumes(line) or [1]
    paying = [
        sum(volume for volume, time in zip(volumes, task.model_times or volumes, strict=True) if time)
        / (_fastest(line, number) if penalty else 1)
        for number, task in enumerate(line.tasks)
        if task.time and number not in whole
    ]
    if value <= 1 or not paying:
        return False
    better = problem.held(value - 1)
    cycle, workers, stations = better.cycle, better.most_workers, better.most_stations
    assert cycle and workers and stations
    spare = problem.in_ticks(problem.time.room(cycle, workers) - problem.work)
    return (
        2 * penalty * min(paying) <= spare * sum(volumes)
        and total_ticks(problem) <= cycle * workers
        and all(group.bound <= workers for group in tight_groups(problem, cycle))
        and all(item.first <= stations for item in problem.items)
    )


def _fastest(line: Line, task: int) -> Fraction:
    """The highest pace at the task, as a multiple of the standard one."""
    paces = filter(None, (each.pace_at(task, line.tasks[task]) for each in line.operators))
    return Fraction(max(paces, default=STANDARD_PACE)) / Fraction(STANDARD_PACE)
