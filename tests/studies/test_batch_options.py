"""The options of a batch, its manifest and its summary."""

import csv
from pathlib import Path

import pytest

from tdalbpc import InputError, TableOptions, TdalbpcWarning, load, verify
from tdalbpc.runner import Runner
from tdalbpc.studies import runs
from tdalbpc.studies.batch import batch
from tests.support import run_cli


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("set").mkdir()
    Path("set/a.tda").write_text("cycle 10\ntask a 6\ntask b 6 after a\ntask c 4.5 after b\n")
    Path("set/t.csv").write_text("Task,Base,Lux\nA,4,8\nB,16,16\nC,4,\n")
    Path("set/arcs.txt").write_text("A -> B -> C\n")


def summary():
    with open("s.csv", newline="") as stream:
        return list(csv.DictReader(stream))


def test_the_command_and_python_share_their_rows():
    options = "--stations 2 --stations 3 --seed 0 --seed 7 --backend highs --formulation paper --no-presolve"
    result = run_cli(
        "batch", "set/a.tda", "-o", "r.jsonl", "--summary", "s.csv", "--jobs", 1, *options.split()
    )
    assert "4 optimal" in result.stdout
    figures = [(row["option_stations"], row["option_seed"], row["cycle"]) for row in summary()]
    assert figures == [("2", "0", "10.5"), ("2", "7", "10.5"), ("3", "0", "6"), ("3", "7", "6")]
    again = batch(
        "set/a.tda",
        "r.jsonl",
        stations=range(2, 4),
        seed=[0, 7],
        backend="highs",
        formulation="paper",
        presolve=False,
    )
    assert (again.done_before, again.remaining, again.rows()[0]["cycle"]) == (4, 0, 10.5)
    assert verify(load("set/a.tda", stations=2), again.runs[0].plan) == []


def test_the_options_reach_the_solve(monkeypatch):
    calls, solve = [], runs.solve
    monkeypatch.setattr(runs, "solve", lambda line, **options: calls.append(options) or solve(line))
    batch("set/a.tda", "r.jsonl", seed=7, formulation="paper", presolve=False, time_limit=3)
    wanted = {"seed": 7, "formulation": "paper", "presolve": False, "time_limit": 3, "then": "none"}
    assert wanted.items() <= calls[0].items()


def test_a_table_with_models_workers_and_a_file_of_precedences_beside_a_spec():
    def run():
        table = TableOptions(models={"Base": 3, "Lux": 1}, precedences=Path("set/arcs.txt"))
        return batch(["set/a.tda", "set/t.csv"], "r.jsonl", cycle=10, parallel=2, table=table)

    assert [(row["objective"], row["workers"]) for row in run().rows()] == [("workers", 2), ("workers", 3)]
    assert [model.name for model in run().runs[1].plan.plan[0].models] == ["Base", "Lux"]
    Path("set/arcs.txt").write_text("A -> B -> D\n")
    edited = run()
    assert edited.done_before == 1 and edited.runs[1].error.startswith("set/arcs.txt, row 1")


def test_a_manifest_gives_each_file_its_options():
    Path("set/m.tsv").write_text(
        "file\tcycle\t--in-order\tmodel\tParallel\tbest\t# note\n"
        "a.tda\t11\t\t\t\t2\na.tda\t\t\t\t\t1\tas the command says\nt.csv\t10\tyes\tBase=3; Lux=1\t2\t3\n"
    )
    result = run_cli("batch", "--manifest", "set/m.tsv", "--cycle", 20, "-o", "r.jsonl", "--summary", "s.csv")
    assert "were not used: best\n" in result.stderr
    assert [(row["cycle"], row["lower_bound"]) for row in summary()] == [
        ("11", "2"),
        ("20", "1"),
        ("10", "3"),
    ]
    with pytest.warns(TdalbpcWarning):
        assert batch([], "r.jsonl", manifest="set/m.tsv", cycle=20).done_before == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "m.csv:1: a manifest needs a header"),
        ("file\n", "names no file"),
        ("file,cylce\nset/a.tda,5", "did you mean 'cycle'"),
        ("file,seed,seed\nset/a.tda,1,2", "given twice"),
        ("file,cycle\nset/a.tda,5\n,6", "m.csv:3: this row names no file"),
        ("file,cycle\nset/a.tda,4,5", "m.csv:2: this row has more cells"),
        ("file,stations\nset/a.tda,few", "m.csv:2: stations must be a whole number"),
        ("file,no-split\nset/a.tda,maybe", "must be yes or no"),
    ],
)
def test_a_bad_manifest_is_one_error(text, message):
    Path("m.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        batch([], "r.jsonl", manifest="m.csv")
    assert not Path("r.jsonl").exists()


@pytest.mark.parametrize(
    "options",
    [
        {"cycles": 5},
        {"cycle": []},
        {"stations": 0},
        {"seed": -1},
        {"formulation": "loose"},
        {"table": TableOptions(in_order=True)},
        {"summary": "r.jsonl"},
        {"summary": "set/a.tda"},
    ],
)
def test_bad_arguments(options):
    with pytest.raises(InputError):
        batch("set/a.tda", "r.jsonl", **options)
    assert not Path("r.jsonl").exists()


def test_a_warning_about_a_table_is_kept_and_shown():
    result = run_cli("batch", "set/t.csv", "-o", "r.jsonl", "--cycle", 20, "--time", "Base", "--jobs", 1)
    assert "warning: set/t.csv: found no precedences" in result.stderr


def test_a_run_that_ctrl_c_cuts_short_is_not_done(monkeypatch):
    def interrupted(*args):
        raise KeyboardInterrupt

    monkeypatch.setattr(Runner, "_run", interrupted)
    assert batch("set/a.tda", "r.jsonl").remaining == 1
    assert Path("r.jsonl").read_text() == ""


def test_a_column_of_reference_values_is_no_mistyped_option(tmp_path):
    (tmp_path / "a.tda").write_text("cycle 5\ntask a 5\n")
    (manifest := tmp_path / "m.csv").write_text("file,optimum,best\na.tda,1,1\n")
    with pytest.warns(TdalbpcWarning, match="were not used: optimum, best"):
        assert batch([], tmp_path / "results.jsonl", manifest=manifest).runs[0].status == "optimal"


def test_each_value_of_absent_is_a_run(tmp_path):
    (spec := tmp_path / "two.tda").write_text(
        "task a 6\ntask b 6\noperator w1\noperator w2 50%\noperator w3\n"
    )
    runs = batch(spec, tmp_path / "results.jsonl", absent=["w2", "w3, w1", "w9"]).runs
    assert [(run.options["absent"], run.plan and run.plan.cycle) for run in runs] == [
        ("w2", 6),
        ("w1,w3", 24),
        ("w9", None),
    ]
    assert "no such operator" in runs[2].error


def test_a_changed_skill_matrix_is_run_again(tmp_path):
    (tasks := tmp_path / "tasks.csv").write_text("Task,Time,Predecessors\na,6,\nb,6,a\n")
    matrix, table = tmp_path / "skills.csv", TableOptions(skills=str(tmp_path / "skills.csv"))
    for pace, cycle in (("100%", 6), ("50%", 12)):
        matrix.write_text(f"Operator,a,b\nw1,100%,{pace}\nw2,100%,{pace}\n")
        result = batch(tasks, tmp_path / "results.jsonl", table=table)
        assert (result.done_before, result.runs[0].plan.cycle) == (0, cycle)
