"""Tables with product models, machines and several workers at a station."""

import json
import shlex
from decimal import Decimal

import pytest

from tdalbpc import InputError, TableOptions, TdalbpcWarning, load, loads, read_plan, verify
from tdalbpc.importers import kind_of
from tests.support import run_cli
from tests.tables.support import fault, read, text, workbook

MIXED = "Task,{},{},After\nA,10,10,\nB,20,50,A\nC,,8,B\nD,6,-,B\n"
BULLETIN = (
    "No,Operation,SMV,M/C type\n1,Hem,0.4,Flatlock\n2,Join,1.3,Overlock\n3,Close,0.2,overlock\n4,Fold,0.3,-\n"
)


def model_times(line):
    return {t.id: [line.in_unit(time) for time in t.model_times or [t.time] * 2] for t in line.tasks}


def attributes(line):
    return [dict(task.attributes) for task in line.tasks]


@pytest.mark.parametrize(
    ("headers", "names", "unit"),
    [
        (("Base", "Lux"), ["Base", "Lux"], ""),
        (("Time Base (s)", "Time Lux (s)"), ["Base", "Lux"], "s"),
        (("SMV polo", "SMV tee"), ["polo", "tee"], "min"),
        (("Model S", "Model H"), ["Model S", "Model H"], ""),
    ],
)
def test_the_question_about_times_offers_models_and_its_answer_works(tmp_path, headers, names, unit):
    table = text(tmp_path, MIXED.format(*headers))
    question = run_cli("import", table, "--cycle", 60).stderr
    offered = shlex.split(question.partition("give each its volume: ")[2])
    line = loads(run_cli("import", table, "--cycle", 60, *offered).stdout)
    assert ([model.name for model in line.models], line.unit) == (names, unit)
    assert model_times(line) == {"A": [10, 10], "B": [20, 50], "C": [0, 8], "D": [6, 0]}


def test_a_models_name_is_enough_and_comes_before_a_columns_letter(tmp_path):
    line = read(text(tmp_path, MIXED.format("Time A (s)", "Time B (s)")), models={"A": 1, "B": 2}).line
    assert (line.models, model_times(line)["B"]) == ((("A", 1), ("B", 2)), [20, 50])


def test_models_in_a_workbook_with_volumes_totals_and_two_units(tmp_path):
    rows = [
        ["Task", "Base (s)", "Lux (min)", "After"],
        ["Volume", 3, 1],
        ["Fit", 30, 1],
        ["Test", "", 0.5, "Fit"],
    ]
    book = workbook(tmp_path, [*rows, ["Total", 30, 2]])
    with pytest.warns(TdalbpcWarning) as caught:
        found = read(book, models={"B": 3, "C": 0.5})
    assert [str(w.message).split(": ")[1][:20] for w in caught] == [
        "'Volume' has a time ",
        "the total is 2, but ",
    ]
    assert model_times(found.line) == {"Fit": [30, 60], "Test": [0, 30]}
    assert [model.volume for model in found.line.models] == [3, Decimal("0.5")]
    assert "total time 30 s for Base and 90 s for Lux" in found.summary


def test_one_time_may_be_merged_across_models_but_not_across_tasks(tmp_path):
    rows, models = [["Task", "X", "Y", "After"], ["A", 5, ""], ["B", 6, 7, "A"]], {"X": 1, "Y": 1}
    assert model_times(read(workbook(tmp_path, rows, merged=["B2:C2"]), models=models).line)["A"] == [5, 5]
    assert "merged over several" in fault(workbook(tmp_path, rows, merged=["B2:B3"]), models=models)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--model Base", "give its volume"),
        ("--model Base=0", "column B: error[E307]"),
        ("--model Base=many", "must be a number"),
        ("--model Base=1 --model Base=2", "twice"),
        ("--model Base=1 --model B=2", "twice"),
        ("--model Sport=1", "no such column"),
        ("--model Base=1 --time Lux", "--time has no use"),
        ("--model Base=1", "row 4, column B: error[E605]: task 'C' has no time"),
        ("--model Base=1 --model Lux=1 --attribute Strain", "no such column"),
        ("--time Base --attribute Lux=x --attribute After=x", "both be the attribute 'x'"),
    ],
)
def test_bad_options(tmp_path, options, message):
    result = run_cli("import", text(tmp_path, MIXED.format("Base", "Lux")), "--cycle", 60, *options.split())
    assert result.exit_code == 2 and message in result.stderr


def test_models_without_volumes_in_python():
    with pytest.raises(InputError, match="its volume"):
        TableOptions(models=["Base", "Lux"])


def test_usual_columns_are_kept_and_the_limit_shown_can_be_pasted(tmp_path):
    found = read(text(tmp_path, BULLETIN), in_order=True)
    kinds = [{"machine": "Flatlock"}, {"machine": "Overlock"}, {"machine": "Overlock"}, {}]
    assert attributes(found.line) == kinds and not found.line.limits
    assert "such as: limit machine 2 kinds\n" in found.summary and "other columns" not in found.summary


def test_named_columns_are_kept_and_counts_of_machines_are_not(tmp_path):
    head = "Task;Time;After;Lifted mass (kg);Ergo;Tool;No. of machines\n"
    found = read(
        text(tmp_path, f"{head}A;3;;1,5;2;007;1\nB;4;A;0;high;1,2;2\n"),
        attributes={"D": "", "Ergo": "strain"},
    )
    assert attributes(loads(found.spec)) == [
        {"lifted_mass": Decimal("1.5"), "strain": 2, "tool": "007"},
        {"lifted_mass": 0, "strain": "high", "tool": "1,2"},
    ]
    limits = [row.partition("such as: ")[2] for row in found.summary.splitlines() if "such as" in row]
    assert limits == ["limit lifted_mass 3", "limit strain 2 kinds", "limit tool 2 kinds"]
    assert len(loads("\n".join([found.spec, *limits])).limits) == 3


def test_a_broken_formula_stops_the_import_only_in_a_column_that_was_asked_for(tmp_path):
    book = workbook(
        tmp_path, [["Task", "Time", "After", "Tool"], ["A", 3, "", "#REF!"], ["B", 4, "A", "Saw"]]
    )
    with pytest.warns(TdalbpcWarning, match="row 2, column D: the tool is a formula's error"):
        assert attributes(read(book).line) == [{}, {"tool": "Saw"}]
    assert "E605" in fault(book, attributes=["Tool"])


@pytest.mark.parametrize(("pace", "workers", "cycle"), [("--cycle 0.5", 5, 0.5), ("--workers 4", 4, 0.6)])
def test_a_bulletin_is_staffed_in_one_command(tmp_path, pace, workers, cycle):
    command = ("solve", text(tmp_path, BULLETIN), "--in-order", "--parallel", 3, "--json", *pace.split())
    plan = json.loads(run_cli(*command).stdout)
    assert (plan["status"], plan["workers"], plan["cycle"]) == ("optimal", workers, cycle)


def test_parallel_alone_is_no_pace(tmp_path):
    assert "needs a cycle time" in run_cli("import", text(tmp_path, BULLETIN), "--parallel", 3).stderr


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.IN2", "2\n3\n4\n1,2\n-1,-1\n"),
        ("t.alb", "<cycle time>\n9\n<task times>\n1 3\n2 4\n<precedence relations>\n1,2\n<end>\n"),
        ("t.tda", "cycle 9\ntask a 3\n"),
    ],
)
def test_every_kind_of_file_takes_workers_and_parallel(tmp_path, name, content):
    line = load(text(tmp_path, content, name), workers=5, parallel=2)
    assert (line.cycle, line.workers, line.parallels) == (None, 5, ((2, ()),))


@pytest.mark.parametrize(
    "statement",
    [
        "workers 4",
        "parallel 2",
        "layout u",
        "model base 3",
        "peak 120%",
        "limit tool 2 kinds",
        "time a 2 for x",
    ],
)
def test_a_spec_is_known_by_any_statement(tmp_path, statement):
    assert kind_of(text(tmp_path, f"{statement}\ntask a 3\n", "line.txt")) == "tda"


def test_a_title_does_not_make_a_spec_of_a_table(tmp_path):
    assert kind_of(text(tmp_path, "Model T 1908\nTask 1  25\nTask 2  30\n", "line.txt")) == "table"


def test_an_empty_column_of_predecessors_gets_the_warning(tmp_path):
    with pytest.warns(TdalbpcWarning, match="add --in-order"):
        read(text(tmp_path, "Task,Time,Predecessors\nA,3,\nB,4,-\n"))


def test_the_current_stations_are_staffed_and_have_each_models_load(tmp_path):
    table, saved = text(tmp_path, "Task,X,Y,After,Station\nA,30,50,,1\nB,10,,A,2\n"), tmp_path / "p.json"
    run_cli(
        "import",
        table,
        "--cycle",
        25,
        "--parallel",
        2,
        "--model",
        "X=1",
        "--model",
        "Y=1",
        "--plan-out",
        saved,
    )
    plan, line = (
        read_plan(saved),
        load(table, cycle=25, parallel=2, table=TableOptions(models={"X": 1, "Y": 1})),
    )
    assert [(s.workers, s.load, dict(s.models)) for s in plan.plan] == [
        (2, 40, {"X": 30, "Y": 50}),
        (1, 5, {"X": 10, "Y": 0}),
    ]
    assert (plan.status, verify(line, plan)) == ("feasible", [])
