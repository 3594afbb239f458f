"""The usual slips get a hint, and following the hint works."""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.support import ROOT, run_cli

DECLARED = "cycle 60\ntask a 38\ntask b 40 after a\ntask c 34 after b\nsplit b into 20, 20 penalty {}\n"


@pytest.fixture(autouse=True)
def specs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "specs", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def run(command):
    return run_cli(*shlex.split(command))


@pytest.mark.parametrize("command", ["verify", "report"])
@pytest.mark.parametrize("line", ["rear-axle.tda", "tasks.csv"])
def test_swapped_files(command, line):
    run(f"solve {line} --cycle 60 -o plan.json")
    result = run(f"{command} plan.json {line} --cycle 60")
    assert result.exit_code == 2 and f"tdalbpc {command} {line} plan.json\n" in result.stderr
    assert run(f"{command} {line} plan.json --cycle 60").exit_code == 0


def test_swapped_files_of_decode():
    Path("axle.sol").write_text("Optimal - objective value 4\n")
    assert "tdalbpc decode rear-axle.tda axle.sol" in run("decode axle.sol rear-axle.tda").stderr


def test_a_broken_spec_is_not_taken_for_a_swap():
    Path("bad.tda").write_text("cycle 5\ntask a 1 after b\n")
    assert "E201" in run("verify bad.tda rear-axle.tda").stderr


@pytest.mark.parametrize("command", ["verify", "report"])
@pytest.mark.parametrize(
    ("line", "option"),
    [("rear-axle.tda", "--stations 3"), ("rear-axle.tda", "--cycle 72.5"), ("desk-fan.tda", "--stations 5")],
)
def test_a_plan_made_with_an_option(command, line, option):
    run(f"solve {line} {option} -o plan.json")
    result = run(f"{command} {line} plan.json")
    assert result.exit_code and result.stderr.endswith(f"add {option}\n")
    assert run(f"{command} {line} plan.json {option}").exit_code == 0


def test_a_plan_of_another_line_gets_no_hint():
    Path("other.tda").write_text("cycle 9\ntask a 1\n")
    run("solve other.tda -o plan.json")
    Path("other.tda").write_text("cycle 9\ntask b 1\n")
    result = run("verify other.tda plan.json")
    assert (result.exit_code, result.stderr) == (1, "")


@pytest.mark.parametrize(
    "hook", re.findall(r"entry: tdalbpc (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text())
)
def test_the_hooks_take_a_name_that_starts_with_a_dash(hook):
    Path("-old").mkdir()
    for name in ("-dash.tda", "--check.TDA", "-old/a.tda"):
        Path(name).write_text("cycle  5\ntask a 1\n")
        result = run(f"{hook} rear-axle.tda {name}")
        assert result.exit_code == 0 and name in result.stdout


def test_suggest_keeps_a_declared_penalty():
    """At a penalty of 1 a cut of b would save a station, and at the declared 5 none does."""
    Path("a.tda").write_text(DECLARED.format(5))
    found = json.loads(run("suggest a.tda --json").stdout)
    assert (found["splits"], found["kept_penalties"], found["undercut_penalties"]) == ([], {"b": 5}, {})
    assert found["proof_covers"] == "any cut in two that keeps the declared penalties"
    assert "keep the higher penalty that the spec declares: b (5)" in run("suggest a.tda").stdout


def test_suggest_offers_another_cut_at_the_declared_penalty():
    Path("a.tda").write_text(DECLARED.format(3))
    found = json.loads(run("suggest a.tda --penalty 0.5 --json").stdout)
    [split] = found["splits"]
    assert split.endswith("penalty 3") and (found["after"], found["undercut_penalties"]) == (2, {})


@pytest.mark.parametrize(
    ("spec", "options"),
    [(DECLARED.format(5), "--no-split"), (DECLARED.replace("b into 20, 20", "a into 20, 18").format(5), "")],
)
def test_suggest_says_when_it_assumes_less_than_the_spec_declares(spec, options):
    Path("a.tda").write_text(spec)
    text = run(f"suggest a.tda {options}").stdout
    assert "assumes a penalty of 1, below what the spec declares" in text and "--penalty 5" in text
    Path("a.tda").write_text(spec + text)
    assert json.loads(run("solve a.tda --json").stdout)["stations"] == 2


@pytest.mark.parametrize("options", ["--cycle 25 --parallel 2", "--workers 7 --parallel 2"])
def test_a_plan_made_with_parallel_workers(options):
    Path("a.tda").write_text("cycle 60\ntask a 45\ntask b 40 after a\ntask c 44 after b\n")
    run(f"solve a.tda {options} -o plan.json")
    hint = run("verify a.tda plan.json").stderr.partition(", add ")[2]
    assert hint == options.replace("7", "6") + "\n"
    assert "workers: 6" in run(f"verify a.tda plan.json {hint}").stdout


@pytest.mark.parametrize(
    ("statements", "hint"),
    [("layout u", "add the statement `layout u`"), ("model x 1", "product models 'x'")],
)
def test_a_plan_made_with_statements_that_the_line_lacks(statements, hint):
    spec = "cycle 10\ntask a 5\ntask b 10 after a\ntask c 5 after b\n"
    Path("a.tda").write_text(spec + statements)
    run("solve a.tda -o plan.json")
    Path("a.tda").write_text(spec)
    assert hint in run("verify a.tda plan.json").stderr
