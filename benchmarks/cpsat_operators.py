"""A plain CP-SAT model of the shortest cycle with operators, to compare with. It uses nothing of tdalbpc.

Tasks are given to workers, and each worker has a place in the line. A greedy plan gives the upper bound and
the hint. The continuity constraints are those of Borba and Ritt (2014): a worker who does two tasks does all
that lie between them.
"""

import time
from collections.abc import Sequence
from itertools import product

from ortools.sat.python import cp_model

Times = Sequence[Sequence[int | None]]
Arcs = Sequence[tuple[int, int]]
Plan = dict[int, list[int]]  # the tasks of each worker, in the order of the line


def shortest_cycle(times: Times, arcs: Arcs, limit: float) -> tuple[int | None, int]:
    """The best cycle time found within `limit` seconds on one thread, if any, and a lower bound.

    `times[task][worker]` is None if the worker cannot do the task. Arcs count the tasks from 0.
    """
    deadline, tasks, workers = time.monotonic() + limit, range(len(times)), range(len(times[0]))
    least = [min((each for each in row if each is not None), default=0) for row in times]
    lowest = max(*least, -(-sum(least) // len(workers)))
    highest = max(lowest, *(sum(row[worker] or 0 for row in times) for worker in workers))
    start, low = None, lowest
    while low < highest:
        if plan := _greedy(times, arcs, least, middle := (low + highest) // 2):
            start, highest = plan, _cycle(times, arcs, plan)
        else:
            low = middle + 1

    model = cp_model.CpModel()
    cycle = model.new_int_var(lowest, highest, "cycle")
    does = [
        {w: model.new_bool_var("") for w in workers if row[w] is not None and row[w] <= highest}
        for row in times
    ]
    place = [model.new_int_var(0, len(workers) - 1, "") for _ in workers]
    station = [model.new_int_var(0, len(workers) - 1, "") for _ in tasks]
    model.add_all_different(place)
    for task in tasks:
        model.add_exactly_one(does[task].values())
        for worker, chosen in does[task].items():
            model.add(station[task] == place[worker]).only_enforce_if(chosen)
    for worker in workers:
        model.add(sum(times[t][worker] * does[t][worker] for t in tasks if worker in does[t]) <= cycle)
    for before, after in arcs:
        model.add(station[before] <= station[after])
    _add_continuity(model, does, times, arcs, highest)
    model.minimize(cycle)
    for number, (worker, load) in enumerate((start or {}).items()):
        model.add_hint(place[worker], number)
        for task in load:
            model.add_hint(station[task], number)
            for other, chosen in does[task].items():
                model.add_hint(chosen, other == worker)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.monotonic())
    solver.parameters.num_workers = 1
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return highest if start else None, lowest
    in_order = sorted(workers, key=lambda worker: solver.value(place[worker]))
    plan = {w: [t for t in tasks if w in does[t] and solver.value(does[t][w])] for w in in_order}
    return _cycle(times, arcs, plan), max(lowest, round(solver.best_objective_bound))


def _cycle(times: Times, arcs: Arcs, plan: Plan) -> int:
    """Of a plan, which is checked."""
    station = {task: number for number, load in enumerate(plan.values()) for task in load}
    assert len(station) == len(times) and all(station[before] <= station[after] for before, after in arcs)
    return max(sum(times[task][worker] for task in load) for worker, load in plan.items())


def _greedy(times: Times, arcs: Arcs, least: list[int], cycle: int) -> Plan | None:
    """Each station goes to the worker who gets most done there, taking first what suits them best."""
    earlier = [{before for before, after in arcs if after == task} for task in range(len(times))]
    plan, left = {}, set(range(len(times)))

    def load_of(worker: int) -> list[int]:
        able = (task for task in sorted(left) if times[task][worker] is not None)
        ranked = sorted(able, key=lambda task: (times[task][worker] - least[task], -least[task]))
        load, waiting, room = [], set(left), cycle
        while ready := [
            t for t in ranked if t in waiting and times[t][worker] <= room and not earlier[t] & waiting
        ]:
            load.append(ready[0])
            waiting.remove(ready[0])
            room -= times[ready[0]][worker]
        return load

    while loads := {worker: load_of(worker) for worker in range(len(times[0])) if worker not in plan}:
        worker = max(loads, key=lambda worker: sum(least[task] for task in loads[worker]))
        plan[worker] = loads[worker]
        left -= set(loads[worker])
    return None if left else plan


def _add_continuity(
    model: cp_model.CpModel, does: list[dict[int, cp_model.IntVar]], times: Times, arcs: Arcs, cycle: int
) -> None:
    """Two tasks exclude each other if the worker cannot do all from one to the other within the cycle."""
    direct = [{after for before, after in arcs if before == task} for task in range(len(does))]
    later = [set(each) for each in direct]
    for (middle, following), each in product(enumerate(later), later):
        if middle in each:
            each |= following
    for first, last in ((first, last) for first, each in enumerate(later) for last in sorted(each)):
        between = {task for task in later[first] if last in later[task]}
        for worker in sorted(does[first].keys() & does[last].keys()):
            not_both = [~does[first][worker], ~does[last][worker]]
            needed = (times[t][worker] if worker in does[t] else cycle + 1 for t in (first, last, *between))
            if sum(needed) > cycle:
                model.add_bool_or(not_both)
            else:
                for task in sorted(between & direct[first]):
                    model.add_bool_or([*not_both, does[task][worker]])
