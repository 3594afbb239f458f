"""A table's column of stations, as `station` statements and as the ids of today's plan."""

import json

import pytest

from tdalbpc import TableOptions, TdalbpcWarning, load, loads
from tests.support import run_cli
from tests.tables.support import fault, read, text, workbook


def table(folder, *labels):
    rows = "".join(f'T{number},3,"{label}"\n' for number, label in enumerate(labels))
    return text(folder, f"Task,Time,Station\n{rows}")


@pytest.mark.parametrize(
    ("labels", "ids", "numbers"),
    [
        (["Saw", "saw", "Glue  up", "SAW", "End"], ["Saw", "Glue up", "End"], [1, 1, 2, 1, 3]),
        (["WS20", "ws 010", "WS100", "20"], ["ws 010", "WS20", "WS100"], [2, 1, 3, 2]),
        (["7.0", "3", "7"], ["3", "7"], [2, 1, 2]),
        (["C", "a", "A"], ["a", "C"], [2, 1, 1]),
        (["20 Oven", "10b", "9 Saw", "10a"], ["9 Saw", "10a", "10b", "20 Oven"], [4, 3, 1, 2]),
        (["Saw 2", "Oven 1", "Saw 3"], ["Saw 2", "Oven 1", "Saw 3"], [1, 2, 3]),
        (["A", "1", "Test/Pack"], ["A", "1", "Test/Pack"], [1, 2, 3]),
    ],
)
def test_the_stations_and_their_order(tmp_path, labels, ids, numbers):
    found = read(table(tmp_path, *labels), after="none", name_stations=True)
    assert [station.id for station in found.line.declared] == ids
    assert list(found.current.values()) == numbers
    assert loads(found.spec) == found.line and found.line.new_stations is None


@pytest.mark.parametrize(
    ("labels", "flags", "ids"),
    [
        (["Saw", "Oven", "Saw"], [], ["Saw", "Oven"]),
        (["WS2", "WS1", "WS2"], [], [None, None]),
        (["WS2", "WS1", "WS2"], ["--name-stations"], ["WS1", "WS2"]),
    ],
)
def test_the_saved_plan_has_the_ids_and_fits_the_spec(tmp_path, labels, flags, ids):
    spec, plan = tmp_path / "t.tda", tmp_path / "t.json"
    options = ["--cycle", 9, "--after", "none", *flags]
    result = run_cli("import", table(tmp_path, *labels), *options, "-o", spec, "--plan-out", plan)
    assert f"tdalbpc rebalance {spec} {plan}" in result.stderr
    assert [station.get("id") for station in json.loads(plan.read_text())["plan"]] == ids
    assert [station.id for station in load(spec).declared] == list(filter(None, ids))
    assert run_cli("verify", spec, plan).exit_code == 0


def test_a_table_declares_nothing_unasked_and_verify_says_what_to_add(tmp_path):
    path, plan = table(tmp_path, "Saw", "Oven"), tmp_path / "t.json"
    assert load(path, cycle=9, table=TableOptions(after="none")).declared == ()
    options = ["--cycle", 9, "--after", "none"]
    run_cli("import", path, *options, "--plan-out", plan)
    result = run_cli("verify", path, plan, *options)
    assert result.exit_code == 1 and "--name-stations" in result.stderr
    assert "of them new: 0" in run_cli("verify", path, plan, *options, "--name-stations").stdout


def test_the_summary_shows_how_to_fix_equipment_and_fixes_none(tmp_path):
    rows = [["Task", "Time", "Machine", "Station"], ["A", 3, "", "Cut"], ["B", 3, "Oven", "Cure"]]
    found = read(workbook(tmp_path, rows), in_order=True, name_stations=True)
    assert "'Station' (D), in order of appearance: Cut, Cure" in found.summary
    assert "station Cure with machine Oven" in found.summary and "other columns" not in found.summary
    assert [station.attributes for station in found.line.declared] == [(), ()]


def test_numbers_out_of_order_among_names_and_missing_stations_are_remarked_on(tmp_path):
    with pytest.warns(TdalbpcWarning, match="'WS2' before 'WS1'"):
        found = read(table(tmp_path, "WS2", "WS1", "Pack", ""), after="none", name_stations=True)
    with pytest.warns(TdalbpcWarning, match="no current station for T3"):
        assert found.current == {"T0": 1, "T1": 2, "T2": 3}


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        (["Saw", "#REF!"], "row 3, column C: error[E605]: cannot tell which station '#REF!' is"),
        (["Saw", "?"], "row 3, column C: error[E605]: cannot tell which station '?' is"),
        (["1", "2", "1, 2"], "cannot tell which station '1, 2' is (give each task one station)"),
        (["", "-"], "error[E604]: --name-stations needs a filled column of stations"),
        (range(2001), "error[E410]: the line has more than the limit of 2,000 declared stations"),
    ],
)
def test_a_column_that_names_no_stations(tmp_path, labels, message):
    assert message in fault(table(tmp_path, *labels), id="Task", after="none", name_stations=True)
