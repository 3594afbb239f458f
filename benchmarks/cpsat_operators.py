"""A plain CP-SAT model of the shortest cycle with operators, to compare with. It uses nothing of tdalbpc.

Tasks are given to workers, and each worker has a place in the line. The continuity constraints are those of
Borba and Ritt (2014): a worker who does two tasks does all that lie between them.
"""

from collections.abc import Sequence

from ortools.sat.python import cp_model

Times = Sequence[Sequence[int | None]]
Arcs = Sequence[tuple[int, int]]


def shortest_cycle(times: Times, arcs: Arcs, limit: float) -> tuple[int | None, int]:
    """The best cycle time found within `limit` seconds on one thread, if any, and a lower bound.

    `times[task][worker]` is None if the worker cannot do the task. Arcs count the tasks from 0.
    """
    tasks, workers, model = range(len(times)), range(len(times[0])), cp_model.CpModel()
    least = [min((time for time in row if time is not None), default=0) for row in times]
    lowest = max(*least, -(-sum(least) // len(workers)))
    highest = max(sum(row[worker] or 0 for row in times) for worker in workers)
    cycle = model.new_int_var(lowest, highest, "cycle")
    does = [{w: model.new_bool_var("") for w in workers if row[w] is not None} for row in times]
    place = [model.new_int_var(0, len(workers) - 1, "") for _ in workers]
    station = [model.new_int_var(0, len(workers) - 1, "") for _ in tasks]
    model.add_all_different(place)
    for task in tasks:
        model.add_exactly_one(does[task].values())
        for worker, chosen in does[task].items():
            model.add(station[task] == place[worker]).only_enforce_if(chosen)
            model.add(station[task] != place[worker]).only_enforce_if(~chosen)
    for worker in workers:
        model.add(sum(times[t][worker] * does[t][worker] for t in tasks if worker in does[t]) <= cycle)
    for before, after in arcs:
        model.add(station[before] <= station[after])
    _add_continuity(model, does, arcs)
    model.minimize(cycle)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 1
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, lowest
    doers = [next(w for w, chosen in row.items() if solver.value(chosen)) for row in does]
    assert all(solver.value(place[doers[a]]) <= solver.value(place[doers[b]]) for a, b in arcs)
    value = max(sum(times[t][w] for t in tasks if doers[t] == w) for w in workers)
    return value, max(lowest, round(solver.best_objective_bound))


def _add_continuity(model: cp_model.CpModel, does: list[dict[int, cp_model.IntVar]], arcs: Arcs) -> None:
    """For each arc, and each task that follows it. The clauses for longer paths follow from these."""
    later = [{after for before, after in arcs if before == task} for task in range(len(does))]
    for middle, following in enumerate(later):
        for each in later:
            if middle in each:
                each |= following
    for first, middle in arcs:
        for last in sorted(later[middle]):
            for worker in sorted(does[first].keys() & does[last].keys()):
                between = [does[middle][worker]] if worker in does[middle] else []
                model.add_bool_or([~does[first][worker], ~does[last][worker], *between])
