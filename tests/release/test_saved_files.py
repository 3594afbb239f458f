"""Files saved with release 0d84582 open whole. `record.py` made them; a later release may only add."""

import json
import lzma
import shutil
from pathlib import Path

import pytest

import tdalbpc
from tests.release.surface import as_data, keys, run

HERE = Path(__file__).parent
SOLUTIONS = json.loads(lzma.decompress((HERE / "saved/solutions.json.xz").read_bytes()))
LINES, PLANS, BATCHES = (
    json.loads((HERE / f"saved/{name}.json").read_bytes()) for name in ("lines", "plans", "batches")
)


@pytest.fixture(autouse=True)
def in_this_folder(monkeypatch):
    monkeypatch.chdir(HERE)


def limited_to(new, old):
    """`new` without the keys that `old` lacks, at any depth."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: limited_to(new[key], old[key]) for key in old if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(limited_to, new, old))
    return new


@pytest.mark.parametrize("name", LINES)
def test_a_spec_means_what_it_meant(name):
    old = LINES[name]["line"]
    line = tdalbpc.load(f"specs/{name}")
    for same in (line, tdalbpc.loads(LINES[name]["dumps"]), tdalbpc.loads(tdalbpc.dumps(line))):
        data = as_data(same)
        assert sorted(data.pop("precedences")) == sorted(old["precedences"])
        assert limited_to(data, old) == {key: old[key] for key in old if key != "precedences"}


@pytest.mark.parametrize("name", LINES)
def test_fmt_keeps_the_meaning_of_a_spec(name, tmp_path, monkeypatch):
    shutil.copy(f"specs/{name}", tmp_path)
    monkeypatch.chdir(tmp_path)
    assert run(f"fmt {name}").exit_code == 0
    assert tdalbpc.load(name) == tdalbpc.load(HERE / "specs" / name)


def test_the_plans_cover_each_status_and_objective():
    plans = [entry["plan"] for entry in PLANS.values()]
    assert {plan["status"] for plan in plans} == {"optimal", "feasible", "infeasible", "unknown"}
    objectives = {stage["objective"] for plan in plans for stage in (plan, *plan["then"])}
    assert objectives == {"stations", "cycle", "moves", "penalty", "smooth"}


@pytest.mark.parametrize("name", PLANS)
def test_a_plan_file_opens_whole(name):
    path, old = Path(f"saved/{name}.json"), PLANS[name]["plan"]
    plan, saved = tdalbpc.read_plan(path), json.loads(path.read_bytes())
    assert limited_to(as_data(plan), old) == old
    assert limited_to(json.loads(tdalbpc.plan_to_json(plan)), saved) == saved
    if plan.plan:
        assert run(f"verify {PLANS[name]['line']} {path}").exit_code == 0


@pytest.mark.parametrize("command", BATCHES)
def test_a_batch_resumes_with_nothing_redone(command, tmp_path, monkeypatch):
    for folder in ("specs", "saved"):
        shutil.copytree(folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    result = run(f"{command} -o saved/results.jsonl")
    assert result.exit_code == 0 and BATCHES[command] in result.stdout
    assert Path("saved/results.jsonl").read_bytes() == (HERE / "saved/results.jsonl").read_bytes()


def test_new_batch_rows_have_the_old_keys(tmp_path, monkeypatch):
    shutil.copytree("specs", tmp_path / "specs")
    monkeypatch.chdir(tmp_path)
    assert run("batch specs/divided.tda missing.tda --jobs 1 -o new.jsonl").exit_code == 0
    saved = list(map(json.loads, (HERE / "saved/results.jsonl").read_bytes().splitlines()))
    rows = list(map(json.loads, Path("new.jsonl").read_bytes().splitlines()))
    assert len(rows) == 2
    for row in rows:
        [old] = [old for old in saved if old["key"] == row["key"]]
        assert keys(old) <= keys(row)


@pytest.mark.parametrize("case", SOLUTIONS, ids=lambda case: case["name"])
def test_a_solution_of_a_model_of_the_release_decodes(case, tmp_path):
    (tmp_path / "out").write_text(case["text"], "utf-8")
    line = tdalbpc.load(f"specs/{case['spec']}.tda", stations=case["stations"])
    plan = tdalbpc.decode(line, tmp_path / "out")
    assert tdalbpc.verify(line, plan) == []
    assert contents(as_data(plan)) == contents(case["plan"])
    assert plan.status in ("optimal", case["plan"]["status"])


def contents(plan):
    stations = [sorted((e["id"], e["time"], e["penalty"]) for e in s["tasks"]) for s in plan["plan"]]
    return plan["objective"], plan["cycle"], stations
