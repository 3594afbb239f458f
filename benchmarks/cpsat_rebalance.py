"""A plain CP-SAT model for the fewest moves, written from the `Line` with none of the compiler's help.

The line has whole tasks, precedences and a cycle time. Each task has a Boolean for each station. Each old
station is closed, or is continued by one station, and those that are continued keep their order.
"""

from itertools import accumulate, combinations, pairwise
from math import ceil

from ortools.sat.python import cp_model

from tdalbpc import Line, Plan

weighted_sum = cp_model.LinearExpr.weighted_sum


def fewest_moves(line: Line, old_plan: Plan, stations: int, seconds: float) -> tuple[int | None, int | None]:
    """The moves of the best plan within `stations`, which is checked, and the bound. It uses one worker.

    The moves are None if no plan was found. If there is none, the bound is None too.
    """
    _require_plain(line)
    homes = _homes(line, old_plan)
    model, numbers = cp_model.CpModel(), range(1, stations + 1)

    station = [model.new_int_var(1, stations, "") for _ in line.tasks]
    at = [[model.new_bool_var("") for _ in numbers] for _ in line.tasks]
    for task, own in enumerate(at):
        model.add_exactly_one(own)
        model.add(station[task] == weighted_sum(own, list(numbers)))
    for before, after in line.precedences:
        model.add(station[before] <= station[after])
    for here in zip(*at, strict=True):
        model.add(weighted_sum(here, [task.time for task in line.tasks]) <= line.cycle)

    kept = [model.new_bool_var("") for _ in old_plan.plan]
    continued_by = [model.new_int_var(1, stations, "") for _ in old_plan.plan]
    for one, other in combinations(range(len(kept)), 2):
        model.add(continued_by[one] < continued_by[other]).only_enforce_if(kept[one], kept[other])
    model.add(sum(kept) <= stations)

    # A task that was divided is whole now, and so has moved.
    stays = {task: model.new_bool_var("") for task, olds in homes.items() if len(olds) == 1}
    for old, is_kept in enumerate(kept):
        tasks = [task for task in stays if homes[task] == [old]]
        for task in tasks:
            model.add_implication(stays[task], is_kept)
            model.add(station[task] == continued_by[old]).only_enforce_if(stays[task])
        model.add(sum(line.tasks[task].time * stays[task] for task in tasks) <= line.cycle * is_kept)
    model.minimize(len(homes) - sum(stays.values()))
    for task in stays:
        model.add_hint(station[task], min(homes[task][0] + 1, stations))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return None, None
    assert status != cp_model.MODEL_INVALID, model.validate()
    bound = max(0, ceil(solver.best_objective_bound - 1e-6))
    if status == cp_model.UNKNOWN:
        return None, bound
    placed = [solver.value(each) for each in station]
    _check(line, placed, stations)
    moves = _moves(placed, homes, len(kept))
    assert bound <= moves <= round(solver.objective_value), (bound, moves, solver.objective_value)
    return moves, bound


def _require_plain(line: Line) -> None:
    further = (line.divisible, line.has_rules, line.models, line.limits, line.parallels, line.declared)
    if not line.cycle or line.layout != "straight" or any(further):
        raise ValueError("this model has only whole tasks, precedences and a cycle time")


def _homes(line: Line, old_plan: Plan) -> dict[int, list[int]]:
    """By task: its old stations, counted from 0. A task that the old plan lacks has none to leave."""
    homes: dict[int, list[int]] = {}
    for old, station in enumerate(old_plan.plan):
        for entry in station.tasks:
            if entry.id in line.index:
                homes.setdefault(line.index[entry.id], []).append(old)
    return homes


def _check(line: Line, placed: list[int], stations: int) -> None:
    loads = dict.fromkeys(range(1, stations + 1), 0)
    for task, station in zip(line.tasks, placed, strict=True):
        loads[station] += task.time
    assert max(loads.values()) <= line.cycle, loads
    assert all(placed[before] <= placed[after] for before, after in line.precedences)


def _moves(placed: list[int], homes: dict[int, list[int]], olds: int) -> int:
    """Counted again, under the best choice of the old station that each station continues."""
    stayed = [0] * (olds + 1)  # the most so far, if only the first so many old stations are continued
    for station in sorted(set(placed)):
        here = [own for task, own in homes.items() if placed[task] == station]
        options = (
            max(as_new, before + here.count([old])) for old, (before, as_new) in enumerate(pairwise(stayed))
        )
        stayed = list(accumulate(options, max, initial=0))
    return len(homes) - stayed[-1]
