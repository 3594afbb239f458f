"""Tells from totals alone whether dividing more tasks could improve on a plan."""

from tdalbpc.line import Line, can_divide, whole_volumes
from tdalbpc.lowering import lower
from tdalbpc.lowering.floor import allowed_stations
from tdalbpc.plan import Plan
from tdalbpc.presolve.bounds import total_ticks
from tdalbpc.search.totals import tight_groups


def confined_tasks(line: Line) -> list[int]:
    """Those that at most one declared station can take. They stay whole, as each piece needs its own."""
    return [task for task, own in enumerate(allowed_stations(line)) if own is not None and len(own) < 2]


def division_may_help(line: Line, plan: Plan, penalty: int = 0) -> bool:
    """False is a proof, for new pieces that each cost at least `penalty` ticks.

    A better plan needs a new division, so it must hold the work and the penalties of two pieces. Pieces never
    use less of a capacity than their whole task, and they keep its window.
    """
    problem, whole = lower(line), set(confined_tasks(line)).union(*line.together)
    value = int(plan.workers or len(plan.plan)) if line.cycle else int((plan.cycle or 0) * 10**line.decimals)
    # Only the models that do a task pay its penalties.
    volumes = whole_volumes(line) or [1]
    paying = [
        sum(volume for volume, time in zip(volumes, task.model_times or volumes, strict=True) if time)
        for number, task in enumerate(line.tasks)
        if task.time and can_divide(task) and number not in whole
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
