import csv
import json
from dataclasses import fields, replace
from decimal import Decimal
from xml.etree import ElementTree

import jsonschema
import openpyxl
import pytest

from tdalbpc.errors import InputError
from tdalbpc.line import Line, Task
from tdalbpc.lowering.lift import to_plan
from tdalbpc.plan import Conflict, Plan, Secondary
from tdalbpc.planfile import plan_to_json
from tdalbpc.problem import Placement
from tdalbpc.reports.report import SUFFIXES, report
from tdalbpc.resources import resource_folder
from tests.report.lines import ODD_IDS, filled_line, odd_line, seat_cell
from tests.report.pages import SVG, Page

SCHEMA = json.loads((resource_folder("grammar") / "plan.schema.json").read_text("utf-8"))
NO_PLAN = Plan("x", "infeasible", reason="<why>", conflict=(Conflict("place a at 1", "x.tda", 3),))


def test_users_text_is_no_markup():
    line, plan = odd_line()
    tame = replace(line, name="x", tasks=tuple(replace(t, id=f"t{n}") for n, t in enumerate(line.tasks)))
    names = {task.id: f"t{n}" for n, task in enumerate(line.tasks)}
    stations = [replace(s, tasks=tuple(replace(e, id=names[e.id]) for e in s.tasks)) for s in plan.plan]
    page = Page(report(line, plan).html())
    assert page.tags == Page(report(tame, replace(plan, line="x", plan=tuple(stations))).html()).tags
    assert "script" not in page.tags
    assert all(name in page.text for name in (line.name, *ODD_IDS) if name.isprintable())
    assert ElementTree.fromstring(report(line, plan).svg()).find(f"{SVG}title").text.startswith(line.name)


def test_the_page_stands_alone_and_has_every_part():
    line, plan = filled_line(300, 120)
    page = Page(report(line, plan).html())
    targets = {f"#{value}" for name, value in page.attributes if name == "id"}
    assert {value for name, value in page.attributes if name in ("href", "src")} <= targets
    assert sum(name == "id" and id.startswith("station-") for name, id in page.attributes) == plan.stations
    assert "Empty: no task is done here" in page.text
    assert f"OP-1 at station 2; OP-300 at station {plan.stations}" in page.text


def test_a_short_line_has_an_arrow_for_each_precedence():
    line, plan = filled_line(10, 60)
    assert Page(report(line, plan).html()).attributes.count(("class", "arrow")) == len(line.precedences)


def test_the_chart_is_to_scale_and_links_the_pieces():
    line, plan = filled_line(10, 60)
    chart = ElementTree.fromstring(report(line, plan).svg()).find(f"{SVG}g")
    heights = [float(rect.get("height")) for rect in chart.iter(f"{SVG}rect")]
    times = [float(t) for s in plan.plan for entry in s.tasks for t in (entry.time, entry.penalty) if t]
    assert heights == pytest.approx([time * heights[0] / times[0] for time in times], abs=0.2)
    assert len(chart.findall(f"{SVG}polyline")) == sum(bool(task.splits) for task in line.tasks) > 0


def test_csv_has_exact_times_and_no_formula(tmp_path):
    report(*odd_line(), tmp_path / "plan.CSV")
    rows = list(csv.DictReader((tmp_path / "plan.CSV").read_text("utf-8-sig").splitlines()))
    assert list(rows[0].values()) == [
        *("1", "1", ODD_IDS[0], "'-1+1", "1 of 2", "0.3", "0.1", "0", "0.4", "min")
    ]
    assert [row["end"] for row in rows if row["station"] == "2"] == ["0.1", "0.2", "0.3", "0.4", "0.5"]
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "+", "-", "@"))]


def test_xlsx_has_numbers_and_no_formula(tmp_path):
    report(*odd_line(), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert book["Plan"]["C3"].value == ODD_IDS[1]
    assert [cell.value for cell in book["Stations"][2]] == [1, 1, 0.4, 0.1, 0.3, "min"]


def test_a_real_line_adds_columns_after_the_usual_ones(tmp_path):
    report(*seat_cell(), tmp_path / "plan.csv")
    header, *rows = (tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()
    assert header.endswith(
        ",end,unit,name,leg,workers,mean time,time for base,time for lux,class,strain,machine"
    )
    assert (
        rows[1]
        == '1,2,bolts,Bolt the backrest,1 of 2,6,1,18,25,s,"Two bolts, to hold it",in,1,6,6,6,VA,2,driver'
    )
    assert rows[-2] == "3,1,heater,Lay the seat heater,,22,0,0,5.5,s,,in,2,5.5,0,22,VA,,"


def test_the_stations_sheet_has_workers_limits_and_models(tmp_path):
    report(*seat_cell(), tmp_path / "plan.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Stations"].values
    assert dict(zip(header, rows[2], strict=True)) == {
        **{"station": 3, "tasks": 2, "load": 100.5, "penalty": 0, "idle": 19.5, "unit": "s"},
        **{"workers": 2, "load per worker": 50.25, "load for base": 95, "load for lux": 117},
        **{"strain (at most 12)": 6, "machine (at most 2 kinds)": "press"},
    }


def test_an_empty_station_keeps_its_row(tmp_path):
    report(*filled_line(10, 60), tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()[1] == "1,,,,,,,,,"


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("cycle", [None, 1, 10**15])
def test_extreme_lines_give_the_same_bytes_twice(tmp_path, suffix, cycle):
    line = Line((Task("a", 0),), cycle=cycle, stations=1, decimals=6)
    paths = [tmp_path / f"{name}{suffix}" for name in "ab"]
    for path in paths:
        report(line, to_plan(line, (Placement(0, 1, 0),)), path)
    assert paths[0].read_bytes() == paths[1].read_bytes() != b""


def test_without_a_plan_the_page_says_why():
    text = Page(report(odd_line()[0], NO_PLAN).html()).text
    assert "Reason: <why>." in text and "place a at 1 x.tda:3" in text


def test_a_reason_of_several_lines_keeps_its_statements_fit_to_paste():
    reason = "too long.\nAdd workers:\n  parallel 2 for <a>\n  parallel 3 for b\nOr:\n  cycle 9"
    html = report(odd_line()[0], replace(NO_PLAN, reason=reason)).html()
    assert "<p>Add workers:</p>\n<pre>parallel 2 for &lt;a&gt;\nparallel 3 for b\n</pre><p>Or:</p>" in html


def test_refusals_leave_the_old_file(tmp_path):
    line, plan = odd_line()
    (path := tmp_path / "old.svg").write_text("old")
    with pytest.raises(InputError, match="no plan"):
        report(line, NO_PLAN, path)
    with pytest.raises(InputError, match=r"\.html"):
        report(line, plan, tmp_path / "plan.pdf")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_schema_describes_the_plan_file():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    assert set(SCHEMA["properties"]) == {"format", *(field.name for field in fields(Plan))}
    then = (Secondary("smooth", "feasible", Decimal("0.5"), Decimal("0.4")),)
    full = replace(odd_line()[1], then=then, moves=0, proof="solver", lower_bound=Decimal(2))
    for plan in (full, filled_line(10, 60)[1], NO_PLAN, Plan("", "unknown")):
        jsonschema.validate(json.loads(plan_to_json(plan)), SCHEMA)


@pytest.mark.parametrize(
    "fault", [{"status": "good"}, {"plan": []}, {"stations": "3"}, {"plan": [{"station": 1}]}, {"extra": 1}]
)
def test_the_schema_refuses_a_broken_plan(fault):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({**json.loads(plan_to_json(odd_line()[1])), **fault}, SCHEMA)
