import csv
import json
from dataclasses import fields, replace
from decimal import Decimal
from html.parser import HTMLParser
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
from tdalbpc.reports.export import SUFFIXES, write_plan
from tdalbpc.reports.page import to_html, to_svg
from tdalbpc.resources import resource_folder
from tests.report.lines import ODD_IDS, filled_line, odd_line

SVG = "{http://www.w3.org/2000/svg}"
SCHEMA = json.loads((resource_folder("grammar") / "plan.schema.json").read_text("utf-8"))
NO_PLAN = Plan("x", "infeasible", reason="<why>", conflict=(Conflict("place a at 1", "x.tda", 3),))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def test_users_text_is_no_markup():
    line, plan = odd_line()
    tame = replace(line, name="x", tasks=tuple(replace(t, id=f"t{n}") for n, t in enumerate(line.tasks)))
    names = {task.id: f"t{n}" for n, task in enumerate(line.tasks)}
    stations = [replace(s, tasks=tuple(replace(e, id=names[e.id]) for e in s.tasks)) for s in plan.plan]
    page = Page(to_html(line, plan))
    assert page.tags == Page(to_html(tame, replace(plan, line="x", plan=tuple(stations)))).tags
    assert "script" not in page.tags
    assert all(name in page.text for name in (line.name, *ODD_IDS) if name.isprintable())
    assert ElementTree.fromstring(to_svg(line, plan)).find(f"{SVG}title").text.startswith(line.name)


def test_the_page_stands_alone_and_has_every_part():
    line, plan = filled_line(300, 120)
    page = Page(to_html(line, plan))
    targets = {f"#{value}" for name, value in page.attributes if name == "id"}
    assert {value for name, value in page.attributes if name in ("href", "src")} <= targets
    assert page.attributes.count(("class", "sheet")) == plan.stations
    assert "Empty: no task is done here" in page.text
    assert f"OP-1 at station 2; OP-300 at station {plan.stations}" in page.text


def test_a_short_line_has_an_arrow_for_each_precedence():
    line, plan = filled_line(10, 60)
    assert Page(to_html(line, plan)).attributes.count(("class", "arrow")) == len(line.precedences)


def test_the_chart_is_to_scale_and_links_the_pieces():
    line, plan = filled_line(10, 60)
    chart = ElementTree.fromstring(to_svg(line, plan)).find(f"{SVG}g")
    heights = [float(rect.get("height")) for rect in chart.iter(f"{SVG}rect")]
    times = [float(t) for s in plan.plan for entry in s.tasks for t in (entry.time, entry.penalty) if t]
    assert heights == pytest.approx([time * heights[0] / times[0] for time in times], abs=0.2)
    assert len(chart.findall(f"{SVG}polyline")) == sum(bool(task.splits) for task in line.tasks) > 0


def test_csv_has_exact_times_and_no_formula(tmp_path):
    write_plan(*odd_line(), tmp_path / "plan.CSV")
    rows = list(csv.DictReader((tmp_path / "plan.CSV").read_text("utf-8-sig").splitlines()))
    assert list(rows[0].values()) == [
        *("1", "1", ODD_IDS[0], "'-1+1", "1 of 2", "0.3", "0.1", "0", "0.4", "min")
    ]
    assert [row["end"] for row in rows if row["station"] == "2"] == ["0.1", "0.2", "0.3", "0.4", "0.5"]
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "+", "-", "@"))]


def test_xlsx_has_numbers_and_no_formula(tmp_path):
    write_plan(*odd_line(), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert book["Plan"]["C3"].value == ODD_IDS[1]
    assert [cell.value for cell in book["Stations"][2]] == [1, 1, 0.4, 0.1, 0.3, "min"]


def test_an_empty_station_keeps_its_row(tmp_path):
    write_plan(*filled_line(10, 60), tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()[1] == "1,,,,,,,,,"


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("cycle", [None, 1, 10**15])
def test_extreme_lines_give_the_same_bytes_twice(tmp_path, suffix, cycle):
    line = Line((Task("a", 0),), cycle=cycle, stations=1, decimals=6)
    paths = [tmp_path / f"{name}{suffix}" for name in "ab"]
    for path in paths:
        write_plan(line, to_plan(line, (Placement(0, 1, 0),)), path)
    assert paths[0].read_bytes() == paths[1].read_bytes() != b""


def test_without_a_plan_the_page_says_why():
    text = Page(to_html(odd_line()[0], NO_PLAN)).text
    assert "Reason: <why>." in text and "place a at 1 x.tda:3" in text


def test_refusals_leave_the_old_file(tmp_path):
    line, plan = odd_line()
    (path := tmp_path / "old.svg").write_text("old")
    with pytest.raises(InputError, match="no plan"):
        write_plan(line, NO_PLAN, path)
    with pytest.raises(InputError, match="is an input"):
        write_plan(line, plan, path, inputs=[path])
    with pytest.raises(InputError, match=r"\.html"):
        write_plan(line, plan, tmp_path / "plan.pdf")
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
