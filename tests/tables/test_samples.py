"""Small files that are easy to misread, through the command line."""

import json
import shlex
from pathlib import Path

import pytest

from tdalbpc.syntax.parse import loads
from tests.support import run_cli


@pytest.fixture(autouse=True)
def among_the_samples(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "samples")


def imported(arguments):
    return run_cli("import", *shlex.split(arguments), "--cycle", 60)


@pytest.mark.parametrize(
    ("arguments", "ids", "work", "arcs"),
    [
        ("flags-on-another-sheet.xlsx --time Basic", "1,2,3,4,5,6", "36", "12 13 24 34 45 56"),
        (
            "times-taken-as-ids.csv --after none --time B",
            "Deburr the rim,Lace the spokes,True the wheel",
            "111",
            "",
        ),
        ("two-columns.csv", "Deburr,Lace,True", "111 s", ""),
        ("only-wrong-choices.csv", "Deburr,Lace,True", "111 s", ""),
        ("summary-rows.csv", "2,3,4,5", "48 min", "23 25 34 35 45"),
        ("spill-in-a-note.xlsx", "A,B", "11", "AB"),
        ("rows-in-sequence.csv --in-order", "1,2,3,4", "1.4 min", "12 23 34"),
        ("link-types.csv", "1,2,3,4", "48 min", "12 23 34"),
        ("second-table.csv", "0,1,2", "41", "01 12"),
        ("id-or-outline.csv", "0,1,2,3", "47", "01 13 23"),
        ("names.csv --precedences arcs-by-row-number.csv --id row", "1,2,3", "68", "13 23"),
        ("times-only.txt --precedences arcs.txt --id row", "1,2,3,4", "570", "12 13 34"),
        ("no-ids.csv --id row", "1,2,3,4", "93", ""),
        ("tasks.csv --precedences arcs.dot", "1,2,3", "68", "13 23"),
        ("letters-run-together.csv", "P,Q,R", "68", "PR QR"),
    ],
)
def test_read(arguments, ids, work, arcs):
    line = loads(imported(arguments).stdout)
    names = [task.id for task in line.tasks]
    assert ",".join(names) == ids
    assert f"{line.in_unit(line.work):f} {line.unit}".strip() == work
    assert sorted(names[a] + names[b] for a, b in line.precedences) == arcs.split()


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (
            "flags-on-another-sheet.xlsx",
            "E603",
            'with --sheet "minutes" --time "Basic" or --sheet "minutes" --time "Plus"\n',
        ),
        ("times-taken-as-ids.csv --after none", "E603", '--time "Labour" or --time "Heads"'),
        ("unquoted-list.csv", "E605", "row 4, column D: error[E605]: this row has more cells"),
        ("ref-error-prefixed.xlsx", "E605", "#REF!"),
        ("ref-error-reordered.xlsx", "E605", "#REF!"),
        ("stray-far-cell.xlsx", "E601", "XFD1048576"),
        ("days.csv", "E605", "'9d' is in days"),
        ("names.csv --precedences arcs-by-row-number.csv", "E604", "--id row"),
        ("times-only.txt --precedences arcs.txt", "E604", "--id row"),
        ("no-ids.csv", "E604", "--id row"),
        ("tasks.json", "E601", "JSON, which is not a task table"),
        ("arcs.dot", "E601", "--precedences"),
    ],
)
def test_refused(arguments, code, words):
    result = imported(arguments)
    assert result.exit_code == 2 and f"error[{code}]" in result.stderr and words in result.stderr


def test_a_lag_is_a_warning():
    assert "a lag was ignored" in imported("link-types.csv").stderr


def test_solve_names_in_order_which_keeps_the_sequence():
    command = ("solve", "rows-in-sequence.csv", "--cycle", "0.7", "--json")
    assert "--in-order" in run_cli(*command).stderr
    result = run_cli(*command, "--in-order")
    assert json.loads(result.stdout)["stations"] == 3 and "warning" not in result.stderr


def test_check_takes_the_options_too():
    result = run_cli("check", "no-ids.csv", "--cycle", 60, "--id", "row", "--in-order", "--json")
    assert (json.loads(result.stdout)["tasks"], json.loads(result.stdout)["precedences"]) == (4, 3)
