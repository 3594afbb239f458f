"""What every backend must do, against the real solver."""

import random
from dataclasses import replace
from decimal import Decimal
from itertools import count

import pytest

import tdalbpc
from tdalbpc.backends import NAMES
from tdalbpc.backends.solutions import read_solution
from tdalbpc.errors import BackendError, InputError
from tdalbpc.line import Line, Task
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem import Placement
from tdalbpc.problem.fitting import balance_of
from tests.backends.helpers import DIVIDED, EXTERNAL, make_job, need, run, whole_tasks
from tests.generate import finely_timed, random_case, real_case
from tests.generate_stations import declared_case, moved_case
from tests.oracle import optimum

every_backend = pytest.mark.parametrize("name", NAMES)
every_solver = pytest.mark.parametrize("name", EXTERNAL)

# Every objective meets both formulations, presolve and none, rules and none.
CASES = [
    (objective, formulation, (row + column) % 2 == 0, (row // 2 + column) % 2 == 0)
    for row, objective in enumerate(["stations", "cycle", "penalty", "moves"])
    for column, formulation in enumerate(["tight", "paper"])
]
OPTIONS = {
    "highs": ("mip_heuristic_effort", "0.2"),
    "z3": ("smt.relevancy", "0"),
    "cbc": ("maxNodes", "100000"),
    "glpk": ("cuts", "true"),
    "minizinc": ("c-d", "4"),
    "cvc5": ("random-freq", "0.1"),
    "scip": ("limits/nodes", "100000"),
    "cpsat": ("linearization_level", "2"),
    "cplex": ("emphasis.mip", "1"),
    "gurobi": ("MIPFocus", "1"),
}


def assert_agrees(ledger, best):
    assert (ledger.infeasible, ledger.value) == (best is None, best)
    assert ledger.settled


def hard_problem():
    """Plans come at once, but no solver shares out such long numbers optimally in seconds."""
    rng = random.Random(1)
    return lower(whole_tasks([rng.randint(10**6, 10**7) for _ in range(40)], stations=7))


@every_backend
@pytest.mark.parametrize(("objective", "formulation", "presolved", "rules"), CASES)
@pytest.mark.slow
def test_agrees_with_the_oracle(name, objective, formulation, presolved, rules):
    first = 1000 * NAMES.index(name) + 100 * (formulation == "paper")
    cases = (random_case(seed, objective, rules) for seed in count(first))
    case = next(
        case
        for case in cases
        if case.line.divisible
        and len(case.line.tasks) > 3
        and not presolve(case.problem, enabled=presolved).infeasible
    )
    job = make_job(case.problem, presolved=presolved, formulation=formulation)
    if name == "search":  # it need not prove again what presolve has
        job.ledger.raise_bound(job.presolved.lower_bound, "presolve")
    need(name).run(job)
    assert_agrees(job.ledger, optimum(case))


def first_real_case(name, objective):
    """A line with something to divide and a plan, and another one for each backend."""
    cases = (real_case(seed, objective) for seed in count(1000 * NAMES.index(name)))
    return next(case for case in cases if case.line.divisible and presolve(case.problem).balance)


@every_solver
@pytest.mark.parametrize("objective", ["workers", "cycle", "penalty", "moves"])
@pytest.mark.slow
def test_agrees_with_the_oracle_on_real_lines(name, objective):
    case = first_real_case(name, objective)
    assert_agrees(run(name, case.problem, presolved=objective in ("workers", "moves")), optimum(case))


@every_solver
@pytest.mark.parametrize("by_station", [False, True], ids=["declared", "moved"])
@pytest.mark.slow
def test_agrees_with_the_oracle_on_declared_stations(name, by_station):
    """The solvers take the objectives in turn. The model's own tests give each format all of them."""
    number, objectives = EXTERNAL.index(name), ["stations", "workers", "cycle", "penalty"]
    objective = "moves" if by_station and number % 2 else objectives[number // (1 + by_station) % 4]
    cases = ((moved_case if by_station else declared_case)(seed, objective) for seed in count(1000 * number))
    case = next(
        case
        for case in cases
        if any(item.declared for item in case.problem.items) and case.line.divisible and optimum(case)
    )
    assert_agrees(run(name, case.problem, presolved=by_station), optimum(case))


@pytest.mark.parametrize("name", ["highs", "z3", "cpsat"])
def test_real_lines_keep_every_tick(name):
    case = finely_timed(first_real_case(name, "workers"), 0)
    assert_agrees(run(name, case.problem), optimum(case))


@every_backend
def test_divides_to_save_a_station_whatever_the_names_and_paths(name, tmp_path, monkeypatch):
    need(name)
    (scratch := tmp_path / "temporary files").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    ids = ['e1 "end" \\ */ %', "öncül|\n(assert false);", "RHS"]
    line = replace(DIVIDED, tasks=tuple(replace(t, id=i) for t, i in zip(DIVIDED.tasks, ids, strict=True)))
    plan = tdalbpc.solve(line, backend=name, presolve=False, threads=1)
    assert (plan.status, plan.stations, plan.penalty, plan.found_by) == ("optimal", 2, Decimal(2), name)
    assert not list(scratch.iterdir())


@every_backend
def test_proves_infeasibility(name):
    ledger = run(name, whole_tasks([5, 8, 5, 2], precedences=((0, 1), (1, 2)), cycle=10, stations=2))
    assert (ledger.infeasible, ledger.proved_by, ledger.balance) == (True, name, None)


@every_backend
def test_one_tick_in_sixty_million_counts(name):
    # The first two overload a station by one tick, and the last two fill one exactly.
    times = [30_000_000, 30_000_001, 30_000_002, 29_999_998]
    line = whole_tasks(times[:2] + times[2:] * 2, cycle=60_000_000, decimals=6)
    assert_agrees(run(name, line), 4)


@every_backend
def test_finds_the_shortest_cycle_to_the_tick(name):
    times = [12_345_678, 23_456_789, 11_111_113, 17_000_001, 6_456_790]
    problem = lower(whole_tasks(times, stations=2, decimals=6))
    assert_agrees(run(name, problem), 35_802_467)


# With numbers this long a bound is only a claim, and a stopped run has no time left to confirm it.
@pytest.mark.filterwarnings("ignore:.* claims a lower bound:tdalbpc.errors.TdalbpcWarning")
@every_backend
def test_stopped_with_a_plan(name):
    problem = hard_problem()
    start = balance_of(problem, (Placement(j, j % 7 + 1, item.time) for j, item in enumerate(problem.items)))
    if not getattr(need(name), "answers_at_the_end", False):
        job = make_job(problem, on_change=lambda ledger: ledger.balance and job.stop.set())
    else:
        job = make_job(problem, seconds=2, start=start)
    need(name).run(job)
    assert job.ledger.balance is not None and not job.ledger.settled


@every_solver
def test_stopped_without_a_plan(name):
    # The time runs out while the model is still being built.
    ledger = run(name, whole_tasks([7] * 300, cycle=10), seconds=0.15)
    assert (ledger.balance, ledger.settled) == (None, False)


@every_solver
def test_runs_on_a_settled_line_with_options_log_and_kept_files(name, tmp_path):
    log, (key, value) = [], OPTIONS[name]
    keep = tmp_path / "kept files"
    job = make_job(DIVIDED, presolved=True, keep=keep, log=log.append, solver_options={key: value}, seed=7)
    job.ledger.offer(
        balance_of(
            job.problem, (Placement(0, 1, 6), Placement(1, 2, 6), *(Placement(2, s, 3, 1) for s in (1, 2)))
        ),
        "presolve",
    )
    job.ledger.raise_bound(2, "presolve")
    need(name).run(job)
    assert log
    assert sorted(path.stem for path in keep.iterdir()) == ["model", "solution"]
    assert job.problem.value(read_solution(keep / "solution.sol", [job.problem])[1]) == 2


@every_backend
def test_refuses_an_unknown_option(name):
    with pytest.raises(InputError, match="no_such_thing"):
        run(name, DIVIDED, solver_options={"no_such_thing": "1"})


@every_solver
def test_refuses_a_bad_value(name):
    with pytest.raises(InputError, match="banana"):
        run(name, DIVIDED, solver_options={OPTIONS[name][0]: "banana"})


@pytest.mark.parametrize(
    ("name", "key"), [("highs", "objective_bound"), ("cbc", "cutoff"), ("gurobi", "Cutoff")]
)
def test_refuses_a_cutoff_that_would_pass_for_infeasibility(name, key):
    with pytest.raises(InputError, match="could not be trusted"):
        run(name, DIVIDED, solver_options={key: "1"})


@pytest.mark.parametrize("name", ["cplex", "gurobi"])
def test_a_free_edition_says_that_the_model_is_too_large(name):
    line = Line(tuple(Task(f"t{number}", 6) for number in range(60)), cycle=10)
    try:
        run(name, line, seconds=10)
    except BackendError as error:
        assert "licence has a size limit" in str(error)
    else:
        pytest.skip("this is a full licence")


def test_cvc5_as_a_program(monkeypatch):
    backend = need("cvc5")
    if backend.executable() is None:
        pytest.skip("cvc5 is not on PATH")
    monkeypatch.setattr(backend, "module", "")
    job = make_job(DIVIDED)
    backend.run(job)
    assert_agrees(job.ledger, 2)
    with pytest.raises(InputError, match="no_such_thing"):
        backend.run(make_job(DIVIDED, solver_options={"no_such_thing": "1"}))


def test_minizinc_takes_a_solver_by_name():
    assert run("minizinc:gecode", DIVIDED).found_by == "minizinc:gecode"
    with pytest.raises(BackendError, match=r"no solver 'nothing'.*gecode"):
        run("minizinc:nothing", DIVIDED)
