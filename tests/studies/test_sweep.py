import csv
import json
import re

import pytest

from tdalbpc import InputError, load, loads, solve
from tdalbpc.studies import sweep_ledgers
from tdalbpc.studies.sweep import cycle_lines, sweep
from tdalbpc.studies.sweep_ledgers import Outcome, Sweep
from tdalbpc.syntax.retime import retime
from tests.cases import Case
from tests.generate import random_line, real_case
from tests.oracle import optimum
from tests.support import ROOT, run_cli

AXLE = ROOT / "specs" / "rear-axle.tda"


def here(function, items):
    return enumerate(map(function, items))


def assert_optimal(line, **spans):
    for given, span in spans.items():
        seen = []
        result = sweep(line, **{given: span}, progress=lambda *counts, seen=seen: seen.append(counts))
        assert result.complete and seen[-1][0] == seen[-1][1]
        for value, row in zip(span, result.rows(), strict=True):
            each, goal = retime(line, **{given: value}), result.sought
            assert (row[given], row[goal]) == (value, optimum(Case(each, goal)))
            assert row[f"undivided_{goal}"] == optimum(Case(each.undivided(), goal))
            assert {row["status"], row["undivided_status"]} <= {"optimal", "infeasible"}


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_every_point_is_the_optimum(seed, rules):
    assert_optimal(random_line(seed, rules), cycle=range(9, 17), stations=range(1, 5))


@pytest.mark.parametrize("objective", ["stations", "workers"])
@pytest.mark.parametrize("seed", range(12))
def test_every_point_is_the_optimum_in_the_whole_language(seed, objective):
    line = real_case(seed, objective).line
    assert_optimal(line, cycle=range(6, 14), stations=range(1, 4), workers=range(1, 5))


def test_efficiency_counts_workers():
    line = loads("cycle 10\nparallel 3 for a\ntask a 24\ntask b 6 after a\napart a, b")
    assert [point.efficiency for point in sweep(line, cycle=(10, 12), step=2).points] == [0.75, 0.8333]
    assert [(p.value, p.efficiency) for p in sweep(line, workers=(4, 5)).points] == [(8, 0.9375), (8, 0.75)]
    assert [(p.value, p.efficiency) for p in sweep(line, stations=(2, 3)).points] == [(8, 0.9375), (8, 0.75)]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"cycle": (5, 9), "workers": (1, 2)},
        {"cycle": 60},
        {"cycle": [50, 60]},
        {"cycle": (9, 5)},
        {"stations": (1.5, 3)},
        {"stations": range(1, 4), "step": 2},
        {"stations": (1, 3), "jobs": 0},
        {"stations": (1, 3), "time_limit": -1},
    ],
)
def test_bad_arguments(options):
    with pytest.raises(InputError):
        sweep(load(AXLE), **options)


def test_ctrl_c_gives_the_points_so_far(monkeypatch):
    def interrupted(*args, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(sweep_ledgers.Runner, "_presolve", interrupted)
    result = sweep(load(AXLE), stations=(3, 4))
    assert not result.complete and [point.status for point in result.points] == ["unknown"] * 2
    assert "No point has a plan" in result._repr_html_()


def test_the_chart_has_units_and_steps_and_styles_nothing_else():
    chart = sweep(
        loads('line "<b>"\nunit min\ncycle 1\ntask a 0.5\ntask b 0.5'), cycle=(0.5, 1)
    )._repr_html_()
    assert "&lt;b&gt;: stations against cycle time (min)" in chart and "<style" not in chart
    assert re.search(r'd="M80.0 50.0( H[0-9.]+ V50.0){4} H770.0 V330.0"', chart)


def test_most_points_need_no_solve():
    study = Sweep(cycle_lines(load(AXLE), "45", "144", None))
    list(study.run(here, "search", 60))
    assert len(study.tried) < 200 / 3
    assert all(ledger.settled for series in study.series for ledger in series)


def test_a_point_that_times_out_takes_a_tighter_points_plan():
    def forgetful(function, jobs):
        return ((n, function(job) if job[0].cycle <= 600 else Outcome(None, 0)) for n, job in enumerate(jobs))

    study = Sweep(cycle_lines(load(AXLE), "55", "90", "5"))
    list(study.run(forgetful, "search", 60))
    counts = [ledger.value for ledger in study.divided]
    assert counts == sorted(counts, reverse=True)
    assert not study.divided[-1].settled


def test_the_step_is_as_fine_as_the_range():
    line = loads("cycle 1\ntask a 0.25\n")
    assert [each.cycle for each in cycle_lines(line, "0.8", "1.1", None)] == [80, 90, 100, 110]
    assert [each.cycle for each in cycle_lines(line, "2", "3", None)] == [200, 300]


def test_the_command_prints_and_saves_the_same_points(tmp_path):
    result = run_cli("sweep", AXLE, "--cycle", "50..70", "--step", 10, "--json", "-o", tmp_path / "s.csv")
    with (tmp_path / "s.csv").open() as table:
        saved = [(int(row["cycle"]), int(row["stations"])) for row in csv.DictReader(table)]
    assert saved == [(row["cycle"], row["stations"]) for row in json.loads(result.stdout)]
    assert saved == [(cycle, solve(load(AXLE, cycle=cycle)).stations) for cycle in (50, 60, 70)]


def test_the_command_sweeps_the_workers_of_a_table(tmp_path):
    (table := tmp_path / "t.csv").write_text("No,SMV\n1,0.9\n2,0.3\n")
    result = run_cli(
        "sweep", table, "--in-order", "--parallel", 3, "--workers", "3..4", "--json", "--jobs", 1
    )
    assert [(row["workers"], row["cycle"]) for row in json.loads(result.stdout)] == [(3, 0.4), (4, 0.3)]
