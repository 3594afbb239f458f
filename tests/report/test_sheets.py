"""What a work sheet says, and how it is cut into pages."""

import re
from dataclasses import replace
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from tdalbpc import loads, solve
from tdalbpc.reports.report import report
from tdalbpc.reports.tables import fingerprint
from tdalbpc.reports.view import checked_view
from tests.report.lines import many_models, planned, seat_cell
from tests.report.pages import Page, sheet, sheets, with_class
from tests.report.sheet_lines import long_station, wordy

MIXED = """unit s
cycle 40
peak 125%
model base 3
model lux 1
task a 10 "Load"
task b 12 "Heat"
task c 20 "Trim"
time b 0 for base
time c 26 for lux
"""


def test_a_sheet_tells_a_worker_everything():
    line, plan = seat_cell()
    html = report(line, plan).html()
    for station, phrases in {
        1: ["way in 1 Load the frame", "way out 3 Inspect", '"The other six" at station 2 on the way out'],
        2: ["The other six Piece 2 of 2", "a penalty of 1 s", "deferred: holds up pack", "strain 3 of 12"],
        3: ["2 workers.", "2 takts: 120 s", "after bolts (Two bolts, to hold it)", "machine press"],
    }.items():
        text = sheet(html, station)
        assert text.startswith(f"Station {station} Seat cell · {station} of 3 Operator Takt 60 s")
        assert text.endswith(f"Date Revision Approved by Fingerprint {fingerprint(line, plan)}")
        assert [phrase for phrase in phrases if phrase not in text] == []


def test_each_model_has_its_own_running_times_in_the_plans_order():
    text = sheet(report(*planned(MIXED, "c b a")).html(), 1)
    assert "base done at lux done at" in text
    assert "1 Trim task c 20 20 26 26 2 Heat task b skip 12 38 3 Load task a 10 30 10 48 Total 30 48" in text


def test_the_bars_are_to_the_scale_of_the_takt():
    html = report(*planned(MIXED, "a b c")).html()
    bars = ElementTree.fromstring(re.search(r'<svg class="bars".*?</svg>', html, re.DOTALL)[0])
    second = float(with_class(bars, "idle")[0].get("width")) / 40
    widths = [float(each.get("width")) / second for each in with_class(bars, "here") if each.tag == "rect"]
    assert widths == pytest.approx([10, 20, 10, 12, 26], abs=0.1)
    assert [each.text for each in with_class(bars, "over")] == ["48 s", "takt 40 s"]


def test_of_many_models_the_columns_are_two_real_ones():
    html = report(*many_models(200)).html()
    assert "m0 done at m199 done at" in sheet(html, 1) and "Total 20 59.8" in sheet(html, 1)
    assert "Fit the badge All but m1" in sheet(html, 2)


def test_a_long_list_of_models_is_given_in_full():
    models = "".join(f"model m{n} 1\n" for n in range(12))
    line, plan = planned(f"cycle 9\n{models}task a 5\ntime a 0 for m1, m2, m3, m4, m5", "a")
    assert "All but m1, m2, m3, m4, m5" in sheet(report(line, plan).html(), 1)


def test_an_operators_columns_have_their_own_time_for_each_model():
    trainee = " ".join(page for page in sheets(report(*wordy()).html()) if "Operator w1" in page)
    assert "0.295 std 0.25 1.178 0.589 std 0.5 1.472 0.295 std 0.25 0.707" in trainee


def test_few_steps_are_large_and_many_go_on_to_pages_that_can_hang_alone():
    few, many = (report(*long_station(count)).html() for count in (2, 30))
    sizes = [float(re.search(r"--step: ([\d.]+)mm", html)[1]) for html in (few, many)]
    assert sizes[0] > 10 and sizes[1] >= 5.6
    pages = sheets(many)
    assert len(sheets(few)) == 1 and len(pages) == 3
    for number, page in enumerate(pages, 1):
        assert page.startswith(f"Station 1 1 of 1 · page {number} of 3") and "Approved by" in page
    assert re.findall(r"at point (\d+)", " ".join(pages)) == [str(n) for n in range(30)]


def test_notes_stand_out_and_stay_text():
    spec = 'cycle 9\ntask a 1 with quality "<script>x</script>", Safety "Wear gloves", tool T20'
    html = report(*planned(spec, "a")).html()
    assert "1 a tool T20 1 1 Safety Wear gloves Quality <script>x</script> Total" in sheet(html, 1)
    assert "script" not in Page(html).tags and '<div class="safety">' in html


def test_computed_times_are_rounded_for_reading_unless_that_hides_an_overload():
    tasks = "task a 21.609412\ntask b 53.390589 after a\n"
    line = loads(f"unit s\ncycle 76\n{tasks}")
    plan = solve(line)
    text = sheet(report(line, plan).html(), 1)
    assert "21.61" in text and "53.39" in text and "21.609" not in text
    assert checked_view(line, replace(plan, cycle=None)).number(Decimal("21.609412")) == "21.61"
    overloaded = checked_view(loads(f"unit s\ncycle 75\n{tasks}"), plan)
    assert overloaded.number(overloaded.highest_load) == "75.000001"
