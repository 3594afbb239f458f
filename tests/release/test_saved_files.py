"""Files saved with a pinned release open whole. `record.py` made them; a later release may only add."""

import json
from pathlib import Path

import pytest

import tdalbpc
from tests.release.pinned import CASES, HERE, each_saved
from tests.release.surface import as_data, keys, question, run


def limited_to(new, old):
    """`new` without the keys that `old` lacks, at any depth."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: limited_to(new[key], old[key]) for key in old if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(limited_to, new, old))
    return new


@each_saved("lines.json")
def test_a_spec_means_what_it_meant(in_folder, name, old):
    line, meant = tdalbpc.load(f"specs/{name}"), old["line"]
    for same in (line, tdalbpc.loads(old["dumps"]), tdalbpc.loads(tdalbpc.dumps(line))):
        data = as_data(same)
        assert sorted(data.pop("precedences")) == sorted(meant["precedences"])
        assert limited_to(data, meant) == {key: meant[key] for key in meant if key != "precedences"}


@each_saved("lines.json")
def test_fmt_keeps_the_meaning_of_a_spec(in_copy, release, name, old):
    assert run(f"fmt specs/{name}").exit_code == 0
    assert tdalbpc.load(f"specs/{name}") == tdalbpc.load(HERE / release / "specs" / name)


@pytest.mark.parametrize("release", CASES)
def test_the_plans_cover_each_status_and_objective(in_folder, release):
    plans = [entry["plan"] for entry in json.loads(Path("saved/plans.json").read_bytes()).values()]
    assert {plan["status"] for plan in plans} == {"optimal", "feasible", "infeasible", "unknown"}
    objectives = {stage["objective"] for plan in plans for stage in (plan, *plan["then"])}
    assert objectives == set(CASES[release]["objectives"])


@each_saved("plans.json")
def test_a_plan_file_opens_whole(in_folder, name, old):
    path = Path(f"saved/{name}.json")
    plan, saved = tdalbpc.read_plan(path), json.loads(path.read_bytes())
    assert limited_to(as_data(plan), old["plan"]) == old["plan"]
    assert limited_to(json.loads(tdalbpc.plan_to_json(plan)), saved) == saved
    if plan.plan:
        assert run(f"verify {old['line']} {path.as_posix()}").exit_code == 0


@each_saved("batches.json")
def test_a_batch_resumes_with_nothing_redone(in_copy, release, name, old):
    result = run(f"{name} -o saved/results.jsonl")
    assert result.exit_code == 0 and old in result.stdout
    assert Path("saved/results.jsonl").read_bytes() == (HERE / release / "saved/results.jsonl").read_bytes()


@pytest.mark.parametrize("release", CASES)
def test_new_batch_rows_have_the_old_keys(in_copy, release):
    assert run(f"batch {CASES[release]['rerun']} missing.tda --jobs 1 -o new.jsonl").exit_code == 0
    saved = list(map(json.loads, Path("saved/results.jsonl").read_bytes().splitlines()))
    rows = list(map(json.loads, Path("new.jsonl").read_bytes().splitlines()))
    assert len(rows) == 2
    for row in rows:
        [old] = [old for old in saved if old["key"] == row["key"]]
        assert keys(old) <= keys(row)


@each_saved("solutions.json.xz")
def test_a_solution_of_a_model_of_the_release_decodes(in_folder, release, name, old, tmp_path):
    (tmp_path / "out").write_text(old["text"], "utf-8")
    line, aims = question(old)
    plan = tdalbpc.decode(line, tmp_path / "out", **aims)
    assert tdalbpc.verify(line, plan) == []
    assert contents(as_data(plan)) == contents(old["plan"])
    if old["spec"] not in CASES[release].get("rounded_takt", ()):
        assert figures(as_data(plan)) == figures(old["plan"])
        assert plan.status in ("optimal", old["plan"]["status"])


def contents(plan):
    """What is at which station. The plans of release 0d84582 have no legs, names or workers."""
    return [
        sorted((e["id"], e["time"], e["penalty"], e.get("leg"), e.get("name", "")) for e in station["tasks"])
        for station in plan["plan"]
    ]


def figures(plan):
    workers = [station.get("workers") for station in plan["plan"]]
    further = [(stage["objective"], stage["value"]) for stage in plan["then"]]
    return plan["objective"], plan["cycle"], workers, further
