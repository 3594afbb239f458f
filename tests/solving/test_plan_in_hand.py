"""Once a verified plan exists, no later step may lose it."""

from dataclasses import replace
from importlib import import_module

import pytest

import tdalbpc
from tdalbpc.errors import StageWarning
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import to_balance
from tdalbpc.problem.fitting import balance_of
from tdalbpc.search import compiled
from tdalbpc.search.bounding import ever_better_prices
from tdalbpc.search.instance import Instance
from tests.generate import long_real_line
from tests.support import ROOT, run_cli

AXLE = ROOT / "specs/rear-axle.tda"


def broken(*arguments, **keywords):
    raise ZeroDivisionError("a fault")


@pytest.mark.parametrize(
    ("module", "name", "options"),
    [
        ("search", "run", {"then": "none"}),
        ("runner", "tidy", {"then": "none"}),
        ("solving.solve", "finish", {}),
        ("solving.refine", "even_out", {"then": ["penalty", "smooth"]}),
    ],
)
def test_a_step_that_fails_leaves_the_plan_before_it(module, name, options, monkeypatch):
    line = tdalbpc.load(AXLE)
    monkeypatch.setattr(import_module(f"tdalbpc.{module}"), name, broken)
    with pytest.warns(StageWarning, match=r"failed: ZeroDivisionError\('a fault'\)"):
        plan = tdalbpc.solve(line, **options)
    assert plan.plan and tdalbpc.verify(line, plan) == []


def test_an_improved_plan_that_the_verifier_refuses_gives_way_to_the_first(monkeypatch):
    def overfilled(runner, problem, best, *rest):
        return best._replace(
            balance=balance_of(problem, (p._replace(station=1) for p in best.balance.placements))
        )

    monkeypatch.setattr(import_module("tdalbpc.solving.solve"), "finish", overfilled)
    with pytest.warns(StageWarning, match="failed verification"):
        plan = tdalbpc.solve(line := tdalbpc.load(AXLE))
    assert plan.status == "optimal" and tdalbpc.verify(line, plan) == []


def test_a_bound_that_a_plan_refutes_is_withdrawn(monkeypatch):
    line = tdalbpc.loads("cycle 10\ntask a 5\ntask b 5\n")
    best, worse = (tdalbpc.solve(tdalbpc.retime(line, cycle=cycle)) for cycle in (10, 5))

    def overconfident(job):
        job.ledger.raise_bound(2, "search")
        job.ledger.offer(to_balance(line, job.problem, best), "search")

    stage = import_module("tdalbpc.runner")
    presolve = stage.presolve
    monkeypatch.setattr(stage, "presolve", lambda problem, **options: presolve(problem, enabled=False))
    monkeypatch.setattr(import_module("tdalbpc.search"), "run", overconfident)
    with pytest.warns(StageWarning, match="contradicts a verified plan"):
        plan = tdalbpc.solve(line, hint=worse, then="none")
    assert (plan.stations, plan.status) == (2, "feasible")


@pytest.mark.filterwarnings("default::tdalbpc.errors.StageWarning")
def test_the_command_prints_the_plan_and_the_warning(monkeypatch):
    monkeypatch.setattr(import_module("tdalbpc.solving.solve"), "finish", broken)
    result = run_cli("solve", AXLE)
    assert result.exit_code == 0 and "Proved optimal" in result.stdout
    assert "warning: finishing the plan failed" in result.stderr


def test_in_these_tests_that_warning_is_an_error(monkeypatch):
    monkeypatch.setattr(import_module("tdalbpc.solving.solve"), "finish", broken)
    with pytest.raises(StageWarning):
        run_cli("solve", AXLE)


def test_what_the_callers_own_function_raises_still_ends_the_solve():
    with pytest.raises(ZeroDivisionError):
        tdalbpc.solve(tdalbpc.load(AXLE), progress=broken)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_stretch_of_fewer_stations_leaves_no_empty_one_that_takes_a_worker(seed):
    line = long_real_line(seed, 60, ["parallel"])
    plan = tdalbpc.solve(
        replace(line, parallels=(line.parallels[0]._replace(workers=3, tasks=()),)), work_limit=1.5
    )
    assert all(station.tasks for station in plan.plan)


def test_prices_for_a_shorter_cycle_are_not_used_at_a_longer_one():
    problem = lower(tdalbpc.loads("stations 2\ntask a 6\ntask b 6\ntask c 6\n"))
    prices = list(ever_better_prices(problem, 11, compiled.load_now(print), lambda share: lambda work: True))
    assert prices[0].bound == 3
    assert Instance(problem, 11, 2, prices=prices).prices is prices[0]
    assert Instance(problem, 12, 2, prices=prices).prices is None
