"""What a plan says of its proof is true, and names what binds."""

import json

import pytest

import tdalbpc
from tdalbpc.reports import words
from tests.support import run_cli

TWO_MODELS = "unit s\ncycle 60\nmodel base 9\nmodel lux 1\ntask a 20\ntask b 20\ntime b 50 for lux\n"
SHORT = "cycle 60\n" + "".join(f"task {name} 5 with strain 3, tool {name}\n" for name in "abc")


@pytest.mark.parametrize(
    ("spec", "evidence"),
    [
        ("cycle 10\ntask a 6\ntask b 6\n", "the total work."),
        (TWO_MODELS, "the 70 s of work for model lux, under a peak of 100%."),
        (SHORT + "limit strain 6\n", "the total strain of 9, with at most 6 at a station."),
        (SHORT + "limit tool 1 kind\n", "the work for each kind of tool, with at most 1 at a station."),
        (SHORT + "apart a, b, c\n", "the rule that keeps task a and 2 more apart."),
        (SHORT + "place b at 2\n", "the `place` rules."),
        ("stations 2\ntask a 9\ntask b 1\n", "a packing bound on the time of task a."),
    ],
)
def test_the_reason_names_what_binds_and_division_is_not_offered_in_vain(spec, evidence, tmp_path):
    (path := tmp_path / "line.tda").write_text(spec)
    printed = " ".join(run_cli("solve", path, "-o", tmp_path / "plan.json").stdout.split())
    assert f"as shown by {evidence}" in printed
    assert words.verdict(tdalbpc.read_plan(tmp_path / "plan.json")).endswith(evidence)
    assert "tdalbpc suggest" not in printed


def test_a_packing_bound_names_its_limit():
    tasks = "".join(f"task t{n} {1 + n % 7} with strain {40 + n % 9}\n" for n in range(60))
    plan = tdalbpc.solve(tdalbpc.loads(f"cycle 60\nlimit strain 119\n{tasks}"), then="none")
    assert plan.stations == 30 and "a packing bound on the total strain of 2631" in words.verdict(plan)


def test_a_cap_on_moves_is_named_wherever_the_proof_is(tmp_path):
    (spec := tmp_path / "line.tda").write_text("cycle 10\ntask a 5\ntask b 5\n")
    old, new, page = (tmp_path / name for name in ("old.json", "new.json", "page.html"))
    run_cli("solve", spec, "--cycle", 5, "-o", old)
    printed = run_cli("solve", spec, "--from", old, "--max-moves", 0, "-o", new, "-o", page).stdout
    claim = "Proved optimal within 0 moves: no plan that moves at most 0 tasks can do with fewer stations"
    assert claim in " ".join(printed.split()) and claim in page.read_text()
    assert "tdalbpc suggest" not in printed
    assert json.loads(new.read_text())["max_moves"] == tdalbpc.read_plan(new).max_moves == 0
    assert "proved optimal within 0 moves" in run_cli("diff", old, new).stdout
