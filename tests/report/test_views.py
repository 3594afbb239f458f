"""What the chart, the graph and the sheets show of models, workers, limits, pieces and the U."""

import re
from dataclasses import replace
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.reports.page import chart_svg
from tdalbpc.reports.report import report
from tdalbpc.reports.tables import fingerprint
from tdalbpc.reports.view import PlanView
from tdalbpc.reports.waits import Waits
from tdalbpc.syntax.parse import loads
from tests.report.lines import SEAT_CELL, by_hand, many_models, odd_line, planned, seat_cell
from tests.report.pages import SVG, Page, first_strip, text_of, with_class


def numbers(element):
    return [float(number) for number in re.findall(r"[\d.]+", element.get("d"))]


def test_the_chart_shows_means_and_models_per_worker_against_the_cycle_and_the_peak():
    strip = first_strip(chart_svg(*seat_cell()))
    base, cycle, peak = (numbers(with_class(strip, name)[0])[1] for name in ("axis", "cycle", "peak"))
    second = (base - cycle) / 60
    doubled = with_class(strip, "station")[2]
    heights = [float(rect.get("height")) / second for rect in doubled.iter(f"{SVG}rect")]
    models = [(base - numbers(bar)[2]) / second for bar in with_class(doubled, "model")]
    assert [(base - peak) / second, *heights, *models] == pytest.approx([75, 2.75, 47.5, 47.5, 58.5], abs=0.1)


@pytest.mark.parametrize(("count", "bars", "ranges"), [(2, 4, 0), (7, 14, 0), (200, 0, 2)])
def test_few_models_get_a_bar_each_and_many_a_range(count, bars, ranges):
    line, plan = many_models(count)
    strip = first_strip(chart_svg(line, plan))
    assert (len(with_class(strip, "model")), len(with_class(strip, "range"))) == (bars, ranges)


def test_the_fingerprint_follows_the_spec_and_the_work_but_not_comments_or_proofs():
    line, plan = planned("cycle 9\ntask a 1\ntask b 2", "a b")
    mark = fingerprint(line, plan)
    assert mark == fingerprint(loads("task a 1 # note\ntask b 2\ncycle 9"), replace(plan, status="optimal"))
    assert mark != fingerprint(replace(line, cycle=8), plan)
    assert mark != fingerprint(line, by_hand(line, "b a"))


@pytest.mark.parametrize(
    ("splits", "stations", "expected"),
    [
        ([""], ("a:2", "a:6 b c"), {"b": "2/2", "c": ""}),
        (["in order"], ("a:2", "a:6 b c"), {"a": "1/2", "b": "2/2", "c": ""}),
        (["defer"], ("a:2 b c", "a:6"), {"a": "1/2", "b": "1/2", "c": ""}),
        (["defer until c"], ("a:2 b", "a:6 c"), {"a": "1/2", "b": "1/2", "c": "2/2"}),
        (["", "defer until c", "defer"], ("a:2 b c", "a:6"), {"a": "1/2", "b": "1/2", "c": ""}),
    ],
)
def test_which_piece_holds_up_which_task(splits, stations, expected):
    spec = "cycle 9\ntask a 8\ntask b 1 after a\ntask c 1 after b\n"
    line, plan = planned(spec + "".join(f"split a into 2, 6 {clause}\n" for clause in splits), *stations)
    steps = PlanView(line, plan).steps
    found = [wait for step in steps for wait in Waits(line, steps).of(step)]
    held = {"c": ""} | {wait.step.id: wait.source.piece for wait in found if wait.source.id == "a"}
    assert held == expected
    assert report(line, plan).html().count('<path class="arrow') == len(found)


def test_the_u_has_each_leg_on_its_own_side_in_the_order_of_the_flow():
    drawn = ElementTree.fromstring(chart_svg(*seat_cell())).findall(f"{SVG}g")[-3:]
    boxes = {
        (step.get("data-task"), step.get("data-leg")): [float(step.find(f"{SVG}rect").get(a)) for a in "xy"]
        for row in drawn
        for step in with_class(row, "step")
    }
    assert boxes["load", "in"][0] == boxes["cover", "in"][0] < boxes["pack", "out"][0]
    assert boxes["load", "in"][1] < boxes["bolts", "in"][1]
    assert boxes["trim", "out"][1] > boxes["bolts", "out"][1]


def test_colours_are_the_customary_ones_and_the_key_gives_shares():
    svg = report(*seat_cell(), colour_by="class").svg()
    fills = {
        s.get("data-task"): s.find(f"{SVG}rect").get("class") for s in with_class(first_strip(svg), "step")
    }
    assert [fills[task].split()[1] for task in ("cover", "load", "pack")] == [
        "fill-green",
        "fill-yellow",
        "fill-red",
    ]
    assert "class VA: 80%" in svg


def test_rare_values_share_a_fill():
    tasks = "".join(f"task t{n} {n} with tool T{n}\n" for n in range(1, 11))
    line, plan = planned(f"cycle 100\n{tasks}task bare 45", " ".join(f"t{n}" for n in range(1, 11)) + " bare")
    text = text_of(report(line, plan, colour_by="tool").svg())
    assert "tool T10: 10%" in text and "2 other values: 3%" in text and "no tool: 45%" in text


@pytest.mark.parametrize(
    "stations",
    [
        [Station(1, Decimal(0), ())],
        [Station(7, Decimal(0), (Entry("stranger", Decimal(-5)), Entry("bolts", Decimal("1e40"))), 0)] * 2,
        [Station(1, Decimal(0), (Entry("heater", Decimal(3), leg="out"), Entry("heater", Decimal(3))))],
    ],
)
def test_any_plan_can_be_drawn_but_an_invalid_one_is_not_exported(tmp_path, stations):
    line, good = seat_cell()
    made = report(line, Plan("", "feasible", plan=tuple(stations)), after=good, colour_by="class")
    assert made.violations[0] in text_of(made.html())
    assert len(with_class(first_strip(made.svg()), "station")) == len(stations)
    assert not re.search(r'(height|width)="-', made.html())
    with pytest.raises(InvalidPlanError, match="cannot hold an invalid plan"):
        made.save(tmp_path / "plan.csv")


def test_a_file_name_is_no_plan():
    with pytest.raises(InputError, match="read_plan"):
        report(loads(SEAT_CELL), "plan.json")


@pytest.mark.parametrize(
    "plan", [odd_line()[1], seat_cell()[1], many_models(200)[1]], ids=["odd", "U", "200"]
)
def test_in_a_notebook_a_plan_is_its_chart_and_styles_nothing_else(plan):
    html = plan._repr_html_()
    page = Page(html)
    assert not {"script", "b", "link"} & set(page.tags)
    assert ("data-task", plan.plan[0].tasks[0].id) in page.attributes
    rules = re.search("<style>(.*)</style>", html, re.DOTALL)[1].strip().splitlines()
    assert all(rule.startswith("svg.tdalbpc") and "," not in rule.partition("{")[0] for rule in rules)


def test_in_a_notebook_tasks_keep_their_listed_times():
    assert "↓cover 95 s" in text_of(seat_cell()[1]._repr_html_())


def test_in_a_notebook_no_plan_is_its_reason():
    assert "Reason: &lt;why&gt;." in Plan("x", "infeasible", reason="<why>")._repr_html_()


def test_rows_are_plain_values():
    rows = seat_cell()[1].rows()
    assert len(rows) == 7 and type(rows[1]["time"]) is float
    assert rows[1] == {
        **{
            "station": 1,
            "step": 2,
            "task": "bolts",
            "name": "Two bolts, to hold it",
            "time": 6,
            "penalty": 1,
        },
        **{"leg": "in", "workers": 1, "load": 46},
    }
