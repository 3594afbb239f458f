"""Models as values: their shape, their size, and the way between solutions and balances."""

import pickle
import re
from dataclasses import replace

import pytest

from tdalbpc.emit import emit
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.formulations import FORMULATIONS, formulate
from tdalbpc.formulations.names import read_balance, spec_mark
from tdalbpc.formulations.windows import paper_frame, tight_frame
from tdalbpc.line import Line, Piece, Split, Task
from tdalbpc.lowering import lower
from tdalbpc.problem import Placement
from tdalbpc.problem.fitting import balance_of
from tdalbpc.problem.objectives import EVENNESS
from tests.generate import random_case
from tests.model import readers
from tests.model.test_golden import AXLE
from tests.model.test_solvers import OBJECTIVES, nothing_known

every_model = pytest.mark.parametrize(
    ("name", "target"), [(name, target) for name in FORMULATIONS for target in ("mip", "cp", "smt")]
)
HALVES = (Split((Piece(4, 1), Piece(4, 1))),)


def fingerprint(line):
    return spec_mark(lower(line))


def assert_well_formed(model):
    for names in ([v.name for v in model.variables], [row.name for row in model.rows]):
        assert len(set(names)) == len(names)
        assert all(re.fullmatch(r"(?!e|inf|nan)[a-z]\w{0,99}", name) for name in names)
    for row in model.rows:
        assert len(set(row.variables)) == len(row.coefficients) > 0
        assert all(row.coefficients)


def terms(model):
    rows = [*model.rows, *(row for choice in model.choices for row in choice.rows)]
    return sum(len(row.variables) for row in rows)


@every_model
def test_models_are_well_formed_and_can_be_pickled(name, target):
    for seed in range(40):
        problem = random_case(seed, OBJECTIVES[seed % 4], rules=seed % 3 == 0).problem
        model = formulate(problem, nothing_known(problem), name, target).model
        assert pickle.loads(pickle.dumps(model)) == model
        assert_well_formed(model)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_balance_becomes_a_warm_start_and_comes_back(tmp_path, objective):
    solved = 0
    for seed in range(12):
        problem = random_case(seed, objective, rules=seed % 2 == 1).problem
        presolved = nothing_known(problem)
        if values := readers.minizinc(readers.write(tmp_path, problem, presolved, "tight", "mzn")):
            solved += 1
            balance = read_balance(problem, values)
            for name, target in [("paper", "mip"), ("tight", "mip"), ("tight", "smt"), ("tight", "cp")]:
                formulation = formulate(problem, presolved, name, target)
                start = formulation.encode(balance)
                assert list(start) == [variable.name for variable in formulation.model.variables]
                assert (formulation.decode(start), start[objective]) == (balance, problem.value(balance))
    assert solved >= 4


@every_model
def test_a_balance_beyond_the_horizon_is_no_warm_start(name, target):
    problem = lower(Line((Task("a", 1), Task("b", 1)), cycle=5))
    formulation = formulate(problem, nothing_known(problem, 2), name, target)
    assert formulation.encode(balance_of(problem, (Placement(0, 1, 1), Placement(1, 3, 1)))) is None


def test_a_solution_is_read_from_names_alone():
    values = {
        fingerprint(AXLE): 1,
        "x_t1_p0_s1": True,
        "x_t2_p2_s2": 1,
        "x_t2_p2_s3": 1,
        "x_t3_p0_s1": 0,
        "y": 7,
    }
    expected = (Placement(0, 1, 6), Placement(1, 2, 4, 1), Placement(1, 3, 4, 1))
    assert read_balance(lower(AXLE), values).placements == expected
    values = {fingerprint(AXLE): 1, "unused": 9, "at_t1_p0": 1, "at_t2_p0": 9, "at_t2_p2": 2, "at_t2_p3": 3}
    assert read_balance(lower(AXLE), values).placements == expected


@pytest.mark.parametrize(
    "other",
    [
        replace(AXLE, cycle=11),
        replace(AXLE, precedences=()),
        replace(AXLE, apart=()),
        replace(AXLE, tasks=AXLE.tasks[::-1]),
        AXLE.undivided(),
    ],
)
def test_the_solution_of_another_spec_is_refused(other):
    with pytest.raises(InputError, match="belongs to another spec"):
        read_balance(lower(AXLE), {fingerprint(other): 1})


def test_a_new_title_or_order_of_arcs_is_the_same_spec():
    assert fingerprint(replace(AXLE, name="Axle", precedences=AXLE.precedences[::-1])) == fingerprint(AXLE)


@pytest.mark.parametrize("values", [{"x_t9_p0_s1": 1}, {"x_t1_p1_s1": 1}, {"x_t1_p0_s1": 2}])
def test_a_solution_that_names_no_piece_is_refused(values):
    with pytest.raises(InvalidPlanError, match=next(iter(values))):
        read_balance(lower(AXLE), {fingerprint(AXLE): 1} | values)


def test_a_solution_of_some_other_model_is_refused():
    with pytest.raises(InputError, match="no spec_"):
        read_balance(lower(AXLE), {"x_t1_p0_s1": 1})


def test_the_tight_windows_count_penalties_that_the_papers_leave_out():
    long = Task("a", 8, splits=HALVES)
    problem = lower(Line((long, Task("b", 2)), ((0, 1),), cycle=5))
    assert paper_frame(problem, nothing_known(problem, 4)).items[1].window == range(2, 5)
    assert tight_frame(problem, nothing_known(problem, 4)).items[1].window == range(3, 5)


@every_model
def test_the_size_is_estimated_to_within_a_factor_of_two(name, target):
    tasks = tuple(Task(str(n), 8, splits=HALVES) if n % 2 else Task(str(n), 3) for n in range(40))
    problem = lower(Line(tasks, tuple((n // 2, n) for n in range(1, 40)), cycle=12))
    presolved, recipe = nothing_known(problem, 25), FORMULATIONS[name]
    estimate = recipe.idioms[target].size(recipe.frame(problem, presolved))
    assert 0.5 < estimate / terms(formulate(problem, presolved, name, target).model) < 2


@every_model
def test_a_model_over_the_size_limit_is_refused_before_it_is_built(name, target):
    problem = lower(Line(tuple(Task(str(n), 6) for n in range(5000)), cycle=10))
    with pytest.raises(InputError, match=r"model size limit of [\d,]+: .*--backend search"):
        formulate(problem, nothing_known(problem), name, target)


def test_a_long_u_is_refused_before_its_positions_are_listed():
    problem = lower(Line(tuple(Task(str(n), 6) for n in range(20_000)), cycle=10, layout="u"))
    with pytest.raises(InputError, match="model size limit"):
        formulate(problem, nothing_known(problem))


def test_what_no_model_can_say_is_refused():
    problem = lower(replace(AXLE, stations=4))
    presolved = nothing_known(problem)
    with pytest.raises(InputError, match="tight or paper"):
        formulate(problem, presolved, "loose")
    with pytest.raises(InputError, match="evenness"):
        formulate(replace(problem, objective=EVENNESS), presolved)
    with pytest.raises(InputError, match="mps, lp, mzn, smt2, omt"):
        emit(formulate(problem, presolved).model, "gams")
    with pytest.raises(ValueError, match="target cp"):
        emit(formulate(problem, presolved, target="cp").model, "mps")
