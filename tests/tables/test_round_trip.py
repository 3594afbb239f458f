"""A line goes out as a workbook, is edited there, and comes back."""

import json
import random
import shutil
import subprocess
import zipfile
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

from tdalbpc import InputError, SpecError, TableOptions, dumps, load, loads, read_plan, solve, verify
from tdalbpc.exporting import export
from tdalbpc.importers.update import update_spec
from tdalbpc.line import Attribute
from tdalbpc.planfile import plan_to_json
from tdalbpc.syntax.document import Document
from tdalbpc.syntax.edits import edited, rename
from tdalbpc.syntax.names import quote
from tdalbpc.workbench.table import TableReading
from tests.generate import real_case
from tests.generate_operators import operator_case
from tests.generate_stations import declared_case
from tests.support import ROOT, run_cli
from tests.tables.support import text

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
ODD = [
    "=1+1", "@SUM(A1)", "-", "+A", "0", "007", "1.0", "1.1", "1,2", "a, b", "none", "N/A", "Total", "Time",
    "Task", "Station", "Time for x", "unit", "min", " a", "a  b", "a\nb", "a\r\nb", "a\tb", '"q"', 'a"b',
    "“c”", "a\\n", "#REF!", "２", "无", "\u200b", "a\xa0b", "\x01", "_x0041_", "<r>a</r>", "2FS+1",
    "2SS+1", "TRUE", "Case", "case", "E", "into 3", "new 2", "1e5", "😀", "'a", "a;b", "1:30",
]  # fmt: skip


def with_odd_texts(line, rng):
    """Names, descriptions and values that a spreadsheet, or a reader that guesses, would change."""
    values = [*ODD, "", Decimal("-2.5"), Decimal(7)]
    names = rng.sample(ODD, 2)
    tasks = [
        replace(
            task,
            description=rng.choice([*ODD, ""]),
            attributes=(*task.attributes, *(Attribute(n, rng.choice(values)) for n in names if n.strip())),
        )
        for task in line.tasks
    ]
    spec = dumps(replace(line, tasks=tuple(tasks), name=rng.choice(ODD)))
    for kind in ("task", "model", "station", "operator"):
        old = list(Document(spec).mentions(kind))
        for name, new in zip(old, rng.sample([n for n in ODD if n not in old], len(old)), strict=True):
            spec = edited(document := Document(spec), rename(document, kind, name, quote(new)))
    return loads(spec)


def generated(seed):
    rng = random.Random(seed)
    case = rng.choice([real_case, declared_case, operator_case])(
        seed, rng.choice(["workers", "cycle", "penalty"])
    )
    line = loads(dumps(replace(case.line, unit=case.line.unit or rng.choice(["", "s", "min", "tmu"]))))
    return with_odd_texts(line, rng) if seed % 2 else line


def same_attribute_order(line):
    tasks = (replace(task, attributes=tuple(sorted(task.attributes, key=str))) for task in line.tasks)
    return replace(line, tasks=tuple(tasks))


@pytest.mark.filterwarnings("ignore::tdalbpc.errors.TdalbpcWarning")  # on a generated spec's own spellings
@pytest.mark.parametrize(
    "seed", [*range(60), *(pytest.param(k, marks=pytest.mark.slow) for k in range(60, 240))]
)
def test_any_line_comes_back_and_updates_nothing(tmp_path, seed):
    export(line := generated(seed), book := tmp_path / "line.xlsx")
    assert same_attribute_order(load(book)) == same_attribute_order(line)
    update = update_spec(text(tmp_path, dumps(line), "line.tda"), book)
    assert (update.changes, update.text) == ((), dumps(line))


@pytest.mark.parametrize("spec", sorted((ROOT / "specs").glob("*.tda")), ids=lambda path: path.stem)
def test_the_sample_specs_come_back(tmp_path, spec):
    book = tmp_path / "line.xlsx"
    assert run_cli("export", spec, "-o", book).exit_code == 0
    assert run_cli("import", book).stdout == dumps(load(spec))
    result = run_cli("import", book, "--into", copy := shutil.copy(spec, tmp_path / spec.name))
    assert "nothing changed" in result.stderr and "warning" not in result.stderr
    assert copy.read_bytes() == spec.read_bytes()


SPEC = """unit s
cycle 10
model base 3
model lux 1
peak none
task a 7 "=HYPERLINK(1)" with machine press
task b 6 after a
task c 5 after b with strain 2
time c 9 for lux
split b into 2, 4 penalty 1
apart a, c
"""
PLAN = {
    "format": 2,
    "plan": [
        {"station": 1, "tasks": [{"id": "a", "time": 7}, {"id": "b", "time": 2, "penalty": 1}]},
        {"station": 2, "tasks": [{"id": "b", "time": 4, "penalty": 1}]},
        {"station": 3, "tasks": [{"id": "c", "time": 5}]},
    ],
}


@pytest.fixture
def book(tmp_path):
    files = text(tmp_path, SPEC, "line.tda"), text(tmp_path, json.dumps(PLAN), "plan.json")
    assert run_cli("export", *files, "-o", tmp_path / "line.xlsx").exit_code == 0
    return tmp_path / "line.xlsx"


def values(book, sheet):
    return [list(row) for row in openpyxl.load_workbook(book, data_only=True)[sheet].values]


def retyped(book, sheet="Tasks", **cells):
    opened = openpyxl.load_workbook(book)
    for address, value in cells.items():
        opened[sheet][address] = value
    opened.save(book)
    return book


def test_the_layout(book):
    assert values(book, "Tasks") == [
        ["Task", "Description", "Time (s)", "Time for base", "Time for lux", "Predecessors", "machine",
         "strain",
         "Divisions", "Penalty", "Station", "Pieces", "Mean time"],
        ["a", "=HYPERLINK(1)", 7, None, None, None, "press", None, None, None, 1, None, 7],
        ["b", None, 6, None, None, "a", None, None, "2+4", "1", "1, 2", "2+4", 6],
        ["c", None, 5, None, 9, "b", None, 2, None, None, 3, None, 6],
    ]  # fmt: skip
    assert values(book, "Line")[1:3] == [["unit", "s"], ["cycle", 10]]
    assert [row[2] for row in values(book, "Stations")[1:]] == [10, 5, 6, 0, None, 0]
    assert openpyxl.load_workbook(book)["Tasks"]["B2"].data_type == "s"
    assert b'grouping val="stacked"' in zipfile.ZipFile(book).read("xl/charts/chart1.xml")


def test_the_same_line_gives_the_same_bytes(book, tmp_path):
    export(loads(SPEC), tmp_path / "again.xlsx", read_plan(tmp_path / "plan.json"))
    assert (tmp_path / "again.xlsx").read_bytes() == book.read_bytes()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_the_loads_and_the_blocks_follow_the_stations(book, tmp_path):
    retyped(book, K3="2,3", K4="4", C2=8, A5="d", C5=3, K5=1, M5=3, A6="e", C6=1, M6=1)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved", book]
    subprocess.run(command, check=True, capture_output=True)
    stations = values(saved := tmp_path / "saved" / book.name, "Stations")
    assert [(row[2], row[6]) for row in stations[1:5]] == [(11, 3), (3, 0), (5, 0), (6, 0)]
    assert stations[6][:3] == ["Not placed", None, 1]
    assert [row[6:] for row in values(saved, "Chart data")[1:]] == [
        [8, 0, 0, 0],
        [0, 3, 0, 0],
        [0, 0, 5, 0],
        [0, 0, 0, 6],
    ]
    assert [task.id for task in load(saved).tasks] == list("abcde")


def test_an_edited_workbook_is_read(book):
    retyped(
        book, C2="0,5", D4="-", A5=10, C5=4, F5="b; C", N1="Tool", N5="T 20", A7="Total", C7="=SUM(C2:C5)"
    )
    line = load(retyped(book, "Line", B3=12, A9="together", B9="c, 10"))
    changed = SPEC.replace("a 7", "a 0.5").replace("cycle 10", "cycle 12")
    assert line == loads(
        f'{changed}task 10 4 after b, c with Tool "T 20"\ntime c 0 for base\ntogether c, 10\n'
    )
    assert load(book, cycle=20).cycle_time == 20
    assert (
        load(retyped(book, N1="Qty", N5=2, N2=1, N3=1, N4=1), table=TableOptions(time="=C*N")).tasks[3].time
        == 80
    )


@pytest.mark.parametrize(
    ("sheet", "cells", "message"),
    [
        ("Tasks", {"C3": None}, "sheet 'Tasks', row 3, column C: error[E605]: task 'b' has no time"),
        ("Tasks", {"E4": "soon"}, "row 4, column E: error[E605]"),
        ("Tasks", {"F4": "x"}, "row 4, column F: error[E201]"),
        ("Tasks", {"I3": "into 2, 4 wihtin 1"}, "row 3, column I: error[E101]"),
        ("Tasks", {"A1": "Job"}, "E604"),
        ("Tasks", {"A4": "d"}, "sheet 'Line', row 7: error[E201]: unknown task 'c'"),
        ("Line", {"A3": "cykle"}, "sheet 'Line', row 3: error[E105]"),
    ],
)
def test_a_fault_names_its_cell(book, sheet, cells, message):
    with pytest.raises(SpecError) as caught:
        load(retyped(book, sheet, **cells))
    assert message in str(caught.value)


def test_retyped_stations_come_back_as_a_plan(book, tmp_path):
    assert (
        run_cli("import", retyped(book, K3="2"), "--plan-out", saved := tmp_path / "new.json").exit_code == 0
    )
    assert [[entry.id for entry in station.tasks] for station in read_plan(saved).plan] == [
        ["a"],
        ["b"],
        ["c"],
    ]
    assert "not a way to divide" in run_cli("import", retyped(book, K3="1,2,3"), "--plan-out", saved).stderr


@pytest.mark.parametrize(
    "spec",
    [
        SPEC,
        "cycle 10\nlayout u\ntask a 5\ntask b 10 after a\ntask c 5 after b\n",
        'cycle 5\nstation "Press, left" with machine press\nstation Idle\nstation 7\ntask a 4\n'
        "task b 4 after a with machine press\ntask c 4 after b\nplace c at 7\n",
    ],
)
def test_a_plan_comes_back(tmp_path, spec):
    plan = solve(line := loads(spec), work_limit=1)
    export(line, book := tmp_path / "line.xlsx", plan)
    run_cli("import", book, "--plan-out", saved := tmp_path / "back.json")
    assert verify(line, back := read_plan(saved)) == []
    assert [(s.id, set(s.tasks)) for s in back.plan] == [(s.id, set(s.tasks)) for s in plan.plan]


def test_a_large_plan_gets_one_bar_for_each_station(tmp_path):
    line = loads("cycle 100\n" + "".join(f"task t{k} 1\n" for k in range(300)))
    export(line, book := tmp_path / "line.xlsx", solve(line, work_limit=1, then="none"))
    assert zipfile.ZipFile(book).read("xl/charts/chart1.xml").count(b"<c:ser>") == 2
    assert [row[2] for row in values(book, "Stations")[1:4]] == [100, 100, 100]


def test_what_cannot_be_exported(tmp_path):
    other = text(tmp_path, plan_to_json(solve(loads("cycle 5\ntask z 1"))), "other.json")
    spec, book = text(tmp_path, SPEC, "line.tda"), tmp_path / "line.xlsx"
    assert "end the name in .xlsx" in run_cli("export", spec, "-o", tmp_path / "line.csv").stderr
    assert "none of this line's tasks" in run_cli("export", spec, other, "-o", book).stderr
    for statement in (f'task a 1 "{"x" * 40_000}"', "task a 1 with code 1234567890123456789"):
        with pytest.raises(InputError, match=r"cell .2 of the sheet 'Tasks'"):
            export(loads(f"cycle 5\n{statement}"), book)
    assert not book.exists()


def test_the_workbench_reads_it_with_its_own_cycle_time(book):
    reading = TableReading(book.name, book.read_bytes(), {})
    assert reading.has_pace and reading.found.line == loads(SPEC)


def test_who_is_absent_goes_into_the_workbook(tmp_path):
    spec = text(tmp_path, "cycle 9\noperator ann\noperator bob\noperator cy\ntask a 3\n", "line.tda")
    run_cli("export", spec, "--absent", "ann, cy", "-o", book := tmp_path / "line.xlsx")
    assert [operator.id for operator in load(book).absent] == ["ann", "cy"]
