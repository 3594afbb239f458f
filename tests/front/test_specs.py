"""The example specs, and `check` and the hooks on them."""

import json
import re

import pytest

from tdalbpc import solve
from tdalbpc.importers import load
from tdalbpc.syntax.parse import loads
from tests.cases import Case
from tests.oracle import optimum
from tests.support import ROOT, run_cli

SPECS = ROOT / "specs"


@pytest.mark.parametrize(("name", "divided", "whole"), [("rear-axle", 4, 5), ("battery-pack", 7, None)])
def test_dividing_pays(name, divided, whole):
    assert optimum(Case(load(SPECS / f"{name}.tda"))) == divided
    assert optimum(Case(load(SPECS / f"{name}.tda", split=False))) == whole


@pytest.mark.parametrize(("name", "without"), [("bolts", " defer until test"), ("u-cell", "layout u")])
def test_deferring_and_a_u_each_save_a_station(name, without):
    text = (SPECS / f"{name}.tda").read_text()
    for line, stations in ((loads(text), 3), (loads(text.replace(without, "")), 4)):
        assert optimum(Case(line)) == solve(line).stations == stations


def test_the_examples_pass_both_hooks():
    entries = re.findall(r"entry: tdalbpc (\w+)", (ROOT / ".pre-commit-hooks.yaml").read_text())
    assert entries == ["check", "fmt"]
    assert run_cli("check", *SPECS.glob("*.tda")).exit_code == 0
    assert run_cli("fmt", "--check", *SPECS.glob("*.tda")).exit_code == 0


def test_the_manuals_example():
    example = re.search(r"```tda\n(.*?)```", (ROOT / "docs" / "language.md").read_text("utf-8"), re.DOTALL)
    assert len(loads(example[1]).tasks) == 5


def test_check_gives_a_json_line_per_file(tmp_path):
    (tmp_path / "bad.tda").write_text("cycle 9\ntask a 1 after b\n")
    result = run_cli("check", "--json", tmp_path / "bad.tda", SPECS / "office-chair.tda")
    bad, good = map(json.loads, result.stdout.splitlines())
    assert result.exit_code == 2
    assert [(error["code"], error["line"], error["column"]) for error in bad["errors"]] == [("E201", 2, 16)]
    assert [good[key] for key in ("tasks", "precedences", "work", "cycle")] == [20, 24, 8.65, 1.2]


def test_check_names_a_task_that_fits_in_no_way():
    result = run_cli("check", SPECS / "battery-pack.tda", "--no-split")
    assert result.exit_code == 1
    assert "'weld'" in result.stderr


def test_a_bad_option_is_not_blamed_on_the_file():
    result = run_cli("check", SPECS / "rear-axle.tda", "--cycle", "4,5")
    assert result.exit_code == 2
    assert result.stderr.startswith("an option for ")


def test_check_knows_workers_and_models_and_its_way_out_works(tmp_path):
    spec = tmp_path / "a.tda"
    spec.write_text(
        "cycle 10\nmodel x 3\nmodel y 1\ntask a 25\ntask b 4\ntask c 18\ntime b 22 for y\nparallel 2 for c\n"
    )
    result = run_cli("check", spec, "--json")
    row = json.loads(result.stdout)
    assert (result.exit_code, row["models"], row["work"]) == (1, ["x", "y"], 51.5)
    assert [(error["code"], error["line"]) for error in row["errors"]] == [("E330", 4), ("E330", 5)]
    spec.write_text("\n".join([spec.read_text(), *re.findall(r"(?m)^  (parallel .*)", result.stderr)]))
    assert "2 models, mean work 51.5, cycle 10, up to 3 workers at a station" in run_cli("check", spec).stdout
