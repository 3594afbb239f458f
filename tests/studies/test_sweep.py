import csv
import json

import pytest

from tdalbpc import load, loads, solve
from tdalbpc.studies.sweep import Found, Sweep, cycle_lines, station_lines
from tdalbpc.studies.sweep_view import rows
from tests.cases import Case
from tests.generate import random_line
from tests.oracle import optimum
from tests.support import ROOT, run_cli

AXLE = ROOT / "specs" / "rear-axle.tda"


def here(function, items):
    return enumerate(map(function, items))


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_every_point_is_the_optimum(seed, rules):
    line = random_line(seed, rules)
    for lines, goal in (
        (cycle_lines(line, "9", "16", None), "stations"),
        (station_lines(line, "1", "4", None), "cycle"),
    ):
        sweep = Sweep(lines)
        assert sum(sweep.run(here, "search", 60)) == len(lines) * len(sweep.series)
        for each, row in zip(lines, rows(sweep), strict=True):
            assert row[goal] == optimum(Case(each, goal))
            assert row[f"undivided_{goal}"] == optimum(Case(each.undivided(), goal))
            assert {row["status"], row["undivided_status"]} <= {"optimal", "infeasible"}


def test_most_points_need_no_solve():
    sweep = Sweep(cycle_lines(load(AXLE), "45", "144", None))
    list(sweep.run(here, "search", 60))
    assert len(sweep.tried) < 200 / 3
    assert all(ledger.settled for series in sweep.series for ledger in series)


def test_a_point_that_times_out_takes_a_tighter_points_plan():
    def forgetful(function, jobs):
        return ((n, function(job) if job[0].cycle <= 600 else Found(None, 0)) for n, job in enumerate(jobs))

    sweep = Sweep(cycle_lines(load(AXLE), "55", "90", "5"))
    list(sweep.run(forgetful, "search", 60))
    counts = [row["stations"] for row in rows(sweep)]
    assert counts == sorted(counts, reverse=True)
    assert rows(sweep)[-1]["status"] == "feasible"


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
