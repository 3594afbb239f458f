"""`suggest --train`, against the oracle and as a user would paste it."""

import json
from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from math import inf

import pytest

from tdalbpc import InputError, dumps, loads, read_plan, retime, verify
from tdalbpc.explaining.lessons import Lesson, possible_lessons, with_lessons
from tdalbpc.plan import objective_value
from tdalbpc.studies.train import suggest_training
from tests.cases import Case
from tests.generate_operators import operator_case
from tests.oracle import optimum
from tests.support import run_cli

PACE = Decimal(100)
STANDING_IN = """cycle 10
task seam 9 with machine flat
task collar 8 after seam with machine flat
task hem 9 after collar with machine overlock
operator w1
operator w2 none
operator w3 none
operator w4
skill w1 none for collar, hem
skill w2 100% on machine overlock
absent w4
"""


def best_of(line):
    value = optimum(Case(line, "workers" if line.cycle else "cycle"))
    return inf if value is None else value if line.cycle else line.in_unit(value)


def pasted(line, choice):
    spec = dumps(line).splitlines()
    assert set(choice.replaces) <= set(spec)
    return loads("\n".join([*(text for text in spec if text not in choice.replaces), *choice.statements]))


def check_training(line):
    """How many skills the best choice has."""
    found, before = suggest_training(line, threads=1), best_of(line)
    assert objective_value(found.before) == before and found.complete
    for choice in found.choices:
        own = pasted(line, choice)
        assert not verify(own, choice.after) and not verify(choice.line, choice.after)
        assert objective_value(choice.after) == best_of(own) < before
        assert choice.gain == (None if before == inf else before - objective_value(choice.after))
    if not line.paced:  # its first percentage makes the rounding finer
        stated = replace(line.operators[0], id="paced", pace=PACE, standard_stated=True)
        line = retime(replace(line, absent=(*line.absent, stated)))
        before = best_of(line)
    lessons = [lesson for own in possible_lessons(line, PACE).values() for lesson in own]
    by_task = [Lesson(at, task) for at in range(len(line.operators)) for task in range(len(line.tasks))]
    single = min((best_of(with_lessons(line, [each], PACE)) for each in {*lessons, *by_task}), default=inf)
    if single < before:
        assert objective_value(found.choices[0].after) == single and len(found.choices[0].skills) == 1
    elif best_of(with_lessons(line, lessons, PACE)) < before:
        [choice] = found.choices
        assert found.ruled_out == "any single skill"
        if len(choice.skills) > 2:
            assert all(best_of(with_lessons(line, two, PACE)) >= before for two in combinations(lessons, 2))
    else:
        assert found.ruled_out == "any training" and not found.choices
    return len(found.choices[0].skills) if found.choices else 0


@pytest.mark.parametrize("objective", ["workers", "cycle"])
def test_the_best_skill_is_found_and_its_gain_is_real_when_pasted(objective):
    sizes = [check_training(operator_case(seed, objective, ()).line) for seed in range(16)]
    assert {0, 1} <= set(sizes)


@pytest.mark.slow
def test_so_it_is_with_the_whole_language():
    cases = [*((seed, "workers") for seed in range(14)), *((seed, "cycle") for seed in range(3))]
    assert 1 in [check_training(operator_case(*case).line) for case in cases]


def test_someone_stands_in_for_an_absent_operator():
    line = loads(STANDING_IN)
    found = suggest_training(line, "80%")
    assert found.before.status == "infeasible"
    assert [each.skills for each in found.choices] == [("skill w3 80% for collar",)]
    assert suggest_training(line, 79).ruled_out == "any training"


def test_a_skill_replaces_what_the_spec_said_of_that_work():
    line = loads(STANDING_IN.replace("cycle 10", "cycle 17")).without("w3")
    choices = {each.skills: each for each in suggest_training(line).choices}
    choice = choices["skill w1 100% for collar",]
    assert choice.replaces == ("skill w1 none for collar, hem",)
    assert choice.statements == ("skill w1 none for hem", "skill w1 100% for collar")


def test_a_pair_is_found_where_no_single_skill_helps():
    tasks = "".join(f"task {id} 10\n" for id in "abcd")
    line = loads(tasks + "operator p\noperator q\noperator r none\noperator s none")
    found = suggest_training(line)
    [choice] = found.choices
    assert found.ruled_out == "any single skill" and choice.gain == 10
    assert sorted(text.split()[1] for text in choice.skills) == ["r", "s"]


def test_a_machine_is_one_skill():
    line = loads("task a 5 with machine flat\ntask b 5 with machine flat\ncycle 10\noperator w none")
    assert [each.skills for each in suggest_training(line).choices] == [("skill w 100% on machine flat",)]


def test_finer_rounding_is_no_gain():
    line = loads("parallel 2\ntask a 7\ntask b 0\noperator p\noperator q\noperator r none")
    found = suggest_training(line)
    assert found.before.cycle == 4 and not found.choices and found.ruled_out == "any training"


def test_with_no_time_nothing_is_claimed():
    line = loads(
        "".join(f"task t{n} {7 + n * n % 23}\n" for n in range(30)) + "operator p\noperator q 50%\noperator r"
    )
    found = suggest_training(line, time_limit=0)
    assert not found.complete and not found.ruled_out


@pytest.mark.parametrize("pace", [0, "fast", "nan", "-5%", 10001, "1e999999999"])
def test_a_bad_pace_is_an_error(pace):
    with pytest.raises(InputError, match="the pace must be from 1% to 10,000%"):
        suggest_training(loads(STANDING_IN), pace)


def test_the_command_prints_and_saves_each_plan(tmp_path):
    (spec := tmp_path / "line.tda").write_text(STANDING_IN.replace("cycle 10", "cycle 17"))
    shown = run_cli("suggest", spec, "--train").stdout
    assert "# Nobody present can do task 'collar': only 'w4' could, who is absent." in shown
    assert "# in place of: skill w1 none for collar, hem" in shown
    result = run_cli("suggest", spec, "--train", "--json", "-o", tmp_path / "plan.json")
    choices = json.loads(result.stdout)["choices"]
    assert result.exit_code == 0 and [each["after"] for each in choices] == [2, 2, 2]
    for choice, name in zip(choices, ("plan", "plan-2", "plan-3"), strict=True):
        assert json.loads((saved := tmp_path / f"{name}.json").read_text()) == choice["plan"]
        kept = [text for text in spec.read_text().splitlines() if text not in choice["replaces"]]
        assert not verify(loads("\n".join(kept + choice["statements"])), read_plan(saved))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--train"], "nobody to train"),
        (["--pace", "80"], "needs --train"),
        (["--train", "--penalty", "2"], "do not go with --train"),
    ],
)
def test_options_that_do_not_apply_are_errors(tmp_path, options, message):
    (spec := tmp_path / "line.tda").write_text("cycle 5\ntask a 3")
    result = run_cli("suggest", spec, *options)
    assert result.exit_code == 2 and message in result.stderr
