import json
from dataclasses import replace

import pytest

from tdalbpc import InputError, dumps, loads, verify
from tdalbpc.line import Piece, Split
from tdalbpc.plan import objective_value
from tdalbpc.studies.suggest import suggest
from tests.cases import Case
from tests.generate import random_line, real_case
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

        found, before = suggest(line, penalty), best_with([])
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
    found = suggest(loads("cycle 100\ntask a 63\ntask b 70 after a\ntask c 67 after b\n"), "0")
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


def with_every_cut(line, penalty, within):
    def cuts(task):
        cost = max([penalty, *(piece.penalty for split in task.splits for piece in split.pieces)])
        smaller = range(1, task.time // 2 + 1) if set(task.model_times) <= {0, task.time} else ()
        return (Split((Piece(task.time - cut, cost), Piece(cut, cost)), within=within) for cut in smaller)

    return replace(line, tasks=tuple(replace(t, splits=(*t.splits, *cuts(t))) for t in line.tasks))


@pytest.mark.parametrize("objective", ["stations", "workers", "cycle"])
@pytest.mark.parametrize(("penalty", "within"), [(0, None), (0, 1), (1, None)])
def test_savings_and_proofs_hold_in_the_whole_language(objective, penalty, within):
    lines = [line for seed in range(30) if len((line := real_case(seed, objective).line).tasks) <= 4]
    outcomes = set()
    for line in lines:
        found, before = suggest(line, penalty, within=within), optimum(Case(line, objective))
        if found.splits:
            pasted = loads("\n".join([dumps(line), *found.splits]))
            assert objective_value(found.after) == optimum(Case(pasted, objective)) < (before or 99), (
                line.name
            )
            assert verify(pasted, found.after) == verify(found.line, found.after) == []
        else:
            assert found.ruled_out, line.name
            assert optimum(Case(with_every_cut(line, penalty, within), objective)) == before, line.name
        outcomes.add(bool(found.splits))
    assert outcomes == {False, True}


def test_a_declared_way_whose_clause_is_in_the_way_is_offered_without_it():
    spec = "cycle 10\ntask a 7\ntask b 10 after a\ntask c 7 after b\ntask d 6\nsplit d into 3, 3 within 1\n"
    spec += "place a at 1\nplace b at 2\nplace c at 3\n"
    assert suggest(loads(spec), 0).splits == ("split d into 3, 3",)


def test_only_the_models_that_do_a_task_pay_its_penalty():
    """Two stations have 1 to spare: too little for two whole penalties, but enough for half of them."""
    spec = "cycle 10\nmodel x 1\nmodel y 1\npeak none\ntask a 7\ntask b 10\ntask c 7\ntime b 0 for y\n"
    assert suggest(loads(spec)).splits == ("split b into 5, 5 penalty 1",)


def test_the_command_prints_within_counts_workers_and_names_what_it_passed_over(tmp_path):
    spec = tmp_path / "line.tda"
    spec.write_text(
        "cycle 10\nparallel 2 for d\nmodel x 1\nmodel y 1\n"
        "task a 6\ntask b 6\ntask c 6\ntask d 20\ntime d 19 for y\n"
    )
    text = run_cli("suggest", spec, "--within", 1).stdout
    assert "needs 5 workers" in text and "penalty 1 within 1\n" in text and "of its own for them: d." in text
    spec.write_text(spec.read_text() + text)
    assert json.loads(run_cli("solve", spec, "--json").stdout)["workers"] == 4


@pytest.mark.parametrize("options", [{"within": 0}, {"within": 1.5}, {"penalty": "x"}, {"time_limit": -1}])
def test_bad_arguments(options):
    with pytest.raises(InputError):
        suggest(loads("cycle 5\ntask a 1"), **options)
