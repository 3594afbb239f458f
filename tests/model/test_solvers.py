"""The emitted files, read by real solvers, reach the optimum of the brute-force oracle."""

from dataclasses import replace
from functools import cache

import pytest

from tdalbpc.formulations.names import read_balance
from tdalbpc.line import Line, Piece, Place, Split, Task
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem import Presolved
from tdalbpc.problem.check import balance_violations
from tests.cases import Case
from tests.generate import random_case
from tests.model import readers
from tests.oracle import optimum

OPTIMISERS = [
    (readers.highs, "mps"),
    (readers.highs, "lp"),
    (readers.cbc, "mps"),
    (readers.cbc, "lp"),
    (readers.glpsol, "mps"),
    (readers.glpsol, "lp"),
    (readers.minizinc, "mzn"),
    (readers.z3, "omt"),
]
DECIDERS = [(readers.z3, "smt2"), (readers.cvc5, "smt2")]
OBJECTIVES = ["stations", "cycle", "penalty", "moves"]
both = pytest.mark.parametrize("formulation", ["tight", "paper"])
best = cache(lambda seed, objective, rules: optimum(random_case(seed, objective, rules)))


def nothing_known(problem, horizon=None):
    """No help from presolve, not even that the line is infeasible: the model must find out."""
    count, pieces = (
        len(problem.items),
        sum(max(len(way.pieces) for way in item.forms) for item in problem.items),
    )
    horizon = horizon or problem.stations or pieces
    return Presolved(horizon, problem.cycle or problem.work + 1, (1,) * count, (horizon,) * count, 0)


def check(problem, values, expected):
    if expected is None:
        assert values is None
        return
    balance = read_balance(problem, values)
    assert balance_violations(problem, balance) == []
    assert problem.value(balance) == values.get(problem.objective.name, 0) == expected


@both
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("reader", "format"), OPTIMISERS)
@pytest.mark.slow
def test_the_optimum_is_the_oracles(tmp_path, reader, format, objective, formulation):
    start = 4 * OPTIMISERS.index((reader, format))
    for seed in range(start, start + 4):
        rules = seed % 2 == 1
        problem = random_case(seed, objective, rules).problem
        presolved = presolve(problem) if seed % 4 < 2 else nothing_known(problem)
        values = reader(readers.write(tmp_path, problem, presolved, formulation, format))
        check(problem, values, best(seed, objective, rules))


@both
@pytest.mark.parametrize(("reader", "format"), DECIDERS)
def test_smt2_is_sat_exactly_when_the_horizon_suffices(tmp_path, reader, format, formulation):
    for seed in range(8):
        problem, least = (
            random_case(seed, "stations", seed % 2 == 1).problem,
            best(seed, "stations", seed % 2 == 1),
        )
        for horizon in [4] if least is None else range(max(1, least - 1), least + 2):
            presolved = presolve(problem, max_stations=horizon, enabled=seed < 4)
            values = reader(readers.write(tmp_path, problem, presolved, formulation, format))
            assert (values is not None) == (least is not None and horizon >= least)
            if values:
                balance = read_balance(problem, values)
                assert balance_violations(problem, balance) == []
                assert len(balance.stations) <= horizon


@both
@pytest.mark.parametrize(("reader", "format"), OPTIMISERS + DECIDERS)
def test_an_empty_window_gives_a_valid_file_with_no_solution(tmp_path, reader, format, formulation):
    problem = lower(Line((Task("a", 6), Task("b", 6)), ((0, 1),), 10))
    assert reader(readers.write(tmp_path, problem, nothing_known(problem, 1), formulation, format)) is None


@pytest.mark.parametrize(("reader", "format"), OPTIMISERS + DECIDERS)
def test_no_text_breaks_out_of_a_comment(tmp_path, reader, format):
    ids = [
        "a\nENDATA\nEnd\n(assert false)\nconstraint false;",
        "*/ \\* ; | \r\x00\x1a\u2028 {{ 1 }}",
        "ö工" * 900,
    ]
    tasks = tuple(Task(id, 6, f"Minimize {id}\\") for id in ids)
    problem = lower(Line(tasks, cycle=10, name="\nsolve satisfy;\ud800", unit="s"))
    path = readers.write(tmp_path, problem, nothing_known(problem), "tight", format)
    check(problem, reader(path), 3)
    assert max(map(len, path.read_bytes().splitlines())) < 510


def into(*times, penalty=0, pool=False):
    return Split(tuple(Piece(time, penalty) for time in times), pool)


FILLERS = (Task("f", 7), Task("g", 7))
TRAPS = {
    "a piece is used once": Case(
        Line((Task("a", 6, splits=(into(4, 3, 2, pool=True),)), *FILLERS), cycle=10)
    ),
    "ways do not mix": Case(
        Line(
            (Task("a", 9, splits=(into(3, 6), into(3, 1, 5), into(3, 2, 4))), Task("e", 7), *FILLERS),
            cycle=10,
        )
    ),
    "more stations than tasks": Case(Line((Task("a", 9, splits=(into(3, 3, 3, penalty=1),)),), cycle=4)),
    "a pin leaves stations empty": Case(
        Line((Task("a", 0), Task("b", 1)), cycle=5, places=(Place(0, 3, 3),))
    ),
    "together is undivided": Case(
        Line((Task("a", 6, splits=(into(3, 3),)), Task("b", 0), *FILLERS), cycle=10, together=((0, 1),))
    ),
    "calm costs a station": Case(
        Line((Task("a", 1), Task("b", 1), Task("c", 1)), cycle=5),
        home={task: frozenset({task + 1}) for task in range(3)},
        max_moves=1,
    ),
}


@both
@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize(("reader", "format"), [OPTIMISERS[0], *OPTIMISERS[-2:]])
def test_lines_that_a_careless_model_gets_wrong(tmp_path, reader, format, trap, formulation):
    problem = TRAPS[trap].problem
    values = reader(readers.write(tmp_path, problem, nothing_known(problem, 4), formulation, format))
    check(problem, values, optimum(TRAPS[trap]))


@both
def test_the_cap_on_stations_holds_under_a_longer_horizon(tmp_path, formulation):
    problem = lower(replace(Line(FILLERS, cycle=10), stations=1))
    assert (
        readers.highs(readers.write(tmp_path, problem, nothing_known(problem, 3), formulation, "mps")) is None
    )
