import json
import shutil
from pathlib import Path

import pytest

from tdalbpc.importers import load
from tdalbpc.planfile import read_plan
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


def test_an_invalid_plan_gets_no_page():
    run_cli("solve", "axle.tda", "-o", "plan.json")
    result = run_cli("report", "axle.tda", "plan.json", "--cycle", "50", "-o", "page.html")
    assert result.exit_code == 1 and "over the cycle time of 50" in result.stderr
    assert not Path("page.html").exists()


def test_a_shortest_cycle_plan_needs_its_station_count():
    run_cli("solve", "axle.tda", "--stations", "3", "-o", "plan.json")
    assert "add --stations 3" in run_cli("report", "axle.tda", "plan.json").stderr
    assert "do with a shorter cycle" in run_cli("report", "axle.tda", "plan.json", "--stations", "3").stdout


def test_the_plan_is_not_overwritten():
    run_cli("solve", "axle.tda", "-o", "plan.json")
    result = run_cli("report", "axle.tda", "plan.json", "-o", "plan.json")
    assert result.exit_code == 2 and "is an input" in result.stderr
