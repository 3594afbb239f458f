"""`demand` sets the exact takt, which models and parallel workers can use to the full."""

import json
from dataclasses import replace
from decimal import Decimal

import pytest

import tdalbpc
from tests.cases import Case
from tests.generate import real_case, with_demand
from tests.oracle import optimum
from tests.support import run_cli

PARALLEL = "unit s\ndemand 500 per 8h\nparallel 3\ntask test 115\n"
MODELS = "unit s\ndemand 500 per 8h\nmodel a 1\nmodel b 1\npeak 120%\ntask x 30\ntask y 27\ntime y 28 for b\n"
SEVENTHS = "unit s\ndemand 700 per 8h\nparallel 8\ntask test 288\n"
# 110% of 57.6 is 63.36, and of 57 only 62.7.
PEAK = "unit s\ndemand 500 per 8h\nmodel a 9\nmodel b 1\npeak 110%\ntask x 30\ntask y 9\ntime y 33 for b\n"


@pytest.mark.parametrize(
    ("spec", "heads", "cycle"),
    [
        (PARALLEL, 2, "57.6"),
        (MODELS, 1, "57.6"),
        (PEAK, 1, "57.6"),
        (SEVENTHS, 7, "41.142857"),
        (SEVENTHS.replace("288", "289"), 8, "41.142857"),
        ("demand 100 per 60\nparallel 5\ntask a 3\n", 5, "0.6"),
        ("unit s\ndemand 500 per 8h\ntask a 30\ntask b 28\n", 2, "57"),
    ],
)
@pytest.mark.parametrize("backend", ["auto", "z3", "highs"])
def test_the_last_part_of_a_tick_counts(spec, heads, cycle, backend):
    line = tdalbpc.loads(spec)
    plan = tdalbpc.solve(line, backend=backend, presolve=backend == "auto")
    assert (plan.status, plan.workers or plan.stations) == ("optimal", heads)
    assert plan.cycle == line.cycle_time == Decimal(cycle)
    assert tdalbpc.loads(tdalbpc.dumps(line)) == line


@pytest.mark.parametrize(
    ("backend", "seeds"), [("search", range(150)), ("highs", range(6)), ("z3", range(6))]
)
def test_the_oracle_agrees(backend, seeds):
    gained = 0
    for seed in seeds:
        objective = ["stations", "workers", "workers"][seed % 3]
        rounded = real_case(seed, objective, ("models", "parallel", "splits", "limits", "u")).line
        line = with_demand(rounded, seed)
        plan = tdalbpc.solve(line, backend=backend, presolve=False, then="none", explain=False)
        best = optimum(Case(line, objective))
        assert (plan.workers or plan.stations, plan.status) == (best, "optimal" if best else "infeasible"), (
            seed
        )
        gained += best != optimum(Case(rounded, objective))
    assert gained or backend != "search"


def test_a_plan_at_the_rounded_takt_still_verifies_but_must_keep_it():
    line = tdalbpc.loads(PARALLEL)
    old = tdalbpc.solve(tdalbpc.retime(line, cycle=57))
    assert old.workers == 3 and tdalbpc.verify(line, old) == []
    claimed = replace(tdalbpc.solve(line), cycle=Decimal(57), metrics=None)
    assert "over 2 workers × the plan's cycle time of 57" in tdalbpc.verify(line, claimed)[0]
    assert "states the cycle time as 57.5" in tdalbpc.verify(line, replace(claimed, cycle=Decimal("57.5")))[0]


def test_the_takt_outlives_options_and_a_finer_scale_but_not_another_cycle():
    plain = tdalbpc.loads(PARALLEL.replace("parallel 3\n", "task short 9\n"))
    assert plain.cycle_time == 57
    assert tdalbpc.retime(plain, parallel=3).cycle_time == Decimal("57.6")
    assert tdalbpc.divide(plain, "1.2", "0.5").cycle_time == Decimal("57.6")
    assert replace(tdalbpc.loads(PARALLEL), cycle=60).cycle_time == 60
    assert [point.value for point in tdalbpc.sweep(tdalbpc.loads(PARALLEL), cycle=(57, 58)).points] == [3, 2]


def test_retime_takes_the_cycle_time_of_a_line():
    line = tdalbpc.loads("cycle 2.5\ntask a 1.25\n")
    assert (line.cycle, line.cycle_time) == (250, Decimal("2.5"))
    assert tdalbpc.retime(line, cycle=line.cycle_time) == line


def test_the_lowest_peak_is_never_above_the_takt():
    [peak] = tdalbpc.solve(tdalbpc.loads(SEVENTHS), then="smooth").then
    assert (peak.status, peak.value) == ("optimal", Decimal("41.142857"))


def test_an_overlong_task_is_offered_just_enough_workers():
    plan = tdalbpc.solve(tdalbpc.loads(SEVENTHS.replace("parallel 8\n", "")))
    assert "parallel 7 for test" in plan.reason


def test_the_commands_agree_on_a_takt_with_no_end(tmp_path):
    (spec := tmp_path / "line.tda").write_text(SEVENTHS)
    solved = run_cli("solve", spec, "-o", tmp_path / "plan.json", "-o", tmp_path / "page.html")
    assert "7 workers in 1 station at a cycle time of 41.142857 s" in solved.stdout
    assert "idle 0 s" in solved.stdout
    assert json.loads(run_cli("check", spec, "--json").stdout)["cycle"] == 41.142857
    assert run_cli("verify", spec, tmp_path / "plan.json").exit_code == 0
    assert run_cli("report", spec, tmp_path / "plan.json").exit_code == 0
    assert "41.1428571" not in (tmp_path / "page.html").read_text()
