"""What someone might write instead of using our search. Each gives its count of stations, and its bound.

They run on one thread. The two that need a horizon get the count of presolve's greedy plan, and its windows.
"""

import math
import tempfile
from pathlib import Path

import tdalbpc
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem import Placement, station_count
from tdalbpc.problem.check import balance_violations

Answer = tuple[int | None, int]


def _verified(line: tdalbpc.Line, stations: dict[int, int]) -> int:
    balance = tuple(Placement(task, station, line.tasks[task].time) for task, station in stations.items())
    assert not balance_violations(lower(line), balance)
    return station_count(balance)


def paper_on_highs(line: tdalbpc.Line, limit: float) -> Answer:
    import highspy

    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "time_limit": limit}.items():
        highs.setOptionValue(option, value)
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "line.mps"
        model.write_text(tdalbpc.compile(line, "mps", formulation="paper"))
        highs.readModel(str(model))
    highs.run()
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return round(info.objective_function_value) if found else None, math.ceil(
        max(info.mip_dual_bound, 0) - 1e-6
    )


def cpsat(line: tdalbpc.Line, limit: float) -> Answer:
    """A Boolean for each task and station, a station number for each task, and a load for each station."""
    from ortools.sat.python import cp_model

    known, model = presolve(lower(line)), cp_model.CpModel()
    count = model.new_int_var(-(-line.work // line.cycle), known.horizon, "stations")
    at, loads = [], [[] for _ in range(known.horizon + 1)]
    for task, first, last in zip(line.tasks, known.earliest, known.latest, strict=True):
        chosen = {station: model.new_bool_var("") for station in range(first, last + 1)}
        at.append(model.new_int_var(first, last, task.id))
        model.add_exactly_one(chosen.values())
        model.add(at[-1] == cp_model.LinearExpr.weighted_sum(list(chosen.values()), list(chosen)))
        model.add(at[-1] <= count)
        for station, here in chosen.items():
            loads[station].append(task.time * here)
    for load in filter(None, loads):
        model.add(cp_model.LinearExpr.sum(load) <= line.cycle)
    for before, after in line.precedences:
        model.add(at[before] <= at[after])
    model.minimize(count)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 1
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, 0
    return _verified(line, dict(enumerate(map(solver.value, at)))), round(solver.best_objective_bound)


def didp(line: tdalbpc.Line, limit: float) -> Answer:
    """Kuroiwa and Beck's model (2023), with maximal loads and three packing bounds, under CABS."""
    import didppy as dp

    cycle, times, model = line.cycle, [task.time for task in line.tasks], dp.Model()
    kind = model.add_object_type(number=len(times))
    left = model.add_set_var(object_type=kind, target=list(range(len(times))))
    free = model.add_int_resource_var(target=0, less_is_better=False)
    time = model.add_int_table(times)
    before = model.add_set_table([list(tasks) for tasks in line.predecessors], object_type=kind)
    model.add_base_case([left.is_empty()])
    blocked = []
    for task in range(len(times)):
        model.add_transition(
            dp.Transition(
                name=str(task),
                cost=dp.IntExpr.state_cost(),
                effects=[(left, left.remove(task)), (free, free - time[task])],
                preconditions=[left.contains(task), time[task] <= free, left.isdisjoint(before[task])],
            )
        )
        blocked.append(~left.contains(task) | (time[task] > free) | ~left.isdisjoint(before[task]))
    opening = dp.Transition(
        "open", dp.IntExpr.state_cost() + 1, preconditions=blocked, effects=[(free, cycle)]
    )
    model.add_transition(opening, forced=True)
    halves = model.add_int_table([(2 * t >= cycle) + (2 * t > cycle) for t in times])
    sixths = model.add_int_table(
        [
            2 * (3 * t >= cycle) + (3 * t > cycle) + (3 * t >= 2 * cycle) + 2 * (3 * t > 2 * cycle)
            for t in times
        ]
    )
    model.add_dual_bound(math.ceil((time[left] - free) / cycle))
    model.add_dual_bound(math.ceil(halves[left] / 2) - (2 * free >= cycle).if_then_else(1, 0))
    model.add_dual_bound(math.ceil(sixths[left] / 6) - (3 * free >= cycle).if_then_else(1, 0))
    solution = dp.CABS(model, time_limit=limit, quiet=True).search()
    if solution.cost is None:
        return None, 0
    station, stations = 0, {}
    for transition in solution.transitions:
        if transition.name == "open":
            station += 1
        else:
            stations[int(transition.name)] = station
    return _verified(line, stations), solution.cost if solution.is_optimal else solution.best_bound or 0


# By name: the model, the library that it loads, and whether it can divide tasks.
PEERS = {
    "paper-highs": (paper_on_highs, "highspy", True),
    "cp-sat": (cpsat, "ortools.sat.python.cp_model", False),
    "didppy": (didp, "didppy", False),
}
