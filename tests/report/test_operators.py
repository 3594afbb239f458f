"""Every view of a plan with operators names them, and gives their own times."""

import csv
import io
import json
from dataclasses import replace

import openpyxl
import pytest

from tdalbpc import diff, loads, report, verify
from tdalbpc.planfile import plan_from_dict
from tdalbpc.rebalanced import RebalanceChoice, Rebalancing
from tdalbpc.reports.tables import fingerprint, to_csv, to_xlsx
from tdalbpc.reports.terminal import print_plan, print_rebalancing
from tdalbpc.reports.view import PlanView
from tests.generate_operators import staffed_line_and_old_plan
from tests.report.pages import first_strip, sheets, text_of, with_class
from tests.support import run_cli

SPEC = """\
unit s
cycle 25
task cut 10
task seam 8 after cut
task collar 20 "Set the collar" after seam with machine flat
task hem 12 after collar
operator w1 80% "Second shift"
operator w2
operator w3 none
operator w4
operator w5
skill w1 none on machine flat
skill w4 none for collar
time hem 9 by w3
absent w5
"""
LINE = loads(SPEC)


def by_hand(*stations, line=LINE):
    """Each station is written as `tasks: operators`."""

    def entry(id):
        return {"id": id, "time": line.in_unit(line.tasks[line.index[id]].time)}

    listed = [
        {"station": number, "operators": people.split(), "tasks": list(map(entry, tasks.split()))}
        for number, (tasks, people) in enumerate((station.split(":") for station in stations), 1)
    ]
    return plan_from_dict({"format": 3, "plan": listed})


PLAN = by_hand("cut seam: w1", "collar: w2", "hem: w3")
SHARED = loads(SPEC + "parallel 2"), by_hand("cut seam: w4 w1", "collar: w2", "hem: w3")


def printed(capsys):
    return [" ".join(row.split()) for row in capsys.readouterr().out.splitlines()]


def test_the_terminal_names_them_and_those_who_are_off_the_line(capsys):
    print_plan(LINE, report(LINE, PLAN).plan)
    rows = printed(capsys)
    assert rows[0].startswith("Station Operator Load") and rows[1].startswith("1 w1 22.5")
    assert {"Not needed: w4", "Absent: w5", "3 workers in 3 stations at a cycle time of 25 s"} <= set(rows)
    print_plan(*SHARED)
    assert printed(capsys)[1].endswith("by: w1 (22.5), w4 (18)")


def test_the_chart_has_their_names_and_times():
    first, _, last = with_class(first_strip(report(LINE, PLAN).svg()), "station")
    assert {"w1", "12.5 s", "10 s", "22.5", "cut: 12.5 s (standard 10 s)"} <= set(first.itertext())
    assert {"w3", "9 s"} <= set(last.itertext())


def test_each_operator_has_a_sheet_at_their_own_times():
    html = report(*SHARED).html()
    slow, quick = sheets(html)[:2]
    assert "Operator w1 Second shift" in slow and "2 seam after cut 10 std 8 22.5 Total 22.5" in slow
    assert "Operator w4" in quick and "2 seam after cut 8 18 Total 18" in quick


def test_the_page_lists_the_tasks_that_only_one_can_do():
    text = text_of(report(LINE, PLAN).html())
    assert "w1 Second shift 1 22.5 90% w2 2 20 80% w3 3 9 36% w4 not needed w5 absent" in text
    assert "Could too, but absent collar Set the collar w2 w5 Precedences" in text


def test_the_tables_have_their_times():
    row = next(csv.DictReader(io.StringIO(to_csv(*SHARED).decode("utf-8-sig"))))
    wanted = {
        "operators": "w4, w1",
        "slowest operator": "w1",
        "time": "10",
        "own time": "12.5",
        "end": "12.5",
    }
    assert wanted.items() <= row.items()
    rows = list(openpyxl.load_workbook(io.BytesIO(to_xlsx(*SHARED)))["Operators"].values)
    assert [(row[0], row[2], row[5]) for row in rows if row[4] in ("cut", None)] == [
        ("w1", 1, 12.5),
        ("w4", 1, 10),
        ("w5", "absent", None),
    ]


def test_another_operator_is_another_fingerprint():
    assert fingerprint(LINE, PLAN) != fingerprint(LINE, by_hand("cut seam: w4", "collar: w2", "hem: w3"))


@pytest.mark.parametrize("seed", range(25))
def test_any_plan_is_drawn_with_the_loads_that_the_verifier_finds(seed):
    line, old = staffed_line_and_old_plan(seed, "workers")
    stations = (
        replace(station, load=round(seen.load, 6), models=seen.models)
        for station, seen in zip(old.plan, PlanView(line, old).stations, strict=True)
    )
    assert [
        fault for fault in verify(line, replace(old, plan=tuple(stations))) if "the load of" in fault
    ] == []
    assert "<svg" in report(line, old).html()


def test_only_one_who_changes_station_is_a_move():
    changes = diff(PLAN, by_hand("cut: w4", "seam: w1", "collar: w2", "hem: w3"))
    assert (changes.moves, changes.was) == (1, (None, 1, 2, 3))  # w1 stays with seam
    changes = diff(PLAN, by_hand("cut seam: w4", "collar: w2", "hem: w1"))
    assert (changes.moves, changes.summary()) == (1, "1 operator changes stations.")
    told = "- `w4`: joins station 1\n- `w1`: from station 1 to station 3\n- `w3`: leaves station 3\n"
    assert told in changes.to_markdown()
    assert changes.to_dict()["operators"][1] == {"id": "w1", "old": 1, "new": 3}


def test_a_rebalancing_says_who_goes_where(capsys):
    today, plan = by_hand("cut seam: w2", "collar: w5", "hem: w3"), report(LINE, PLAN).plan
    choice = RebalanceChoice(3, plan.cycle, 1, 1, True, (1, 2, 3), plan)
    print_rebalancing(LINE, Rebalancing(today, (choice,), 0, plan))
    rows = printed(capsys)
    assert rows[1] == "operator 'w5' is absent, but works at station 2"
    assert rows[-3:] == [
        "take operator w5, who is absent, off station 2",
        "move operator w2 from station 1 to station 2",
        "put operator w1 on station 1",
    ]


def test_check_counts_them(tmp_path):
    (spec := tmp_path / "line.tda").write_text(SPEC)
    assert run_cli("check", spec).stdout.endswith("cycle 25 s, 4 operators present and 1 absent\n")
    assert json.loads(run_cli("check", spec, "--json").stdout)["absent"] == ["w5"]
