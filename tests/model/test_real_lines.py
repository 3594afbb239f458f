"""Models, limits, workers, clauses and the U in every format, against the brute-force oracle."""

from dataclasses import replace
from functools import cache

import pytest

import tdalbpc
from tdalbpc.errors import InputError
from tdalbpc.formulations import FORMULATIONS, formulate
from tdalbpc.formulations.names import read_balance
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import balance_of
from tests.cases import Case
from tests.generate import ALL, long_real_line, real_case
from tests.model import readers
from tests.model.test_formulations import assert_well_formed, terms
from tests.model.test_solvers import DECIDERS, OPTIMISERS, check
from tests.oracle import optimum

OBJECTIVES = ["stations", "workers", "cycle", "penalty", "moves"]
ONE_FOR_EACH_TARGET = [OPTIMISERS[0], *OPTIMISERS[-2:]]
TARGETS = ["mip", "cp", "smt"]
best = cache(lambda seed, objective: optimum(real_case(seed, objective)))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("reader", "format"), OPTIMISERS)
def test_the_optimum_is_the_oracles(tmp_path, reader, format, objective):
    start = 3 * OPTIMISERS.index((reader, format))
    for seed in range(start, start + 3):
        problem = real_case(seed, objective).problem
        presolved = presolve(problem, enabled=seed % 2 == 0)
        check(
            problem,
            reader(readers.write(tmp_path, problem, presolved, "tight", format)),
            best(seed, objective),
        )


@pytest.mark.parametrize(("reader", "format"), DECIDERS)
def test_smt2_is_sat_exactly_when_so_many_stations_suffice(tmp_path, reader, format):
    verdicts = set()
    for seed in range(8):
        case, horizon = real_case(seed, "workers"), 1 + seed % 3
        capped = replace(case.line, stations=min(horizon, case.line.stations or horizon))
        presolved = presolve(case.problem, max_stations=horizon)
        values = reader(readers.write(tmp_path, case.problem, presolved, "tight", format))
        assert (values is None) == (optimum(replace(case, line=capped)) is None)
        verdicts.add(values is None)
        if values:
            balance = read_balance(case.problem, values)
            assert balance_violations(case.problem, balance) == [] and len(balance.stations) <= horizon
    assert verdicts == {True, False}


def test_by_default_a_model_allows_the_workers_of_presolves_plan_and_no_more():
    problem = lower(long_real_line(1, 12))
    presolved = presolve(problem)
    model = formulate(problem, presolved, target="smt").model
    assert model.variables[model.objective].upper == problem.value(presolved.balance)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_models_are_well_formed_and_take_a_plan_as_their_warm_start(objective):
    started = dict.fromkeys(TARGETS, 0)
    for seed in range(30):
        problem = real_case(seed, objective).problem
        presolved = presolve(problem)
        for target in TARGETS:
            formulation = formulate(problem, presolved, target=target)
            assert_well_formed(formulation.model)
            if presolved.balance and (start := formulation.encode(presolved.balance)):
                started[target] += 1
                assert formulation.decode(start) == balance_of(problem, presolved.balance.placements)
                assert start[objective] == problem.value(presolved.balance)
            else:
                assert not presolved.balance or target == "cp"  # its loads have to be maximal
    assert min(started.values()) >= 5


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("features", [ALL, *([name] for name in ALL)], ids=" ".join)
def test_the_size_is_estimated_to_within_a_factor_of_three(target, features):
    problem, recipe = lower(long_real_line(2, 30, features)), FORMULATIONS["tight"]
    presolved = presolve(problem)
    estimate = recipe.idioms[target].size(recipe.frame(problem, presolved))
    assert 1 / 3 < estimate / terms(formulate(problem, presolved, target=target).model) < 3


@pytest.mark.parametrize("feature", sorted(set(ALL) - {"splits", "rules"}))
def test_the_papers_formulation_ignores_no_statement(feature):
    problem = lower(long_real_line(3, 20, [feature]))
    with pytest.raises(InputError, match="the paper's formulation has no `"):
        formulate(problem, presolve(problem), "paper")


# Each spec with its optimum. All have a cycle time of 10, unless they ask for the shortest.
TRAPS = {
    "an empty station counts one worker": ("task a 15\ntask b 1\nparallel 2\nplace a at 3", 4),
    "a task of no time opens a station of a U": ("layout u\ntask a 0\ntask b 1\nplace a at 3", 3),
    "a task of no time opens a station with workers": ("task a 0\ntask b 1\nparallel 2\nplace a at 3", 3),
    "a task borrows its neighbour's workers": ("task a 15\ntask b 1\nparallel 2 for b", 2),
    "only that neighbour lends them": ("task a 15\ntask b 1\nparallel 2 for b\napart a, b", None),
    "two workers take three long tasks": ("task a 6\ntask b 6\ntask c 6\nparallel 2", 2),
    "two workers take five thirds": ("".join(f"task t{n} 4\n" for n in range(5)) + "parallel 2", 2),
    "tied tasks stand on both legs": (
        "layout u\ntask a 4\ntask b 9 after a\ntask c 4 after b\ntogether a, c",
        2,
    ),
    "a peak is rounded for the whole crew": (
        "model x 1\nmodel y 9\npeak 115%\nparallel 2\ntask a 1\ntime a 23 for x",
        2,
    ),
    "deferring saves a station": (
        "task a 8\ntask b 8 after a\ntask c 4 after b\nsplit a into 2, 6 defer",
        2,
    ),
    "until takes it back": (
        "task a 8\ntask b 8 after a\ntask c 4 after b\nsplit a into 2, 6 defer until b",
        3,
    ),
    "the same pieces with other clauses": (
        "task a 8\ntask b 8 after a\ntask c 4 after b\nsplit a into 2, 6 defer until b\n"
        "split a into 2, 6 defer until c\nsplit a into 6, 2 in order",
        2,
    ),
    "equal pieces in order enclose the third": (
        "task a 11\nsplit a into 5, 1, 5 in order\ntask b 9\nplace b at 1",
        4,
    ),
    "within keeps a piece from a gap": (
        "task a 4\nsplit a into 2, 2 within 1\ntask b 8\ntask c 10\ntask d 8\nplace c at 2",
        4,
    ),
    "the cycle time counts each worker": ("workers 5\nparallel 3\ntask a 21\ntask b 13 after a", 7),
}


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize(("reader", "format"), ONE_FOR_EACH_TARGET)
def test_lines_that_a_careless_model_gets_wrong(tmp_path, reader, format, trap):
    text, expected = TRAPS[trap]
    problem = lower(tdalbpc.loads(text if text.startswith("workers") else f"cycle 10\n{text}"))
    presolved = presolve(problem, enabled=False, max_stations=4)
    check(problem, reader(readers.write(tmp_path, problem, presolved, "tight", format)), expected)


def test_a_solution_with_spare_workers_decodes_to_a_plan_without_them(tmp_path):
    line = tdalbpc.loads("cycle 10\nparallel 3\ntask a 15\ntask b 4")
    problem = Case(line, "workers").problem
    values = formulate(problem, presolve(problem)).encode(presolve(problem).balance)
    values |= {"workers": 3, "crew_s1_w3": 1}
    (path := tmp_path / "out").write_text("".join(f"{name} {value}\n" for name, value in values.items()))
    plan = tdalbpc.decode(line, path)
    assert (plan.status, plan.workers) == ("optimal", 2)
