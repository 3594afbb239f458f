import json

import pytest

from tdalbpc.importers import load
from tdalbpc.syntax.parse import loads
from tests.support import ROOT, run_cli
from tests.tables.support import HEADER, ROWS, fault, read, text, workbook

SAMPLE = ROOT / "specs" / "tasks.csv"


def test_the_spec_goes_to_standard_output_and_the_summary_beside_it():
    result = run_cli("import", SAMPLE, "--cycle", 60)
    assert loads(result.stdout) == load(SAMPLE, cycle=60)
    assert 'task 70 44 "Close the housing" after 50, 60' in result.stdout
    assert "'Time (s)' (C)" in result.stderr
    assert "10 tasks, 11 precedences, 2 divisible, total time 286 s" in result.stderr


def test_the_spec_is_tidy_and_keeps_the_demand(tmp_path):
    spec = tmp_path / "fan.tda"
    assert run_cli("import", SAMPLE, "--demand", "480 per 7.5h", "-o", spec).exit_code == 0
    assert "demand 480 per 7.5h" in spec.read_text()
    assert run_cli("fmt", "--check", spec).exit_code == 0


def test_the_cycle_time_is_asked_for(tmp_path):
    result = run_cli("import", workbook(tmp_path, [["Takt time", 60], [], HEADER, *ROWS]))
    assert result.exit_code == 2
    assert all(word in result.stderr for word in ("--cycle", "--demand", "row 1 says 'Takt time 60'"))


def test_a_demand_in_hours_needs_the_unit_of_the_times(tmp_path):
    command = ("import", workbook(tmp_path, [HEADER, *ROWS]), "--demand", "480 per 8h")
    assert '--time "B (s)"' in run_cli(*command).stderr
    assert "cycle 60 s" in run_cli(*command, "--time", "B (s)").stderr


def test_a_workbook_is_solved_directly(tmp_path):
    result = run_cli("solve", workbook(tmp_path, [HEADER, *ROWS]), "--cycle", 40, "--json")
    assert json.loads(result.stdout)["stations"] == 2


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.IN2", "2\n3\n4\n1,2\n-1,-1\n"),
        ("t.alb", "<number of tasks>\n2\n<task times>\n1 3\n2 4\n<precedence relations>\n1,2\n<end>\n"),
    ],
)
def test_benchmark_files(tmp_path, name, content):
    result = run_cli("import", text(tmp_path, content, name), "--cycle", 9)
    assert result.stdout == 'line "t"\ncycle 9\n\ntask 1 3\ntask 2 4 after 1\n'


@pytest.mark.parametrize(("cycle", "status"), [(70, "feasible"), (45, "unknown")])
def test_current_stations_become_a_starting_plan(tmp_path, cycle, status):
    table = text(tmp_path, "Task,Time,After,Station\nA,30,,WS1\nB,30,A,WS1\nC,10,B,WS2\n")
    spec, plan = tmp_path / "t.tda", tmp_path / "plan.json"
    assert run_cli("import", table, "--cycle", cycle, "-o", spec, "--plan-out", plan).exit_code == 0
    saved = json.loads(plan.read_text())
    assert (saved["status"], [station["load"] for station in saved["plan"]]) == (status, [60, 10])
    assert json.loads(run_cli("solve", spec, "--from", plan, "--json").stdout)["moves"] == 1


def test_stations_in_tens_are_numbered_from_one(tmp_path):
    with pytest.warns(UserWarning, match="numbered from 1"):
        assert read(text(tmp_path, "Task,Time,After,Station\nA,3,,20\nB,3,A,10\n")).current == {
            "A": 2,
            "B": 1,
        }


def test_refused_outputs_leave_no_file(tmp_path):
    table = text(tmp_path, content := "Task,Time,After\nA,3,\nB,4,A\n")
    assert run_cli("import", table, "--cycle", 9, "-o", table).exit_code == 2
    result = run_cli(
        "import", table, "--cycle", 9, "-o", tmp_path / "t.tda", "--plan-out", tmp_path / "p.json"
    )
    assert result.exit_code == 2 and "current station" in result.stderr
    assert list(tmp_path.iterdir()) == [table] and table.read_text() == content


def test_an_unknown_column_lists_the_real_ones():
    assert "'Time (s)' (C)" in fault(SAMPLE, time="Dauer")
