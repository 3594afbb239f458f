"""What the commands tell an engineer about a line of real size, above all when it has no plan."""

import json
import shutil
from pathlib import Path

import pytest

from tdalbpc import load, read_plan
from tdalbpc.search import compiled
from tests.support import run_cli

TODAY = (  # the tasks of each station
    "10 20 30 40|50 60|70 80 90|100 110 120|130 140|150 160|170 180|"
    "190 200 210 220|230 240 250|260 270|280 290 300|310 320|330 340|350 360 370 380 390 400|"
    "410|420 430|440 450|460 470 480 490 500|510 520"
)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    compiled.load_now(print)
    shutil.copytree(Path(__file__).parent / "lines", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def run(command):
    return run_cli(*command.split())


def test_the_default_plan_has_no_nearly_empty_station():
    assert run("solve dishwasher.tda --cycle 90 -o plan.json").exit_code == 0
    loads = [station.load for station in read_plan("plan.json").plan]
    assert min(loads) >= 55 and max(loads) <= 83


def test_an_infeasible_line_leads_with_the_rule_to_drop_and_sums_up_its_tasks():
    result = run("solve dishwasher.tda --cycle 66 --work-limit 20 -o why.html -o why.json")
    rows = result.stdout.splitlines()
    assert result.exit_code == 1 and len(rows) < 15
    assert rows[2:4] == ["Drop or loosen this rule:", "  place 420 at 13..15"]
    assert rows[4].startswith("Without it, the line needs 21 stations.")
    assert rows[7] == "  cycle 66" and "  dishwasher.tda:72: place 420 at 13..15" in rows
    assert rows[-2].startswith("  and the times and precedences of ")
    saved = json.loads(Path("why.json").read_text("utf-8"))["conflict"]
    assert f"all {len(saved)} statements" in " ".join(result.stdout.split())
    assert saved[1] == {"text": 'task 10 22 "Load tub on pallet"', "file": "dishwasher.tda", "line": 5}
    page = Path("why.html").read_text("utf-8")
    assert (
        page.index("Drop or loosen") < page.index("dishwasher.tda:72") < page.index("times and precedences")
    )
    assert "<code>place 420 at 13..1" in page and "Load tub" not in page and "`" not in page


def test_a_few_tasks_in_conflict_are_listed_after_the_rules():
    Path("a.tda").write_text("task a 6\ntask b 6\na -> b\ncycle 10\nplace b at 1\n")
    listed = run("solve a.tda").stdout.partition("cannot all hold:\n")[2].splitlines()
    assert [row.split(":")[1] for row in listed] == ["4", "5", "1", "2", "3"]


def test_the_rows_of_a_benchmark_file_are_cited_as_statements():
    sections = "<number of tasks>\n2\n<cycle time>\n10\n<number of stations>\n1\n<task times>\n1 6\n2 6\n"
    Path("a.alb").write_text(sections + "<precedence relations>\n1,2\n<end>\n")
    said = run("solve a.alb").stdout
    assert "this rule:\n  stations 1\n" in said and "a.alb:8: task 1 6\n" in said


def test_a_run_without_a_plan_keeps_an_earlier_page():
    Path("page.html").write_text("the last good plan")
    assert run("solve dishwasher.tda --cycle 20 -o page.html -o chart.svg").exit_code == 1
    assert Path("page.html").read_text() == "the last good plan" and not Path("chart.svg").exists()


@pytest.mark.parametrize("command", ["solve", "check"])
def test_every_task_of_a_table_that_outlasts_the_takt_is_named_with_the_ways_out(command):
    result = run(f"{command} longer-than-takt.csv --cycle 0.5 --in-order")
    said = result.stdout + result.stderr
    assert result.exit_code == 1 and "longer-than-takt.csv:3" in said
    assert all(text in said for text in ("'2'", "'3'", "parallel 3 for 3", "split 2 into", "cycle 1.45"))
    if command == "solve":
        assert '  cycle 0.5\n  longer-than-takt.csv:3: task 2 0.95 "Stitch the welt" after 1\n' in said


def test_the_line_of_today_is_drawn_with_its_violation():
    line = load("dishwasher.tda")
    times = {task.id: float(line.in_unit(task.time)) for task in line.tasks}
    stations = [
        {"station": number, "tasks": [{"id": task, "time": times[task]} for task in tasks.split()]}
        for number, tasks in enumerate(TODAY.split("|"), 1)
    ]
    Path("today.json").write_text(json.dumps({"plan": stations}))
    result = run("report dishwasher.tda today.json --work-limit 1 -o page.html")
    page = Path("page.html").read_text("utf-8")
    assert result.exit_code == 1 and "it has 1 violation" in page and "Before: 19 stations" in page


def test_suggest_is_not_offered_to_one_who_asked_for_no_division():
    Path("a.tda").write_text("cycle 10\ntask a 6\ntask b 6\ntask c 6\n")
    for command in ("solve", "report"):
        assert "tdalbpc suggest" in run(f"{command} a.tda").stdout
        assert "tdalbpc suggest" not in run(f"{command} a.tda --no-split").stdout
