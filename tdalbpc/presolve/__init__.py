"""A first plan, a lower bound and station windows. Effort is counted in work, so results are reproducible."""

import time
from collections.abc import Iterator

from tdalbpc.line import Line
from tdalbpc.presolve.greedy import greedy_plans
from tdalbpc.presolve.moves import least_moves
from tdalbpc.presolve.windows import forms, least_room, windows
from tdalbpc.problem import Balance, Presolved, Problem, Proof, station_count
from tdalbpc.problem.check import balance_violations

WORK = 4000  # task placements spent on first plans


def presolve(
    problem: Problem,
    *,
    enabled: bool = True,
    max_stations: int | None = None,
    known: Balance | None = None,
    deadline: float | None = None,
) -> Presolved:
    """`known` is a valid plan to beat, and `max_stations` fixes the horizon. Disabled, it finds no plan."""
    line, best = problem.line, known
    named = [place.first for place in line.places] + [max(home) for home in problem.home.values()]
    # Past the last station that a rule or the old plan names, empty stations can be closed up.
    horizon = max(named, default=0) + sum(max(map(len, task.ways), default=1) for task in line.tasks)
    horizon = min(horizon, line.stations or horizon)
    capacity = line.cycle or max(
        1, sum(max([t.time, *(sum(p.size for p in w) for w in t.ways)]) for t in line.tasks)
    )
    reason = _misfit(line, capacity)
    if enabled and not reason:
        for balance in _candidates(problem, capacity, max_stations or horizon):
            better = best is None or (problem.value(balance), len(balance)) < (problem.value(best), len(best))
            if better and not balance_violations(problem, balance):
                best = balance
            if deadline is not None and time.monotonic() > deadline:
                break
    if best and problem.objective == "stations":
        horizon = station_count(best)
    if best and problem.objective == "cycle" and station_count(best) <= (max_stations or horizon):
        capacity = problem.value(best)
    horizon = max_stations or horizon
    earliest, latest = windows(line, capacity, min(horizon, line.stations or horizon))
    bound = 0
    proof: Proof = "total work"
    if problem.objective == "stations":
        bound = max(1, -(-sum(least_room(task, capacity) for task in line.tasks) // capacity))
        if enabled and max(earliest) > bound:
            bound, proof = max(earliest), "plant rules" if line.places else "precedences"
    elif problem.objective == "cycle":
        bound = max(1, -(-line.work // (line.stations or horizon)))
    elif problem.objective == "moves" and enabled:
        bound, proof = least_moves(problem, capacity, earliest, latest), "packing bound"
    return Presolved(horizon, capacity, tuple(earliest), tuple(latest), bound, proof, best, reason)


def _misfit(line: Line, capacity: int) -> str | None:
    for task in line.tasks:
        if not forms(task, capacity):
            return (
                f"task {task.id!r} takes {line.in_unit(task.time)} and fits the cycle time of "
                f"{line.in_unit(capacity)} in no way"
            )
    return None


def _candidates(problem: Problem, capacity: int, horizon: int) -> Iterator[Balance]:
    line = problem.line
    passes = max(2, min(24, WORK // len(line.tasks)))
    if problem.objective != "cycle":
        yield from greedy_plans(line, capacity, passes)
        return
    low, high = max(1, line.work // horizon), capacity
    while low <= high:
        middle = (low + high) // 2
        fitting = [
            plan for plan in greedy_plans(line, middle, min(passes, 8)) if station_count(plan) <= horizon
        ]
        yield from fitting
        low, high = (low, middle - 1) if fitting else (middle + 1, high)
