"""Declared stations, and moves that go by station, in every format."""

from dataclasses import replace
from functools import cache
from itertools import count

import pytest

import tdalbpc
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.formulations import FORMULATIONS, formulate
from tdalbpc.formulations.names import read_balance, spec_mark
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.objectives import NEW_STATIONS, SPREAD
from tests.cases import Case
from tests.generate import long_real_line, stations_in_order
from tests.generate_stations import declared_case, moved_case, with_declared_stations
from tests.model import readers
from tests.model.test_formulations import assert_well_formed, terms
from tests.model.test_further import solved
from tests.model.test_real_lines import OBJECTIVES, ONE_FOR_EACH_TARGET, TARGETS
from tests.model.test_solvers import DECIDERS, OPTIMISERS, check, nothing_known
from tests.oracle import optimum


@cache
def binding_case(objective, start, by_station):
    """The first case from this seed on that has a plan, and whose sites change the optimum. With that."""
    for seed in count(max(start, 150) if objective == "penalty" else start):  # such a penalty is rare
        case = (moved_case if by_station else declared_case)(seed, objective)
        if not case.line.declared or (best := optimum(case)) is None:
            continue
        bare = replace(case.line, declared=(), new_stations=None, places=())
        if optimum(replace(case, line=bare, old_ids=())) != best:
            return case, best


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("reader", "format"), OPTIMISERS)
def test_the_optimum_is_the_oracles(tmp_path, reader, format, objective):
    for by_station in (False, True):
        case, best = binding_case(objective, 50 * (OPTIMISERS.index((reader, format)) % 3), by_station)
        presolved = presolve(case.problem, enabled=by_station)
        check(case.problem, reader(readers.write(tmp_path, case.problem, presolved, "tight", format)), best)


@pytest.mark.parametrize(("reader", "format"), DECIDERS)
def test_smt2_is_sat_exactly_when_so_many_stations_suffice(tmp_path, reader, format):
    case, best = binding_case("stations", 0, False)
    for horizon in (best - 1, best, best + 2):
        presolved = nothing_known(case.problem, horizon)
        values = reader(readers.write(tmp_path, case.problem, presolved, "tight", format))
        assert (values is None) == (horizon < best)
        assert not values or balance_violations(case.problem, read_balance(case.problem, values)) == []


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_balance_becomes_a_warm_start_and_comes_back(tmp_path, objective):
    for by_station in (False, True):
        case, best = binding_case(objective, 0, by_station)
        problem, presolved = case.problem, presolve(case.problem, enabled=False)
        balance = read_balance(
            problem, readers.minizinc(readers.write(tmp_path, problem, presolved, "tight", "mzn"))
        )
        for target in TARGETS:
            formulation = formulate(problem, presolved, target=target)
            assert_well_formed(formulation.model)
            start = formulation.encode(balance)
            assert (formulation.decode(start), start[objective]) == (balance, best)


@pytest.mark.parametrize("formulation", ["tight", "paper"])
def test_old_stations_are_continued_on_a_line_that_declares_none(tmp_path, formulation):
    cases = (moved_case(seed, "moves", ["splits", "rules"]) for seed in range(12))
    for case in [case for case in cases if not case.line.declared][:4]:
        presolved = presolve(case.problem, enabled=False)
        values = readers.highs(readers.write(tmp_path, case.problem, presolved, formulation, "lp"))
        check(case.problem, values, optimum(case))


@pytest.mark.parametrize("counts_moves", [False, True])
@pytest.mark.parametrize("target", TARGETS)
def test_the_size_is_estimated_to_within_a_factor_of_two(target, counts_moves):
    plain = long_real_line(2, 30, ["splits"])
    line = replace(with_declared_stations(plain, 1), stations=20, new_stations=8)
    at = stations_in_order(plain)
    home = {task: frozenset({station}) for task, station in enumerate(at)}
    problem = Case(line, "moves", home, old_ids=(None,) * at[-1]).problem if counts_moves else lower(line)
    presolved, recipe = presolve(problem, enabled=False), FORMULATIONS["tight"]
    estimate = recipe.idioms[target].size(recipe.frame(problem, presolved))
    assert 0.5 < estimate / terms(formulate(problem, presolved, target=target).model) < 2


X_Y = "station A with m x\nstation B with m y\n"
CHAIN = "task a 6 with m x\ntask b 6 after a\ntask c 6 after b with m y\n"
BACKWARDS = "task a 1 with m y\ntask b 1 after a with m x\n"
# Each spec with its optimum. All have a cycle time of 10, unless they ask for the shortest.
TRAPS = {
    "declared stations keep their order": (X_Y + BACKWARDS, None),
    "a U comes back past them": (X_Y + BACKWARDS + "layout u", 2),
    "a load need not be maximal": (X_Y + "task a 1 with m x\ntask b 1 with m y", 2),
    "each is one station": (X_Y + "task a 6 with m x\ntask b 6 with m x", None),
    "each piece needs the machine": (X_Y + "task a 12 with m x\nsplit a into 6, 6", None),
    "a new station opens between two": (X_Y + CHAIN + "new stations 1", 3),
    "a spare one elsewhere is no help": (X_Y + "station C\n" + CHAIN + "new stations 0", None),
    "within skips one that is left out": (
        "station A with m x\nstation B\nstation C with m x\nnew stations 0\n"
        "task a 16 with m x\nsplit a into 8, 8 within 1",
        2,
    ),
    "a task of no time opens a new station": (
        f"stations 2\n{X_Y}new stations 0\ntask z 0\ntask a 5 after z with m x\napart z, a",
        None,
    ),
    "stations beyond the line's end are not new": (
        f"stations 3\nstation C\n{X_Y}new stations 0\ntask a 4 with m x\ntask b 5 after a\ntask c 3 after b",
        8,
    ),
}


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize(("reader", "format"), ONE_FOR_EACH_TARGET)
def test_lines_that_a_careless_model_gets_wrong(tmp_path, reader, format, trap):
    text, expected = TRAPS[trap]
    problem = lower(tdalbpc.loads(text if text.startswith("stations") else f"cycle 10\n{text}"))
    presolved = nothing_known(problem, 4)
    check(problem, reader(readers.write(tmp_path, problem, presolved, "tight", format)), expected)


def ids(plan):
    return [station.id for station in plan.plan]


@pytest.mark.parametrize(("reader", "format"), ONE_FOR_EACH_TARGET)
def test_opening_a_station_moves_nobody_behind_it(tmp_path, reader, format):
    spec = "cycle 10\nstation A\nstation B\ntask a {}\ntask b 5 after a\ntask c 5 after b\ntask d 5 after c"
    old, line = tdalbpc.solve(tdalbpc.loads(spec.format(5))), tdalbpc.loads(spec.format(7))
    values, path = solved(tmp_path, line, reader, format, start_from=old)
    plan = tdalbpc.decode(line, path, start_from=old)
    assert (values["moves"], plan.moves, plan.stations) == (1, 1, 3)
    assert (ids(plan)[-1], [entry.id for entry in plan.plan[-1].tasks]) == ("B", ["c", "d"])
    assert ids(tdalbpc.decode(line, path)) == ids(plan)


def test_an_old_plan_may_have_its_ids_in_another_order(tmp_path):
    old, line = (
        tdalbpc.loads(f"cycle 10\ntask a 6\ntask b 6\nstation {x}\nstation {y}") for x, y in ("AB", "BA")
    )
    assert solved(tmp_path, line, start_from=tdalbpc.solve(old))[0]["moves"] == 0


THREE = tdalbpc.loads("cycle 10\nstation A\nstation B with m y\nstation C\ntask a 6\ntask b 6 with m y")


def listing(folder, names):
    (path := folder / "out").write_text("".join(f"{name} 1\n" for name in [spec_mark(lower(THREE)), *names]))
    return path


def test_empty_stations_are_closed_up_and_the_others_keep_their_sites():
    names = [spec_mark(lower(THREE)), "site_d1_s1", "site_d2_s2", "x_t2_p0_s2", "site_d3_s5", "x_t1_p0_s5"]
    balance = read_balance(lower(THREE), dict.fromkeys(names, 1))
    assert [(each.steps[0].item, each.kind.site.declared) for each in balance.stations] == [(1, 2), (0, 3)]


@pytest.mark.parametrize("has_old_plan", [False, True])
def test_decode_prefers_a_declared_station_to_a_new_one(tmp_path, has_old_plan):
    old = tdalbpc.solve(tdalbpc.loads("cycle 10\ntask a 6\ntask b 6 after a")) if has_old_plan else None
    path = listing(tmp_path, ["stations", "x_t1_p0_s1", "x_t2_p0_s2", "site_d2_s2"])
    assert ids(tdalbpc.decode(THREE, path, start_from=old)) == ["A", "B"]


@pytest.mark.parametrize("has_old_plan", [False, True])
@pytest.mark.parametrize(
    ("sites", "message"),
    [
        (["site_d4_s1"], "no declared station"),
        (["site_d1_s2", "site_d2_s2"], "another one too"),
        (["site_d3_s1", "site_d2_s2"], "not a valid plan"),
        ([], "not a valid plan"),
    ],
)
def test_a_solution_with_wrong_sites_is_refused(tmp_path, sites, message, has_old_plan):
    right = listing(tmp_path, ["x_t2_p0_s1", "site_d2_s1", "x_t1_p0_s2", "site_d3_s2"])
    old = tdalbpc.decode(THREE, right) if has_old_plan else None
    with pytest.raises(InvalidPlanError, match=message):
        tdalbpc.decode(THREE, listing(tmp_path, ["x_t1_p0_s1", "x_t2_p0_s2", *sites]), start_from=old)


@pytest.mark.parametrize("objective", [NEW_STATIONS, SPREAD], ids=str)
def test_an_objective_of_the_search_alone_is_refused(objective):
    with pytest.raises(InputError, match=f"no compiled model has the objective {objective}"):
        formulate(replace(lower(THREE), objective=objective), presolve(lower(THREE), enabled=False))
