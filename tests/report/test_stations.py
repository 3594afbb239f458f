"""Every view calls a declared station by its id."""

import csv
import io
import json
from dataclasses import replace

import openpyxl
import pytest

from tdalbpc import diff, loads, plan_to_json, report
from tdalbpc.reports.tables import fingerprint, to_csv, to_xlsx
from tdalbpc.reports.terminal import print_plan
from tests.report.lines import FLOOR, by_hand, planned, with_ids
from tests.report.pages import Page, sheet, text_of
from tests.support import run_cli

LINE = loads(FLOOR)
PLAN = report(LINE, with_ids(by_hand(LINE, "a b", "c d:2+1", "d:2+1 e"), "WS10", None, "WS30")).plan
LETTERS = "cycle 10\n" + "".join(f"task {name} 1\n" for name in "abcdefgh")


def test_the_terminal(capsys):
    print_plan(LINE, PLAN)
    rows = capsys.readouterr().out.splitlines()
    assert [row[:7].strip() for row in rows if "█" in row][1:] == ["WS10", "new 2", "WS30"]
    assert rows[1].endswith("[Tub loading]")
    assert "  d: 2 (+1) at new station 2, 2 (+1) at WS30" in rows


def test_the_page_names_stations_and_lists_their_equipment():
    html = report(LINE, PLAN).html()
    assert sheet(html, 1).startswith("WS10 Tub loading 1 of 3")
    assert "Equipment: machine hoist" in sheet(html, 1)
    assert sheet(html, 2).startswith("New station 2") and "other piece at WS30" in sheet(html, 2)
    rules = text_of(html.partition('id="rules"')[2].partition("</table>")[0])
    assert rules.endswith(
        "WS10 (Tub loading) has machine hoist in use, for a WS20 not in use WS30 in use "
        "At most 1 new station new station 2 e within WS20 to WS30 WS30"
    )
    assert "1/2 ↔ WS30" in report(LINE, PLAN).svg()


@pytest.mark.parametrize("layout", ["", "layout u\n"])
def test_an_id_is_never_markup(layout):
    line = loads(FLOOR.replace("WS30", '"<script>"') + layout)
    plan = with_ids(by_hand(line, "a b", "c d", "e"), "WS10", "WS20", "<script>")
    page = Page(report(line, plan, before=PLAN).html())
    assert "script" not in page.tags and "<script>" in page.text
    assert "- `<script>`" in diff(PLAN, plan).to_markdown()


def test_tables_keep_the_number_and_add_the_name():
    rows = list(csv.DictReader(io.StringIO(to_csv(LINE, PLAN).decode("utf-8-sig"))))
    named = [(row["station"], row["station name"], row["station description"]) for row in rows[::2]]
    assert named == [("1", "WS10", "Tub loading"), ("2", "new 2", ""), ("3", "WS30", "")]
    stations = openpyxl.load_workbook(io.BytesIO(to_xlsx(LINE, PLAN)))["Stations"]
    assert [cell.value for cell in stations["G"]] == ["station name", "WS10", "new 2", "WS30"]
    assert [row["station_id"] for row in PLAN.rows()[::2]] == ["WS10", None, "WS30"]


def test_the_same_work_at_another_station_has_another_fingerprint():
    assert fingerprint(LINE, PLAN) != fingerprint(LINE, with_ids(PLAN, "WS10", "WS20", "WS30"))


@pytest.mark.parametrize(
    ("old_ids", "new_ids", "was", "moved"),
    [
        ("...", "...", (1, 2, 3), ""),
        ("...", "A.C", (1, 2, 3), ""),
        ("ABC", "ABD", (1, 2, None), "ef"),
        ("ABC", "A.C", (1, None, 3), "cd"),
        ("A.C", "A.C", (1, 2, 3), ""),
        ("A.C", "ABC", (1, None, 3), "cd"),
        ("BAC", "ABC", (2, 1, 3), "abcd"),
        ("AAC", "CAA", (3, 1, None), "abcdef"),
    ],
)
def test_diff_matches_stations_by_id(old_ids, new_ids, was, moved):
    plan = by_hand(loads(LETTERS), "a b", "c d", "e f")
    changes = diff(*(with_ids(plan, *(id.strip(".") or None for id in ids)) for ids in (old_ids, new_ids)))
    assert (changes.was, "".join(change.id for change in changes.moved)) == (was, moved)


def test_diff_says_which_stations_open_and_close():
    new = with_ids(by_hand(LINE, "a b", "c d", "e"), "WS10", "WS20", "WS30")
    changes = diff(PLAN, new, LINE)
    text, data = changes.to_markdown(), changes.to_dict()
    assert "**Opened**\n\n- WS20\n\n**Closed**\n\n- old station 2\n" in text
    assert "- `c`: from new station 2 to WS20\n" in text
    assert (data["opened"], data["closed"]) == ([{"station": 2, "id": "WS20"}], [{"station": 2, "id": None}])
    assert (data["was"], data["moved"][0]["new"][0]["station_id"]) == ([1, None, 3], "WS20")


def test_merging_two_stations_is_one_move_but_a_plan_may_count_by_number(tmp_path):
    line, old = planned(LETTERS, "a", "b", "c d", "e f g h")
    new = planned(LETTERS, "a b", "c d", "e f g h")[1]
    for name, plan in (("old", old), ("new", new)):
        (tmp_path / name).write_text(plan_to_json(plan), "utf-8")
    assert json.loads(run_cli("diff", tmp_path / "old", tmp_path / "new", "--json").stdout)["moves"] == 1
    assert "1 of 8 tasks changes stations." in report(line, new, before=old).html()
    counted = replace(new, moves=7)
    assert "7 of 8 tasks change stations, 6 of them only" in report(line, counted, before=old).html()
    assert "The new plan's own count, 7, goes by station number." in diff(old, counted).to_markdown()
