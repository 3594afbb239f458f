import json
from dataclasses import replace

import pytest

from tdalbpc import dumps, loads
from tdalbpc.reports.value import objective_value
from tdalbpc.studies.suggest import suggest
from tests.cases import Case
from tests.generate import random_line
from tests.oracle import optimum
from tests.support import run_cli


@pytest.mark.parametrize("objective", ["stations", "cycle"])
@pytest.mark.parametrize("penalty", ["0", "1"])
def test_a_saving_is_real_when_pasted_and_a_proof_of_none_is_true(objective, penalty):
    savings = 0
    for seed in range(20):
        line = random_line(seed).undivided()
        line = replace(
            line, tasks=line.tasks[:4], precedences=tuple(a for a in line.precedences if max(a) < 4)
        )
        line = replace(line, cycle=None, stations=3) if objective == "cycle" else line

        def best_with(splits, line=line):
            return optimum(Case(loads("\n".join([dumps(line), *splits])), objective))

        found, before = suggest(line, penalty, 30), best_with([])
        if found.splits:
            assert objective_value(found.after) == best_with(found.splits) < (before or 99), seed
            savings += 1
        else:
            cuts = [
                f"split {task.id} into {cut}, {task.time - cut} penalty {penalty}"
                for task in line.tasks
                for cut in range(1, task.time // 2 + 1)
            ]
            assert found.ruled_out, seed
            assert best_with(cuts) == before, seed
    assert savings


def test_a_cut_between_the_first_ones_offered_is_found():
    found = suggest(loads("cycle 100\ntask a 63\ntask b 70 after a\ntask c 67 after b\n"), "0", 30)
    assert (found.before.stations, found.after.stations) == (3, 2)
    assert found.splits == ("split b into 37, 33",)


def test_the_output_can_be_pasted_and_says_what_a_proof_covers(tmp_path):
    spec = tmp_path / "line.tda"
    spec.write_text("cycle 10\ntask a 6\ntask b 6\ntask c 6\n")
    assert (
        json.loads(run_cli("suggest", spec, "--penalty", 2, "--json").stdout)["proof_covers"]
        == "any division"
    )
    spec.write_text(spec.read_text() + run_cli("suggest", spec).stdout)
    assert json.loads(run_cli("solve", spec, "--json").stdout)["stations"] == 2
