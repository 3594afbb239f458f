import random
import threading
from collections import Counter
from dataclasses import replace

import pytest

from tdalbpc import BackendError, InputError, compile, decode, loads, solve, verify
from tdalbpc.backends import get_backend
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import to_balance
from tdalbpc.problem import Placement
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import balance_of
from tests.cases import Case
from tests.generate import random_line
from tests.oracle import optimum

CASES = [("auto", seed) for seed in range(60)] + [
    (name, seed) for name in ("highs", "z3") for seed in range(6)
]


def could_be_whole(line, balance):
    problem, placements = lower(line, fused=False), balance.placements
    divided = [task for task, count in Counter(p.item for p in placements).items() if count > 1]
    trials = (
        (*(p for p in placements if p.item != task), Placement(task, station, line.tasks[task].time))
        for task in divided
        for station in range(1, len(balance.stations) + 1)
    )
    return any(not balance_violations(problem, balance_of(problem, trial)) for trial in trials)


@pytest.mark.parametrize(("backend", "seed"), CASES)
def test_fewest_stations_with_no_needless_division(backend, seed):
    line = random_line(seed, rules=seed % 3 == 0)
    plan, best = solve(line, backend=backend, threads=1), optimum(Case(line))
    assert (plan.status, plan.stations) == ("optimal" if best else "infeasible", best)
    if best:
        balance = to_balance(line, lower(line, fused=False), plan)
        assert not could_be_whole(line, balance)
        assert (balance.pieces == len(line.tasks)) == (optimum(Case(line.undivided())) == best)


@pytest.mark.parametrize(("backend", "seed"), CASES)
def test_second_objectives_hold_the_best_count(backend, seed):
    line, then = random_line(seed, rules=seed % 3 == 0), ["penalty", "smooth"][seed % 2]
    plan = solve(line, backend=backend, threads=1, then=then, explain=False)
    assert plan.stations == optimum(Case(line))
    if plan.plan:
        best = optimum(Case(replace(line, stations=plan.stations), "cycle" if then == "smooth" else then))
        reached = plan.penalty if then == "penalty" else max(1, *(station.load for station in plan.plan))
        assert (reached, plan.then[0].value, plan.then[0].status) == (best, best, "optimal")


@pytest.mark.parametrize(("backend", "seed"), CASES)
@pytest.mark.slow
def test_rebalancing_moves_the_fewest_tasks(backend, seed):
    before, rng = random_line(seed), random.Random(seed)
    old = solve(replace(before, cycle=max(6, *(task.time for task in before.tasks)) + rng.randint(0, 4)))
    home = {}
    for placement in to_balance(before, lower(before, fused=False), old).placements:
        home[placement.item] = home.get(placement.item, frozenset()) | {placement.station}
    limit = rng.choice([None, None, 1, 2])
    plan = solve(before, backend=backend, threads=1, start_from=old, max_moves=limit, explain=False)
    assert plan.stations == optimum(Case(before, "stations", home, limit))
    if plan.plan:
        assert plan.moves == optimum(Case(replace(before, stations=plan.stations), "moves", home))
        assert (plan.status, plan.then[0].status) == ("optimal", "optimal")


@pytest.mark.parametrize(("backend", "seed"), CASES)
def test_shortest_cycle(backend, seed):
    line = replace(random_line(seed, rules=seed % 3 == 0), cycle=None, stations=2 + seed % 3)
    plan = solve(line, backend=backend, threads=1)
    assert (plan.objective, plan.cycle) == ("cycle", optimum(Case(line, "cycle")))
    assert plan.lower_bound == plan.cycle


def test_a_conflict_is_minimal_and_has_its_source_lines():
    spec = "cycle 10\ntask a 6\ntask b 3\ntask c 2\ntask d 1\na -> b\n"
    spec += "apart c, d\nb -> c\nplace a at 2\nplace c at 1\n"
    plan = solve(loads(spec))
    assert plan.status == "infeasible"
    assert [(c.line, c.text) for c in plan.conflict] == [
        (6, "a -> b"),
        (8, "b -> c"),
        (9, "place a at 2"),
        (10, "place c at 1"),
    ]


def test_a_task_that_fits_in_no_way_is_named():
    plan = solve(loads("cycle 5\ntask a 1\ntask long 9\nsplit long into 5, 4 penalty 1"))
    assert "long" in plan.reason
    assert [conflict.line for conflict in plan.conflict] == [1, 3]


def test_every_task_over_the_cycle_is_named_with_ways_out_that_work():
    tasks = "task 1 0.35\ntask 2 0.95\ntask 3 1.45\ntask 4 0.25\n"
    plan = solve(loads(tasks + "cycle 0.5"))
    assert "'2' (0.95), '3' (1.45)" in plan.reason
    assert [conflict.line for conflict in plan.conflict] == [2, 3, 5]
    offered = [text.strip() for text in plan.reason.splitlines() if text.startswith("  ")]
    for statement in ("split", "cycle"):
        pasted = "\n".join(text for text in offered if text.startswith(statement))
        assert solve(loads(tasks + pasted + "\ncycle 0.5" * (statement != "cycle"))).status == "optimal"


@pytest.mark.parametrize(
    "call", [solve, lambda path: compile(path, "mps"), lambda path: decode(path, "x.sol")]
)
def test_a_path_in_place_of_a_line_gets_a_hint(call):
    with pytest.raises(InputError, match=r"tdalbpc\.load\(path\)"):
        call("a.tda")


def test_a_conflict_is_not_printed_on_another_solvers_word(monkeypatch):
    monkeypatch.setattr(type(get_backend("z3")), "run", lambda self, job: job.ledger.prove_infeasible("z3"))
    with pytest.raises(BackendError, match="z3 claims that the line is infeasible"):
        solve(loads("cycle 5\ntask a 1\ntask b 2"), backend="z3", presolve=False)


def test_a_stopped_run_keeps_presolves_plan_or_says_that_it_has_none():
    line, stop = loads("cycle 0.3\ntask a 0.1\ntask b 0.2"), threading.Event()
    stop.set()
    plan = solve(line, backend="z3", stop=stop)
    assert (plan.stations, plan.found_by, verify(line, plan)) == (1, "presolve", [])
    assert solve(line, backend="z3", stop=stop, presolve=False).status == "unknown"


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": float("nan")},
        {"threads": 0},
        {"then": "x"},
        {"formulation": "x"},
        {"max_moves": 1},
        {"backend": "x"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        solve(loads("cycle 1\ntask a 1"), **options)
