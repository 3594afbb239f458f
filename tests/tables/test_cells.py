"""Times, lists of ids and divisions."""

from datetime import date, time, timedelta

import pytest

from tdalbpc.errors import TdalbpcWarning
from tests.tables.support import HEADER, fault, read, tasks, text, workbook

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")


def timed(folder, values, header="Time"):
    rows = ([f"T{k}", value, "T0" * bool(k)] for k, value in enumerate(values))
    return workbook(folder, [["Task", header, "After"], *rows])


def linked(folder, after, ids=(4, 5, 6)):
    return workbook(folder, [HEADER, *([name, 1] for name in ids), ["Z", 1, after]])


@pytest.mark.parametrize(
    ("values", "header", "expected", "unit"),
    [
        ([".19", "0,45", 0, "0"], "Time (min)", [0.19, 0.45, 0, 0], "min"),
        (["1:30", "0:07.5", "0:01:02", 0], "Time", [90, 7.5, 62, 0], "s"),
        (["1:30", "0:05"], "Time (mm:ss)", [90, 5], "s"),
        (["1:30", "0:05"], "Time (h:mm:ss)", [90, 5], "s"),
        ([time(0, 1, 30), timedelta(seconds=4.5)], "Time", [90, 4.5], "s"),
        (["12 s", "1.5 min"], "Time", [12, 90], "s"),
        (["1h 30m", "17m", "7 mins?"], "Time", [90, 17, 7], "min"),
        (["30s", 2], "Time (min)", [0.5, 2], "min"),
        (["1,250", "0,45", "1.200,5"], "Time", [1.25, 0.45, 1200.5], ""),
        (["1,250", "0.45", "1 200", "1.5E+01"], "Time", [1250, 0.45, 1200, 15], ""),
        (["1.250", 0.1 + 0.2], "Time", [1.25, 0.3], ""),
    ],
)
def test_times(tmp_path, values, header, expected, unit):
    path = timed(tmp_path, values, header)
    assert ([time for time, _ in tasks(path).values()], read(path).line.unit) == (expected, unit)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("1,250", "can be read as 1250 or as a decimal"),
        (-3, "cannot be negative"),
        ("3-4", "is not a time"),
        ("3 4", "is not one number"),
        ("#REF!", "this formula has no value: #REF!"),
        ("=1+1", "#UNCALCULATED"),
        (date(2024, 5, 4), "is a date"),
    ],
)
def test_bad_times(tmp_path, value, message):
    found = fault(timed(tmp_path, [5, value, 6]))
    assert message in found and "sheet 'Tasks', row 3, column B" in found


def test_plain_numbers_among_clock_times_need_a_unit(tmp_path):
    path = timed(tmp_path, ["1:30", 45])
    assert "45 has no unit" in fault(path)
    assert tasks(path, time="Time (s)") == {"T0": (90, ""), "T1": (45, "T0")}


def test_a_point_in_a_semicolon_file_may_mark_thousands(tmp_path):
    assert "1200" in fault(text(tmp_path, "Task;Time;After\nA;950;\nB;1.200;A\n"))


@pytest.mark.parametrize(
    ("values", "header", "message", "first"),
    [
        ([1 / 3, 2], "Time", "rounded to 6 decimals in rows 2", 0.333333),
        ([time(1, 30), time(0, 45)], "Time", "takes 1:30 for 90 minutes", 5400),
        (["1:30", "0:20"], "Time (min)", "read in seconds", 90),
    ],
)
def test_times_that_earn_a_warning(tmp_path, values, header, message, first):
    with pytest.warns(TdalbpcWarning, match=message):
        assert tasks(timed(tmp_path, values, header))["T0"][0] == first


@pytest.mark.parametrize(
    "after",
    ["4,6", "4;6", "4 6", "[4, 6]", "['4', '6']", "4,6,", "4\n6", "4 and 6", "4/6", 4.6, "4.6", "04, 6.0"],
)
def test_lists(tmp_path, after):
    assert tasks(linked(tmp_path, after))["Z"] == (1, "4 6")


@pytest.mark.parametrize("after", ["", "-", "—", 0, "0", "[]", "none", "None", "N/A", "nenhuma", "yok"])
def test_ways_to_say_none(tmp_path, after):
    with pytest.warns(TdalbpcWarning, match="found no precedences"):
        assert tasks(linked(tmp_path, after))["Z"] == (1, "")


@pytest.mark.parametrize(
    ("after", "ids", "expected"),
    [
        (4.1, (4, 10), "10 4"),
        (4.1, (1, 4), "1 4"),
        (4.1, (1, 4, 4.1), "4.1"),
        (0, (0, 1), "0"),
        (7, ("007", "008"), "007"),
        ("op-1 OP-2", ("OP-1", "OP-2"), "OP-1 OP-2"),
    ],
)
def test_lists_are_read_against_the_ids(tmp_path, after, ids, expected):
    assert tasks(linked(tmp_path, after, ids))["Z"] == (1, expected)


@pytest.mark.parametrize(
    ("after", "message"),
    [
        (4.1, "'4, 1' or '4, 10'"),
        ("1-10", "two tasks or a range"),
        (date(2024, 4, 1), "turned into a date"),
        ("#REF!", "has no value"),
        ("?", "unknown task '?'"),
    ],
)
def test_doubtful_lists(tmp_path, after, message):
    assert message in fault(linked(tmp_path, after, (1, 4, 10)))


def test_gaps_codes_and_forward_references(tmp_path):
    path = workbook(tmp_path, [HEADER, [30, 1, "OP-7"], ["OP-7", 2, 5], [5, 0], ["9b", 3, "5, 30"]])
    assert tasks(path) == {"30": (1, "OP-7"), "OP-7": (2, "5"), "5": (0, ""), "9b": (3, "30 5")}


@pytest.mark.parametrize(
    ("division", "penalty", "expected"),
    [
        ("6+2", "", ["split A into 6, 2"]),
        ("6 + 2", 1, ["split A into 6, 2 penalty 1"]),
        ("5,5+2,5", "1+0,5", ["split A into 5.5, 2.5 penalty 1, 0.5"]),
        ("6+2; 4+4", "1; 2", ["split A into 6, 2 penalty 1", "split A into 4, 4 penalty 2"]),
        ("-", 0, []),
    ],
)
def test_divisions(tmp_path, division, penalty, expected):
    path = workbook(
        tmp_path, [[*HEADER, "Divisions", "Penalty"], ["A", 8, "", division, penalty], ["B", 1, "A"]]
    )
    assert [row for row in read(path).spec.splitlines() if row.startswith("split")] == expected


def test_pieces_must_add_up(tmp_path):
    found = fault(workbook(tmp_path, [[*HEADER, "Split"], ["A", 8, "", "6+3"], ["B", 1, "A"]]))
    assert "row 2, column D: error[E310]" in found
