"""The levels -O0, -O1 and -O2. Real solvers take the -O2 model of any line to the oracle's optimum."""

import json
import math
import os
import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import count, islice

import pytest

import tdalbpc
from tdalbpc.emit import TARGETS
from tdalbpc.errors import InputError
from tdalbpc.formulations import formulate
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem.job import Job, Ledger
from tdalbpc.search import compiled
from tdalbpc.search import strengthen as level_2
from tests.backends.helpers import need, whole_tasks
from tests.generate import long_line, random_case, real_case, with_demand
from tests.generate_stations import declared_case
from tests.model import readers
from tests.model.test_formulations import assert_well_formed
from tests.model.test_solvers import DECIDERS, OPTIMISERS, check
from tests.oracle import optimum
from tests.support import ROOT, run_cli

# The work fills 4 stations, but none holds three tasks. So prices prove 5.
PAIRS = whole_tasks([4] * 9, cycle=10)
OBJECTIVES = ["stations", "workers", "cycle", "penalty", "moves"]


def at_a_takt(seed, objective):
    case = real_case(seed, objective, ["models", "parallel", "splits"])
    return replace(case, line=with_demand(case.line, seed)) if case.line.cycle else case


KINDS = {
    "division": lambda seed, objective: random_case(seed, objective.replace("workers", "stations"), seed % 2),
    **{
        name: lambda seed, objective, name=name: real_case(seed, objective, [name, "splits"])
        for name in ("models", "limits", "kinds", "parallel", "u")
    },
    "everything": real_case,
    "takt": at_a_takt,
    "declared": declared_case,
}


def strengthened(problem, max_stations=None):
    ledger, presolved = Ledger(problem), presolve(problem, max_stations=max_stations)
    if presolved.infeasible:
        return presolved
    ledger.raise_bound(presolved.lower_bound, "presolve")
    return level_2.strengthen(Job(problem, presolved, ledger, math.inf), max_stations)


@cache
def priced_cases(kind, objective, wanted):
    """The first cases to which prices add rows or a bound, each with its findings and its optimum."""

    def priced():
        for seed in range(400):
            case = KINDS[kind](seed, objective)
            found = strengthened(case.problem)
            if found.prices or found.lower_bound > presolve(case.problem).lower_bound:
                yield case, found, optimum(case)

    cases = list(islice(priced(), wanted))
    assert len(cases) == wanted
    return cases


def check_with(solvers, folder, case, found, best):
    for reader, format in solvers:
        check(case.problem, reader(readers.write(folder, case.problem, found, "tight", format)), best)
        formulation = formulate(case.problem, found, target=TARGETS[format])
        assert_well_formed(formulation.model)
        assert not found.balance or format == "mzn" or formulation.encode(found.balance)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_the_oracles(tmp_path, kind, objective):
    turn = list(KINDS).index(kind) + OBJECTIVES.index(objective)
    [priced] = priced_cases(kind, objective, 1)
    check_with([OPTIMISERS[turn % 6], OPTIMISERS[6 + turn % 2]], tmp_path, *priced)


@pytest.mark.slow
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_the_oracles_in_every_idiom(tmp_path, kind, objective):
    check_with([OPTIMISERS[0], *OPTIMISERS[-2:]], tmp_path, *priced_cases(kind, objective, 2)[1])


@pytest.mark.parametrize(("reader", "format"), OPTIMISERS + DECIDERS)
def test_every_format_has_the_prices_and_explains_them(tmp_path, reader, format):
    text = tdalbpc.compile(PAIRS, format)
    words = " ".join(word for word in text.split() if word not in ("*", "\\", ";", "%"))
    assert (
        "price1_s5" in text and "is worth at most 2" in words and "worth 9, and so need at least 5" in words
    )
    (path := tmp_path / f"model.{format}").write_text(text)
    check(lower(PAIRS), reader(path), 5)
    for options in ({"optimise": 1}, {"optimise": 0}, {"formulation": "paper"}):
        assert "price" not in tdalbpc.compile(PAIRS, format, **options)


@pytest.mark.parametrize("text", ["cycle 10", "cycle 99\nlimit strain 10", "cycle 5\nparallel 2"])
def test_the_rows_alone_raise_the_linear_relaxation(tmp_path, text):
    import highspy

    tasks = "".join(f"task t{number} 4 with strain 4\n" for number in range(9))
    problem = lower(tdalbpc.loads(f"{text}\n{tasks}"))
    found = strengthened(problem)

    def relaxed(prices):
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("solve_relaxation", True)
        findings = replace(found, lower_bound=1, prices=prices)
        solver.readModel(str(readers.write(tmp_path, problem, findings, "tight", "mps")))
        solver.run()
        return solver.getObjectiveValue()

    assert math.ceil(relaxed(found.prices) - 1e-6) == found.lower_bound > presolve(problem).lower_bound


def test_the_horizon_and_the_warm_start_come_from_the_search(tmp_path):
    line = next(
        line
        for seed in count()
        for line in [long_line(seed, 20)]
        if len(presolve(lower(line)).balance.stations) > tdalbpc.solve(line, then="none").stations
    )
    best, start = tdalbpc.solve(line, then="none").stations, tmp_path / "start.sol"
    assert f"At most {best} stations" in tdalbpc.compile(line, "lp", start=start)
    assert start.read_text().startswith(f"=obj= {best}\n")
    assert f"At most {best} stations" not in tdalbpc.compile(line, "lp", optimise=1)
    plan = tdalbpc.solve(line, backend="highs", time_limit=20)
    assert (plan.stations, plan.backend, plan.found_by) == (best, "highs", "search")


@pytest.mark.parametrize("backend", ["highs", "z3"])
def test_the_named_solver_runs_and_credit_goes_to_whoever_was_first(backend):
    need(backend)
    for level, prover in ((2, "search"), (1, backend)):
        log = []
        line = whole_tasks([4] * 5, cycle=10)
        plan = tdalbpc.solve(line, backend=backend, optimise=level, log=log.append)
        assert (plan.status, plan.proved_by) == ("optimal", prover) and plan.found_by in ("presolve", backend)
        assert (plan.proof == "solver") == (level == 1) and log


def test_the_named_solver_runs_although_the_search_has_found_that_there_is_no_plan(tmp_path):
    line = tdalbpc.loads("cycle 10\nstations 2\ntask a 6\ntask b 6\ntask c 6")
    plan = tdalbpc.solve(line, backend="highs", keep=tmp_path, explain=False)
    assert (plan.status, plan.proved_by) == ("infeasible", "search")
    assert (tmp_path / "model.mps").exists()


def test_a_small_line_never_asks_for_the_compiled_kernel(monkeypatch):
    for name in ("load", "cached"):
        monkeypatch.setattr(compiled, name, lambda *_: pytest.fail("asked for the compiled kernel"))
    monkeypatch.setattr(level_2, "SMALL_SEARCH_SECONDS", 0.05)  # so that the search runs out of work
    line = replace(long_line(3, 30), cycle=None, stations=9)
    assert tdalbpc.compile(line, "lp") == tdalbpc.compile(line, "lp")


def test_the_file_is_the_same_on_every_run_with_or_without_a_cache(tmp_path):
    (spec := tmp_path / "line.tda").write_text(tdalbpc.dumps(long_line(5, 24)))
    environment = os.environ | {"PYTHONHASHSEED": "7", "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [sys.executable, "-m", "tdalbpc", "compile", spec, "--to", "lp"]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True)
    assert done.stdout == tdalbpc.compile(tdalbpc.load(spec), "lp") and "Level -O2" in done.stdout
    assert not done.stderr and not (tmp_path / "cache").exists()


@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("options", [{"optimise": 0}, {"optimise": 1}, {}, {"max_stations": 7}], ids=str)
@pytest.mark.parametrize(
    ("line", "value"), [(PAIRS, 5), (replace(PAIRS, tasks=PAIRS.tasks[:5], cycle=None, stations=2), 12)]
)
def test_a_nameless_solution_of_any_level_decodes_without_the_search(
    tmp_path, monkeypatch, line, value, options, format
):
    (model := tmp_path / "model").write_text(tdalbpc.compile(line, format, **options))
    flag = "--freemps" if format == "mps" else "--lp"
    readers.run("glpsol", flag, model, "--tmlim", 1, "-w", tmp_path / "out")
    with monkeypatch.context() as patch:
        patch.delattr(level_2, "strengthen")
        plan = tdalbpc.decode(line, tmp_path / "out", optimise=1)
    assert (plan.status, getattr(plan, plan.objective)) == ("feasible", value)
    plan = tdalbpc.decode(line, tmp_path / "out")
    assert (plan.status, plan.found_by, plan.proved_by) == ("optimal", "decode", "search")


def test_the_flags(tmp_path):
    (spec := tmp_path / "line.tda").write_text(tdalbpc.dumps(PAIRS))

    def compiled_with(*flags):
        return run_cli("compile", spec, "--to", "lp", *flags).stdout

    assert compiled_with() == compiled_with("-O2") == compiled_with("--optimise", "2") != compiled_with("-O1")
    assert compiled_with("-O0") == compiled_with("--no-presolve") != compiled_with("-O1")
    with pytest.raises(InputError, match="no level -O3"):
        tdalbpc.compile(PAIRS, "lp", optimise=3)
    with pytest.raises(InputError, match="cannot stand beside -O2"):
        tdalbpc.solve(PAIRS, optimise=2, presolve=False)


def test_a_batch_runs_each_level_once_however_it_is_spelt(tmp_path):
    (spec := tmp_path / "line.tda").write_text(tdalbpc.dumps(whole_tasks([4] * 5, cycle=10)))
    batch = ["batch", spec, "--backend", "highs", "--jobs", 1, "-o", results := tmp_path / "results.jsonl"]
    run_cli(*batch, "-O0", "-O1", "-O2", "--summary", tmp_path / "summary.csv")
    rows = list(map(json.loads, results.read_text().splitlines()))
    assert [row["proved_by"] for row in rows] == ["highs", "highs", "search"]
    header, *table = (row.split(",") for row in (tmp_path / "summary.csv").read_text().splitlines())
    assert [row[header.index("option_optimise")] for row in table] == ["0", "1", "2"]
    for flags in ([], ["--no-presolve"]):
        assert "(1 done before)" in run_cli(*batch, *flags).stdout
    (manifest := tmp_path / "runs.csv").write_text("file,optimise\nline.tda,1\n")
    assert "(1 done before)" in run_cli("batch", *batch[2:], "--no-presolve", "--manifest", manifest).stdout
