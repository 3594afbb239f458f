"""Every file named with -o is written, in the format that the user meant."""

import json
import os
import shutil
from pathlib import Path

import pytest

import tdalbpc
from tests.support import ROOT, run_cli


@pytest.fixture(autouse=True)
def axle(tmp_path, monkeypatch):
    shutil.copy(ROOT / "specs/rear-axle.tda", tmp_path / "axle.tda")
    monkeypatch.chdir(tmp_path)


def run(command):
    return run_cli(*command.split())


@pytest.mark.parametrize("command", ["solve", "report"])
def test_each_output_of_a_plan_is_written(command):
    result = run(f"{command} axle.tda -o a.json -o a.html --output a.csv")
    assert result.exit_code == 0 and "warning" not in result.stderr
    assert tdalbpc.read_plan("a.json").stations == 4
    assert "Dividing saves 1 station" in Path("a.html").read_text("utf-8")
    assert Path("a.csv").read_text("utf-8-sig").startswith("station,")


@pytest.mark.parametrize(
    "command",
    ["sweep axle.tda --stations 3..4 --jobs 1", "divide axle.tda --delta 2", "diff p.json p.json --json"],
)
def test_other_commands_write_each_output(command):
    run("solve axle.tda -o p.json")
    assert run(f"{command} -o a.json -o b.json").exit_code == 0
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes() != b""


def test_one_bad_output_is_refused_before_any_is_written():
    assert run("solve axle.tda -o a.json -o a.doc").exit_code == 2
    assert run("compile axle.tda -o a.lp -o a.doc").exit_code == 2
    assert os.listdir() == ["axle.tda"]


def test_a_file_that_is_open_in_excel_costs_no_other_output(monkeypatch):
    def replace_as_on_windows(draft, target, replace=os.replace):
        if Path(target).suffix == ".xlsx":
            raise PermissionError(13, "Access is denied")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", replace_as_on_windows)
    result = run("solve axle.tda -o a.xlsx -o a.json")
    assert result.exit_code == 2
    assert "cannot write a.xlsx: Access is denied; if it is open in another program" in result.stderr
    assert sorted(os.listdir()) == ["a.json", "axle.tda"]


def test_an_option_that_takes_one_value_warns_when_repeated():
    result = run("solve axle.tda --cycle 50 --cycle 70 --json --json")
    assert json.loads(result.stdout)["cycle"] == 70
    assert result.stderr == "warning: --cycle is given 2 times, and only the last one counts\n"
    assert "--output is given 2 times" in run("import axle.tda -o a.tda --output b.tda").stderr


def test_the_suffix_of_a_model_implies_its_format():
    names = {"a.mps": "mps", "a.LP": "lp", "a.mzn": "mzn", "a.smt2": "smt2", "a.omt": "omt"}
    assert run("compile axle.tda -o " + " -o ".join(names)).exit_code == 0
    for name, to in names.items():
        assert Path(name).read_text("utf-8") == tdalbpc.compile(tdalbpc.load("axle.tda"), to)


@pytest.mark.parametrize("options", ["", "-o model.txt", "-o -"])
def test_compile_asks_for_a_format_that_it_cannot_tell(options):
    result = run(f"compile axle.tda {options}")
    assert result.exit_code == 2 and "--to" in result.stderr


@pytest.mark.parametrize(
    ("to", "name", "warns"),
    [("mps", "b.lp", True), ("mps", "b.mps", False), ("lp", "b.txt", False), ("omt", "b.smt2", False)],
)
def test_to_wins_over_the_suffix_with_a_warning(to, name, warns):
    result = run(f"compile axle.tda --to {to} -o {name}")
    assert result.exit_code == 0 and (f"warning: {name}" in result.stderr) == warns
    assert Path(name).read_text("utf-8") == tdalbpc.compile(tdalbpc.load("axle.tda"), to)


def test_diff_warns_of_markdown_in_a_json_file():
    run("solve axle.tda -o p.json")
    assert "add --json" in run("diff p.json p.json -o d.json").stderr


@pytest.mark.parametrize("unit", ["<img src=x>", "@team", "[s](http://example.com)", "**s**"])
def test_diff_shows_an_odd_unit_as_code(unit):
    for name, time in (("old.json", 1), ("new.json", 2)):
        stations = [{"station": 1, "tasks": [{"id": "a", "time": time}]}]
        Path(name).write_text(json.dumps({"unit": unit, "cycle": time, "penalty": 0, "plan": stations}))
    text = run("diff old.json new.json").stdout
    assert f"station 1: 1 `{unit}` -> 2 `{unit}`" in text and unit not in text.replace(f"`{unit}`", "")
