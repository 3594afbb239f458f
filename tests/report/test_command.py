import json
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tdalbpc.importers import load
from tdalbpc.planfile import read_plan
from tdalbpc.solving.solve import solve
from tests.support import ROOT, run_cli


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copy(ROOT / "specs" / "rear-axle.tda", tmp_path / "axle.tda")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", ["report", "solve"])
def test_the_page_leads_with_the_answer(command):
    assert run_cli(command, "axle.tda", "-o", "page.html").exit_code == 0
    lead = Path("page.html").read_text("utf-8").partition("<nav>")[0]
    assert all(said in lead for said in ("4 stations", "Proved optimal", "saves 1 station", "Efficiency"))


def test_a_given_plan_is_shown_as_it_is_but_not_called_optimal_on_its_own_word():
    run_cli("solve", "axle.tda", "--no-split", "-o", "whole.json")
    result = run_cli("report", "axle.tda", "whole.json", "-o", "shown.json")
    given, shown = read_plan("whole.json"), read_plan("shown.json")
    assert (given.status, shown.status, shown.lower_bound) == ("optimal", "feasible", 4)
    assert shown.plan == given.plan
    assert "not the best plan" in result.stderr


def test_a_plan_written_by_hand_gets_its_figures():
    line = load("axle.tda")
    tasks = [line.tasks[number] for number in line.order]
    stations = [
        {"station": number, "tasks": [{"id": task.id, "time": int(line.in_unit(task.time))}]}
        for number, task in enumerate(tasks, 1)
    ]
    Path("hand.json").write_text(json.dumps({"plan": stations}))
    result = run_cli("report", "axle.tda", "hand.json", "-o", "page.html")
    assert result.exit_code == 0
    assert f"The gap is {len(tasks) - 4} stations" in Path("page.html").read_text("utf-8")
    assert "Efficiency" in result.stdout


def test_an_invalid_plan_is_drawn_beside_the_best_one_but_not_exported():
    run_cli("solve", "axle.tda", "-o", "plan.json")
    outputs = ("-o", "page.html", "-o", "chart.svg", "-o", "plan.csv")
    result = run_cli("report", "axle.tda", "plan.json", "--cycle", "50", *outputs)
    assert result.exit_code == 1 and "over the cycle time of 50" in result.stderr
    page = Path("page.html").read_text("utf-8")
    assert "Before: 4 stations" in page and "After: 6 stations" in page and 'class="sheet"' not in page
    assert "over the cycle time of 50" in Path("chart.svg").read_text("utf-8")
    assert not Path("plan.csv").exists()


def test_solving_from_a_plan_sets_it_before_the_new_one():
    run_cli("solve", "axle.tda", "-o", "plan.json")
    assert (
        run_cli("solve", "axle.tda", "--from", "plan.json", "--cycle", "50", "-o", "page.html").exit_code == 0
    )
    page = Path("page.html").read_text("utf-8")
    assert "Before: 4 stations" in page and "over the cycle time of 50" in page and 'class="sheet"' in page
    assert "the plan states" not in page


def test_the_page_says_what_a_u_saves():
    Path("u.tda").write_text("cycle 10\nlayout u\ntask a 5\ntask b 10 after a\ntask c 5 after b")
    run_cli("report", "u.tda", "-o", "page.html")
    assert "The U saves 1 station: straight, the line needs 3 stations." in Path("page.html").read_text(
        "utf-8"
    )


def test_a_report_takes_further_objectives_and_a_work_limit():
    options = ("--then", "penalty", "--then", "smooth", "--work-limit", 1)
    assert run_cli("report", "axle.tda", *options, "-o", "plan.json", "-o", "page.html").exit_code == 0
    assert [goal.objective for goal in read_plan("plan.json").then] == ["penalty", "smooth"]
    assert "saves 1 station" in Path("page.html").read_text("utf-8")
    assert "built-in search" in run_cli("report", "axle.tda", "--work-limit", 1, "--backend", "z3").stderr


def test_a_further_objective_sets_its_plan_beside_a_given_one():
    Path("a.tda").write_text("cycle 10\n" + "".join(f"task t{n} 2\n" for n in range(6)))
    run_cli("solve", "a.tda", "--then", "none", "-o", "uneven.json")
    for options, compared in (([], False), (["--then", "smooth"], True)):
        run_cli("report", "a.tda", "uneven.json", *options, "-o", "page.html")
        assert ("After: 2 stations" in Path("page.html").read_text("utf-8")) == compared


@pytest.mark.parametrize("command", ["report", "solve"])
def test_colouring_by_an_unknown_attribute_is_refused(command):
    Path("a.tda").write_text("cycle 10\ntask a 5 with class VA")
    result = run_cli(command, "a.tda", "--colour-by", "clas", "-o", "chart.svg")
    assert (result.exit_code, result.stdout) == (2, "") and "did you mean 'class'?" in result.stderr
    assert run_cli(command, "a.tda", "--colour-by", "class", "-o", "chart.svg").exit_code == 0
    assert "class VA: 100%" in Path("chart.svg").read_text("utf-8")


def test_a_shortest_cycle_plan_needs_its_station_count():
    run_cli("solve", "axle.tda", "--stations", "3", "-o", "plan.json")
    assert "add --stations 3" in run_cli("report", "axle.tda", "plan.json").stderr
    assert "do with a shorter cycle" in run_cli("report", "axle.tda", "plan.json", "--stations", "3").stdout


def test_the_plan_is_not_overwritten():
    run_cli("solve", "axle.tda", "-o", "plan.json")
    result = run_cli("report", "axle.tda", "plan.json", "-o", "plan.json")
    assert result.exit_code == 2 and "is an input" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "seconds"),
    [
        (["plan.json"], 2),
        (["plan.json", "--then", "none"], 2),
        (["plan.json", "--time-limit", 60], 60),
        (["plan.json", "--then", "smooth"], 60),
        (["plan.json", "--work-limit", 1], 60),
        ([], 60),
    ],
)
def test_a_saved_plan_gets_a_moment_unless_a_search_is_asked_for(monkeypatch, arguments, seconds):
    run_cli("solve", "axle.tda", "-o", "plan.json")
    limits = []

    def timed(line, **options):
        limits.append(options["time_limit"])
        return solve(line, **options)

    monkeypatch.setattr(sys.modules[solve.__module__], "solve", timed)
    assert run_cli("report", "axle.tda", *arguments, "-o", "page.html").exit_code == 0
    assert len(limits) == 2 and seconds / 10 < sum(limits) <= seconds


def test_a_claim_that_a_moment_does_not_prove_is_not_repeated(monkeypatch):
    run_cli("solve", "axle.tda", "--no-split", "-o", "plan.json")

    def cut_short(line, **options):
        return replace(options["hint"], status="feasible", lower_bound=4)

    monkeypatch.setattr(sys.modules[solve.__module__], "solve", cut_short)
    result = run_cli("report", "axle.tda", "plan.json", "-o", "page.html")
    assert read_plan("plan.json").status == "optimal"
    assert "Valid, but not proved optimal" in Path("page.html").read_text("utf-8")
    assert "had 2 s" in result.stderr and "--time-limit 60" in result.stderr
