"""Formulas for `--time` and `--model`, and tables that are no files."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from tdalbpc import InputError, SpecError, TableOptions, TdalbpcWarning, load, loads
from tests.support import run_cli
from tests.tables.support import fault, read, tasks, text, workbook

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
STUDY = "Task,R1 (s),R2 (s),R3 (s),Rating,Allowance,After\nA,10,14,30,110%,0.1,\nB,0.1,,0.2,1,,A\n"


def times(path, **options):
    return [time for time, _ in tasks(path, **options).values()]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=AVERAGE(B:D)*E*(1+F)", [21.78, 0.15]),
        ("=B+D", [40, 0.3]),
        ("= sum( b:c ; d )", [54, 0.3]),
        ("=MEDIAN(B:D)", [14, 0.15]),
        ("=MAX(B:D)-MIN(B:D)", [20, 0.1]),
        ("=D-B-C", [6, 0.1]),
        ("=D/B/2", [1.5, 1]),
        ("=B+D*2", [70, 0.5]),
        ("=-B+D*(1+15%)", [24.5, 0.13]),
        ("=B2*E2", [11, 0.1]),
        ("=B*(1+$F$2)", [11, 0.11]),
        ("=B*(1+F/100)", [10.01, 0.1]),
        ("=ROUND(AVERAGE(B,D)/3, 1)", [6.7, 0.1]),
    ],
)
def test_values(tmp_path, formula, expected):
    assert times(text(tmp_path, STUDY), time=formula) == expected


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("=B*", "E602]: --time =B*: it ends too soon"),
        ("=B^2", "cannot read '^2'"),
        ("=__import__('os')", "cannot read"),
        ("=STDEV(B:D)", "there is no function STDEV"),
        ("=B:D", "cannot read ':D'"),
        ("=B*Z", "the table has no column Z"),
        ("=B*$Z$1", "row 1, column Z: error[E602]"),
        ("=B2*E3", "it reads several rows"),
        ("=12", "it names no column"),
        ("=B(2)", "cannot read"),
        ("=B (C)", "'C' is not a unit"),
        ("=ROUND(B)", "ROUND takes a value"),
        ("=" + "-" * 999 + "B", "limit of 400 characters"),
        ("=B*C", "row 3, column C: error[E605]: =B*C needs this cell, which is blank"),
        ("=B*C+D", "row 3, column C"),
        ("=C", "row 3, column C: error[E605]: task 'B' has no time"),
        ("=B/(E-1)", "row 3, column E: error[E605]: the formula divides by"),
        ("=B-D", "row 2, column B: error[E605]: =B-D gives the negative time -20"),
        ("=B+G", "row 3, column G: error[E605]: 'A' is not a number"),
    ],
)
def test_faults(tmp_path, formula, message):
    assert message in fault(text(tmp_path, STUDY), time=formula, after="none")


def test_a_spreadsheets_error_is_no_blank(tmp_path):
    path = workbook(tmp_path, [["Task", "X", "Y"], ["A", 4, "#REF!"], ["B", 5, 6]])
    assert "row 2, column C" in fault(path, time="=SUM(B:C)", in_order=True)


@pytest.mark.parametrize(
    ("content", "formula", "expected", "unit"),
    [
        ("Task,Work (min),Walk (s)\nA,0.5,6\n", "=B+C", 36, "s"),
        ("Task,Work (min),Walk (s)\nA,0.5,6\n", "=B+C (min)", 0.6, "min"),
        ("Task,Work (min),Walk (s)\nA,0.5,6\n", "=B*60+C (s)", 36, "s"),
        ("Task,R1,R2\nA,1:30,1:40\n", "=AVERAGE(B:C)", 95, "s"),
        ("Task,Pieces per hour\nA,120\n", "=3600/B (s)", 30, "s"),
        ("Task,Time,Qty,Unit\nA,2,3,min\n", "=B*C", 6, "min"),
        ("Task;Time;Rating\nA;2,5;112,5%\n", "=B*C", 2.8125, ""),
    ],
)
def test_units(tmp_path, content, formula, expected, unit):
    path, options = text(tmp_path, content), {"time": formula, "in_order": True}
    assert (times(path, **options), read(path, **options).line.unit) == ([expected], unit)


def test_a_formula_that_converts_does_not_keep_the_old_unit(tmp_path):
    with pytest.warns(TdalbpcWarning, match=r'as in "=B/60 \(s\)"'):
        assert read(text(tmp_path, "Task,Time (s)\nA,90\n"), time="=B/60", in_order=True).line.unit == ""


def test_the_spec_records_the_formula(tmp_path):
    result = run_cli("import", text(tmp_path, STUDY), "--cycle", 60, "--time", "=B*E")
    assert result.stdout.startswith("# Formula for the times: =B*E, which is [R1 (s)]*[Rating]\n")
    assert run_cli("fmt", "--check", text(tmp_path, result.stdout, "line.tda")).exit_code == 0


@pytest.mark.parametrize(
    ("options", "names"),
    [(("=B*C=3", "=B*D=1"), ["Base", "Lux"]), (("plain=B*C=3", "de luxe=B*D=1"), ["plain", "de luxe"])],
)
def test_a_formula_for_each_model(tmp_path, options, names):
    path = text(tmp_path, "Task,Time (s),Base,Lux,After\nScrew,4,6,8,\nBadge,5,,1,Screw\n")
    line = loads(run_cli("import", path, "--cycle", 60, "--model", options[0], "--model", options[1]).stdout)
    assert list(line.models) == list(zip(names, (3, 1), strict=True))
    assert [task.model_times for task in line.tasks] == [(24, 32), (0, 5)]
    assert "give its volume" in run_cli("import", path, "--cycle", 60, "--model", "=B*C").stderr


EXPECTED = loads("unit s\ncycle 60\ntask 1 12\ntask 2 4.1 after 1\ntask 3 30 after 1, 2\n")
FRAME = pd.DataFrame({"Task": [1, 2, 3], "Time (s)": [12, 4.1, 30], "After": [None, 1, "1, 2"]})


@pytest.mark.parametrize(
    "rows",
    [
        FRAME,
        FRAME.set_index("Task"),
        FRAME.set_index(pd.Index(["1", "2", "3"])).drop(columns="Task"),
        FRAME.set_index(pd.Index([7, 9, 30])),
        FRAME.astype({"Time (s)": np.float32}),
        FRAME.assign(After=[[], np.array([1]), {2, 1}]),
        FRAME.assign(After=[pd.NA, "1", "1;2"]).convert_dtypes(),
        FRAME.assign(**{"Time (s)": pd.to_timedelta([12, 4.1, 30], unit="s")}),
        FRAME.set_axis(pd.MultiIndex.from_tuples([("Task", ""), ("Time", "s"), ("After", "")]), axis=1),
        pd.DataFrame([list(FRAME.columns), *FRAME.to_numpy().tolist()]),
        FRAME.to_dict("records"),
        [
            {"id": 1, "seconds": 12},
            {"id": 2, "seconds": Decimal("4.10"), "after": [1]},
            {"after": (1, 2), "id": 3, "seconds": "30"},
        ],
    ],
)
def test_a_dataframe_or_rows_as_dicts(rows):
    assert load(rows, cycle=60) == EXPECTED


def test_rows_in_memory_take_the_options_and_name_their_faults():
    rows = [{"Task": "A", "Time": 4, "Qty": 6}, {"Task": "B", "Time": "soon", "Qty": 1}]
    assert load(iter(rows[:1]), cycle=60, table=TableOptions(time="=B*C", in_order=True)).work == 24
    with pytest.raises(SpecError, match="<table>, row 3, column B"):
        load(rows, cycle=60, table=TableOptions(time="Time", in_order=True))
    for wrong in ([], [("A", 4)], {"Task": ["A"]}, 5, b"Task,Time"):
        with pytest.raises(InputError):
            load(wrong, cycle=60)
