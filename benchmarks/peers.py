"""What someone might write instead of using our search. Each gives the value of its plan, and its bound.

They run on one thread. Those that need a horizon get the stations and the cycle time of presolve's greedy
plan. Except for the model of the whole language, they also get its windows.
"""

import math
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import tdalbpc
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem import Placement
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import balance_of

Answer = tuple[int | None, int]
SHORTEST_STEP = 0.05  # seconds, in a bisection


def _verified(line: tdalbpc.Line, stations: dict[int, int]) -> int:
    """The value of the plan that has each task at its station."""
    problem = lower(line)
    balance = balance_of(problem, (Placement(task, k, line.tasks[task].time) for task, k in stations.items()))
    assert not balance_violations(problem, balance)
    return problem.value(balance)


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
    if line.cycle:
        cycle, count = line.cycle, model.new_int_var(-(-line.work // line.cycle), known.horizon, "stations")
    else:
        cycle, count = model.new_int_var(_least_cycle(line), known.cycle, "cycle"), line.stations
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
        model.add(cp_model.LinearExpr.sum(load) <= cycle)
    for before, after in line.precedences:
        model.add(at[before] <= at[after])
    model.minimize(count if line.cycle else cycle)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 1
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, 0
    return _verified(line, dict(enumerate(map(solver.value, at)))), round(solver.best_objective_bound)


def _least_cycle(line: tdalbpc.Line) -> int:
    return max(-(-line.work // line.stations), *(task.time for task in line.tasks))


def cpsat_whole_language(line: tdalbpc.Line, limit: float) -> Answer:
    from cpsat_model import LineModel

    known = presolve(lower(line))
    value, bound = LineModel(line, known.horizon, known.cycle).solve(limit)
    return value, bound or 0


def cpsat_with_operators(line: tdalbpc.Line, limit: float) -> Answer:
    from cpsat_operators import shortest_cycle

    workers = range(len(line.operators))
    times = [[line.time_by(w, number, task.time) for w in workers] for number, task in enumerate(line.tasks)]
    return shortest_cycle(times, line.precedences, limit)


def didp(line: tdalbpc.Line, limit: float) -> Answer:
    import didppy as dp

    solution = dp.CABS(_didp_model(line), time_limit=limit, quiet=True).search()
    if solution.cost is None:
        return None, 0
    bound = solution.cost if solution.is_optimal else solution.best_bound or 0
    return _verified(line, _didp_stations(solution)), bound


def didp_shortest_cycle(line: tdalbpc.Line, limit: float) -> Answer:
    """Bisects the cycle time. A step has half the time left, and if that runs out, the next tries higher."""
    import didppy as dp

    deadline, best = time.monotonic() + limit, None
    bound = low = _least_cycle(line)
    high = 2 * bound  # filling the stations in order always keeps this one
    while bound != best and (left := deadline - time.monotonic()) > SHORTEST_STEP:
        low = low if low <= high else bound
        cycle = (low + high) // 2
        model = _didp_model(replace(line, cycle=cycle))
        solution, _ = dp.CABS(
            model, primal_bound=line.stations + 1, time_limit=left / 2, quiet=True
        ).search_next()
        if solution.cost is not None and solution.cost <= line.stations:
            best = _verified(line, _didp_stations(solution))
            high = best - 1
        else:
            low = cycle + 1
            bound = bound if solution.time_out else low
    return best, bound


def _didp_model(line: tdalbpc.Line):
    """Kuroiwa and Beck's model (2023) of the fewest stations, with maximal loads and three packing bounds."""
    import didppy as dp

    cycle, times, model = line.cycle, [task.time for task in line.tasks], dp.Model()
    kind = model.add_object_type(number=len(times))
    left = model.add_set_var(object_type=kind, target=list(range(len(times))))
    free = model.add_int_resource_var(target=0, less_is_better=False)
    duration = model.add_int_table(times)
    before = model.add_set_table([list(tasks) for tasks in line.predecessors], object_type=kind)
    model.add_base_case([left.is_empty()])
    blocked = []
    for task in range(len(times)):
        model.add_transition(
            dp.Transition(
                name=str(task),
                cost=dp.IntExpr.state_cost(),
                effects=[(left, left.remove(task)), (free, free - duration[task])],
                preconditions=[left.contains(task), duration[task] <= free, left.isdisjoint(before[task])],
            )
        )
        blocked.append(~left.contains(task) | (duration[task] > free) | ~left.isdisjoint(before[task]))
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
    model.add_dual_bound(math.ceil((duration[left] - free) / cycle))
    model.add_dual_bound(math.ceil(halves[left] / 2) - (2 * free >= cycle).if_then_else(1, 0))
    model.add_dual_bound(math.ceil(sixths[left] / 6) - (3 * free >= cycle).if_then_else(1, 0))
    return model


def _didp_stations(solution) -> dict[int, int]:
    station, stations = 0, {}
    for transition in solution.transitions:
        if transition.name == "open":
            station += 1
        else:
            stations[int(transition.name)] = station
    return stations


class Peer(NamedTuple):
    library: str
    models: dict[str, Callable[[tdalbpc.Line, float], Answer]]  # by the set that it can solve


PLAIN_SETS = ("scholl", "otto", "otto100")
PEERS = {
    "paper-highs": Peer(
        "highspy", dict.fromkeys(("table2", "scholl-divided", "otto-divided", *PLAIN_SETS), paper_on_highs)
    ),
    "cp-sat": Peer(
        "ortools.sat.python.cp_model",
        dict.fromkeys(("shortest-cycle", *PLAIN_SETS), cpsat)
        | dict.fromkeys(("shortest-cycle-divided", "u-lines", "plant"), cpsat_whole_language)
        | {"operators": cpsat_with_operators},
    ),
    "didppy": Peer("didppy", dict.fromkeys(PLAIN_SETS, didp) | {"shortest-cycle": didp_shortest_cycle}),
}
