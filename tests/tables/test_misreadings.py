"""Tables that can be read, but not in the way that their cells first suggest."""

import random

import pytest

from tdalbpc import load, solve
from tdalbpc.errors import TdalbpcWarning
from tdalbpc.importers.table import TableOptions
from tdalbpc.importers.table.options import model_volumes
from tests.tables.support import fault, read, tasks, text, workbook

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
BULLETIN = (
    "Operation,SMV\nJoin,0.4\nHem,0.3\nFront total,0.7\nYoke,0.2\nTotal back,0.2\nPack,0.15\n"
    "Total SMV of garment,1.05\n"
)
PLANNER = "ID,Name,Duration,Predecessors\n"


def said(folder, content, **options):
    with pytest.warns(TdalbpcWarning) as caught:
        read(text(folder, content.replace("|", "\n")), **options)
    return "\n".join(str(warning.message) for warning in caught)


def test_totals_with_longer_names_are_left_out(tmp_path):
    with pytest.warns(TdalbpcWarning, match="left out rows 4, 6, 8"):
        found = tasks(text(tmp_path, BULLETIN), in_order=True)
    assert found == {"Join": (0.4, ""), "Hem": (0.3, "Join"), "Yoke": (0.2, "Hem"), "Pack": (0.15, "Yoke")}


def test_a_task_that_mentions_a_total_stays(tmp_path):
    linked = "Task,Time,After\nA,10,\nB,12,A\nTotal check,22,B\n"
    assert tasks(text(tmp_path, linked))["Total check"] == (22, "B")
    assert len(tasks(text(tmp_path, "Task,Time\nCut,10\nFit,12\nTotal check,12\n"), in_order=True)) == 3


@pytest.mark.parametrize(
    ("content", "options", "row", "run"),
    [
        (PLANNER + "1,Body,30,|2,Cut,10,|3,Weld,20,2|4,Trim,12,1|5,Seat,5,|6,Belt,7,5", {}, 5, "6 to 7"),
        (PLANNER + "1,Kit,4,|2,Body,30,1|3,Cut,10,|4,Weld,20,3|5,Box,6,2", {}, 3, "4 to 5"),
        (PLANNER + "1,Kit,4,|2,Body,30,|3,Cut,10,1|4,Weld,20,3|5,Box,6,4", {}, 3, "4 to 5"),
        ("Operation,SMV,Machine|Join,.4,OL|Hem,.3,FL|Front,.7,|Tag,.2,SN", {"in_order": True}, 4, "2 to 3"),
        ("Operation,SMV|Tag,.2|FRONT,.7|Join,.4|Hem,.3", {"in_order": True}, 3, "4 to 5"),
        ("Operation,SMV|Tag,.2|Join,.4|Hem,.3|Shirt,.9", {"in_order": True}, 5, "2 to 4"),
        ("Name,SMV,After|Join,.4,|Hem,.3,1|Front total,.7,|Tag,.2,2", {"id": "row"}, 4, "2 to 3"),
    ],
)
def test_an_unmarked_sum_gets_a_warning(tmp_path, content, options, row, run):
    lines = said(tmp_path, content, **options).splitlines()
    assert any(f"row {row}: " in line and f"as long as rows {run} together" in line for line in lines)


@pytest.mark.parametrize("in_order", [False, True])
def test_sums_by_chance_get_no_warning(tmp_path, in_order):
    draw = random.Random(1)
    rows = [
        f"{k},{draw.randint(1, 9)},{draw.randrange(k) if k < 2 else draw.randrange(1, k)}"
        for k in range(1, 200)
    ]
    path = text(tmp_path, "\n".join(["Task,Time,After", *rows]))
    assert len(tasks(path, **({"in_order": True, "after": "none"} if in_order else {}))) == 199


@pytest.mark.parametrize(
    ("content", "options", "warning"),
    [
        ("Task,Time (min/100 pcs)|A,10|B,12", {}, "times of a batch"),
        ("Task,Minutes per dozen|A,10|B,12", {}, "times of a batch"),
        ("Task,Time (1/10 s)|A,10|B,12", {}, "parts of a unit"),
        ("Task,Time (min.sec)|A,1.30|B,0.45", {}, "write 1:30"),
        ("Task,Time,Frequency|A,10,every 4th|B,12,each", {}, "'Frequency' (C) holds more than numbers"),
        ("Task,Time,X,Y|1,5,1,1|2,6,1,0", {"models": {"X": 1, "Y": 2}}, "only 0 or 1 in 'X' (C), 'Y' (D)"),
        ("ID,Active,Duration|1,Yes,5|2,No,6|3,Yes,7", {}, "see 'Active' (B) in row 3"),
        ("Seq,Operation,SMV|30,Hem,.4|10,Join,.3|20,Tag,.2", {}, "'Seq' (A) steps back in row 3"),
        ("No,SMV,No,SMV|1,.4,3,.3|2,.3,4,.2", {"id": "A", "time": "B"}, "columns C and D repeat"),
        ("Operation,SMV,Machine|Join,.4,OL|Cycle,.5,M|Press,.3,Iron", {}, "'Cycle' has a time"),
    ],
)
def test_what_may_mean_something_else_gets_a_warning(tmp_path, content, options, warning):
    assert warning in said(tmp_path, content, in_order=True, **options)


@pytest.mark.parametrize("unit", ["1/100 min", "0.01 min"])
def test_hundredths_of_a_minute(tmp_path, unit):
    assert read(text(tmp_path, f"Task,Time ({unit})\nA,10\nB,12\n"), in_order=True).line.unit == "cmin"


@pytest.mark.parametrize("header", ["Prerequisite for", "Prior to", "Dependency of"])
def test_a_preposition_turns_a_header_round(tmp_path, header):
    path = text(tmp_path, f"Task,Time,{header}\nA,5,B\nB,6,C\nC,7,\n")
    assert tasks(path) == {"A": (5, ""), "B": (6, "A"), "C": (7, "B")}


def test_links_that_all_run_upwards_get_a_warning_whose_answer_works(tmp_path):
    assert '--after "C (successors)"' in said(tmp_path, "Task,Time,Dependent tasks|A,5,B|B,6,C|C,7,")
    assert tasks(tmp_path / "tasks.csv", after="C (successors)")["C"] == (7, "B")


@pytest.mark.parametrize("header", ["Unit", "UoM", "Time unit"])
def test_a_column_of_units_is_applied(tmp_path, header):
    path = workbook(
        tmp_path, [["Task", "Time", header], ["A", 30, "s"], ["B", 1.125, "min"], ["C", 2, "Sec"]]
    )
    assert tasks(path, in_order=True) == {"A": (30, ""), "B": (67.5, "A"), "C": (2, "B")}


def test_a_column_of_units_must_hold_units_of_time(tmp_path):
    parts = read(text(tmp_path, "Task,Time,Unit\nA,30,m\nB,2,pcs\nC,4,m\n"), in_order=True).line
    assert (parts.work, parts.unit) == (36, "")
    assert "in days" in fault(text(tmp_path, "Task,Time,Unit\nA,3,days\nB,2,h\n"), in_order=True)
    assert "has no unit" in fault(text(tmp_path, "Task,Time,Unit\nA,3,\nB,2,h\n"), in_order=True)


def test_a_link_type_may_follow_a_colon_and_a_space(tmp_path):
    path = text(tmp_path, PLANNER + 'A10,Cut,5,\nA20,Weld,6,A10: FS\nA30,Box,7,"A10: FS, A20: FS"\n')
    assert tasks(path)["A30"] == (7, "A10 A20")


def test_a_time_that_was_never_calculated_says_so(tmp_path):
    path = workbook(tmp_path, [["Task", "Time"], ["A", 3], ["B", 4], ["C", "=B2*2"]])
    assert "recalculate and save" in fault(path, in_order=True)


def test_shares_may_be_percentages_if_all_are():
    assert model_volumes(["B=75%", "C=25 %"]) == {"B": "75", "C": "25"}
    assert model_volumes(["B=75%", "C=0.25"]) == {"B": "75%", "C": "0.25"}


def test_a_conflict_cites_the_rows_of_a_table(tmp_path):
    path = workbook(tmp_path, [["Shirt"], [], ["Task", "Time"], ["A", 4], ["B", 13], [], ["C", 5]])
    plan = solve(load(path, cycle=14, stations=2, table=TableOptions(in_order=True)))
    assert {statement.text: (statement.file, statement.line) for statement in plan.conflict} == {
        "cycle 14": (None, None),
        "stations 2": (None, None),
        "task A 4": (str(path), 4),
        "task B 13 after A": (str(path), 5),
        "task C 5 after B": (str(path), 7),
    }
