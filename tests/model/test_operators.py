"""Operators, in every format."""

from dataclasses import replace
from functools import cache
from itertools import count

import pytest

import tdalbpc
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.formulations import FORMULATIONS, formulate, operators
from tdalbpc.formulations.names import read_balance, spec_mark
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tests.cases import Case
from tests.generate import ALL
from tests.generate_operators import long_operator_line, operator_case
from tests.model import readers
from tests.model.test_formulations import assert_well_formed, terms
from tests.model.test_further import solved
from tests.model.test_real_lines import OBJECTIVES, ONE_FOR_EACH_TARGET, TARGETS
from tests.model.test_solvers import DECIDERS, OPTIMISERS, check, nothing_known
from tests.oracle import optimum


@cache
def case_with_a_plan(objective, start):
    """The first from this seed on whose operators differ, with its optimum."""
    for seed in count(start):
        case = operator_case(seed, objective)
        if len(case.problem.profiles) > 1 and (best := optimum(case)) is not None:
            return case, best


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("reader", "format"), OPTIMISERS)
def test_the_optimum_is_the_oracles(tmp_path, reader, format, objective):
    number = OPTIMISERS.index((reader, format))
    case, best = case_with_a_plan(objective, 20 * (number % 4))
    presolved = presolve(case.problem, enabled=number % 3 == 0)
    check(case.problem, reader(readers.write(tmp_path, case.problem, presolved, "tight", format)), best)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("reader", "format"), ONE_FOR_EACH_TARGET)
@pytest.mark.slow
def test_many_optima_are_the_oracles(tmp_path, reader, format, objective):
    for seed in range(100, 103):
        case = operator_case(seed, objective)
        presolved = presolve(case.problem, enabled=seed % 2 == 0)
        values = reader(readers.write(tmp_path, case.problem, presolved, "tight", format))
        check(case.problem, values, optimum(case))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_rows_of_a_large_model_give_the_same_optimum(tmp_path, monkeypatch, objective):
    monkeypatch.setattr(operators, "MOST_LINKS", 0)
    case, best = case_with_a_plan(objective, 0)
    path = readers.write(tmp_path, case.problem, presolve(case.problem, enabled=False), "tight", "lp")
    assert "by_t" not in path.read_text()
    check(case.problem, readers.highs(path), best)


@pytest.mark.parametrize(("reader", "format"), DECIDERS)
def test_smt2_is_sat_exactly_when_so_many_stations_suffice(tmp_path, reader, format):
    problem = lower(tdalbpc.loads("cycle 10\ntask a 5\ntask b 5\noperator u 90%\noperator v 60%"))
    one, two = (
        reader(readers.write(tmp_path, problem, nothing_known(problem, horizon), "tight", format))
        for horizon in (1, 2)
    )
    assert one is None
    check(problem, two, 2)


@pytest.mark.parametrize("start", [0, 20, 40])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_balance_becomes_a_warm_start_and_comes_back(tmp_path, objective, start):
    case, best = case_with_a_plan(objective, start)
    problem, presolved = case.problem, presolve(case.problem, enabled=False)
    balance = read_balance(problem, readers.highs(readers.write(tmp_path, problem, presolved, "tight", "lp")))
    for target in TARGETS:
        formulation = formulate(problem, presolved, target=target)
        assert_well_formed(formulation.model)
        values = formulation.encode(balance)
        assert (formulation.decode(values), values[problem.objective.name]) == (balance, best)


@pytest.mark.parametrize("features", [ALL, ["splits"]], ids=["everything", "splits"])
@pytest.mark.parametrize("target", TARGETS)
def test_the_size_is_estimated_to_within_a_factor_of_two(target, features):
    problem = lower(long_operator_line(2, 20, features))
    presolved, recipe = presolve(problem), FORMULATIONS["tight"]
    estimate = recipe.idioms[target].size(recipe.frame(problem, presolved))
    assert 0.5 < estimate / terms(formulate(problem, presolved, target=target).model) < 2


def staff(*paces):
    return "".join(f"operator w{number} {pace}\n" for number, pace in enumerate(paces, 1))


@pytest.mark.parametrize("target", TARGETS)
def test_operators_who_are_alike_add_no_variable(target):
    spec = "cycle 10\nstations 4\nparallel 2\ntask a 12\ntask b 7\ntask c 7\n"
    few, many = (lower(tdalbpc.loads(spec + staff(*["80%", "110%"] * each))) for each in (4, 200))
    few, many = (formulate(each, presolve(each, enabled=False), target=target).model for each in (few, many))
    assert [each.name for each in few.variables[1:]] == [each.name for each in many.variables[1:]]


CHAIN = "task a 1\ntask b 1 after a\ntask c 1 after b\n"
# Each spec with its optimum, in ticks if that is a cycle time.
TRAPS = {
    "the fast one works at one station": ("cycle 10\ntask a 9\ntask b 9\n" + staff("", "50%", "50%"), None),
    "each of those who are alike keeps the cycle": (
        "task a 4\ntask b 4\ntask c 4\n" + staff("50%", "50%", "10%"),
        160,
    ),
    "a crew is as slow as its slowest": ("cycle 10\nparallel 3\ntask a 18\n" + staff("", "80%", "80%"), 3),
    "all of a crew must be able": ("cycle 10\nparallel 2\ntask a 18\n" + staff("", "none"), None),
    "a task of no time needs a skill": (
        "cycle 10\ntask a 0\ntask b 5\n" + staff("none", "none") + "time a 0 by w1\ntime b 5 by w2",
        2,
    ),
    "an empty station needs an operator": ("cycle 10\ntask a 5\nplace a at 3\n" + staff("", "none"), None),
    "each piece is rounded up": ("cycle 1.67\ntask a 2\nsplit a into 1, 1\n" + staff("60%", "60%"), 2),
    "nobody skips a task in a chain": (
        f"cycle 10\n{CHAIN}{staff('', '')}skill w1 none for b\nskill w2 none for a, c",
        None,
    ),
    "but on a U they can": (
        f"cycle 10\nlayout u\n{CHAIN}{staff('', '')}skill w1 none for b\nskill w2 none for a, c",
        2,
    ),
    "nobody is present": ("cycle 10\ntask a 5\noperator w1\nabsent w1", None),
}


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize(("reader", "format"), ONE_FOR_EACH_TARGET)
def test_lines_that_a_careless_model_gets_wrong(tmp_path, reader, format, trap):
    text, expected = TRAPS[trap]
    problem = lower(tdalbpc.loads(text))
    presolved = replace(nothing_known(problem, 4), cycle=problem.cycle or 1000)
    check(problem, reader(readers.write(tmp_path, problem, presolved, "tight", format)), expected)


THREE = tdalbpc.loads("cycle 10\ntask a 9\ntask b 9 after a\ntask c 6 after b\n" + staff("", "", "70%", ""))


def listing(folder, names):
    (path := folder / "out").write_text("".join(f"{name} 1\n" for name in [spec_mark(lower(THREE)), *names]))
    return path


def crews(plan):
    return [station.operators for station in plan.plan]


IN_ORDER = ["x_t1_p0_s1", "x_t2_p0_s2", "x_t3_p0_s3"]


@pytest.mark.parametrize(("reader", "format"), ONE_FOR_EACH_TARGET)
def test_those_who_are_alike_keep_their_own_stations(tmp_path, reader, format):
    posts = ["post_op4_s1", "post_op2_s2", "post_op1_s3"]
    old = tdalbpc.decode(THREE, listing(tmp_path, IN_ORDER + posts), optimise=1)
    line = THREE.without(["w2"])  # w3 is too slow to stand in, so w1 must
    values, path = solved(tmp_path, line, reader, format, start_from=old, optimise=1)
    plan = tdalbpc.decode(line, path, start_from=old, optimise=1)
    assert (values["moves"], plan.moves, crews(plan)) == (1, 1, [("w4",), ("w1",), ("w3",)])
    assert crews(tdalbpc.decode(line, path, optimise=1)) == crews(plan)


@pytest.mark.parametrize(
    ("posts", "message"),
    [
        (["post_op1_s1", "post_op1_s2", "post_op5_s3"], "no operator of this spec"),
        (["post_op1_s1", "post_op3_s2", "post_op3_s3"], "at work already"),
        (["post_op3_s1", "post_op1_s2", "post_op1_s3"], "not a valid plan"),
        (["post_op1_s1", "post_op1_s2"], "not a valid plan"),
        ([], "not a valid plan"),
    ],
)
def test_a_solution_with_wrong_operators_is_refused(tmp_path, posts, message):
    with pytest.raises(InvalidPlanError, match=message):
        tdalbpc.decode(THREE, listing(tmp_path, IN_ORDER + posts))


@pytest.mark.parametrize("level", [0, 1, 2])
@pytest.mark.parametrize(("format", "flag"), [("mps", "--freemps"), ("lp", "--lp")])
def test_a_solution_without_names_says_who_works_where(tmp_path, format, flag, level):
    line = THREE.without(["w4"])
    (model := tmp_path / f"model.{format}").write_text(tdalbpc.compile(line, format, optimise=level))
    readers.run("glpsol", flag, model, "-w", tmp_path / "raw")
    assert crews(tdalbpc.decode(line, tmp_path / "raw")) == [("w1",), ("w2",), ("w3",)]


def test_the_comments_name_the_groups():
    text = tdalbpc.compile(THREE, "lp", optimise=1)
    assert 'op1 = "w1", "w2", "w4"\n' in text and 'op3 = "w3"\n' in text


def test_the_papers_formulation_refuses_operators():
    with pytest.raises(InputError, match="has no `operator`: use --formulation tight"):
        tdalbpc.compile(THREE, "lp", formulation="paper")


@pytest.mark.parametrize("objective", ["workers", "cycle"])
@pytest.mark.parametrize(("reader", "format"), ONE_FOR_EACH_TARGET)
def test_the_default_level_keeps_the_optimum(tmp_path, reader, format, objective):
    line = case_with_a_plan(objective, 0)[0].line
    values, path = solved(tmp_path, line, reader, format)
    assert values[objective] == optimum(Case(line, objective))
    assert tdalbpc.verify(line, tdalbpc.decode(line, path)) == []
