"""The search and presolve against the oracle, on lines that mix the whole language."""

from dataclasses import replace

import pytest

from tdalbpc import dumps, loads
from tdalbpc.search import compiled
from tdalbpc.search.beam import PLAIN
from tdalbpc.search.kernel import table
from tdalbpc.search.tuning import Tuning
from tests.cases import Case
from tests.generate import ALL, finely_timed, long_real_line, real_case
from tests.oracle import optimum
from tests.search.checking import check

OBJECTIVES = ["stations", "workers", "cycle", "penalty", "moves", "evenness"]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_search_proves_the_oracles_optimum(objective):
    for seed in range(60):
        check(real_case(seed, objective), compiled.load_now(print), seed)


@pytest.mark.parametrize("objective", ["workers", "cycle", "moves", "evenness"])
def test_a_penalty_that_is_held(objective):
    for seed in range(300, 315):
        case = real_case(seed, objective, ("defer", "within", "models", "parallel", "u"))
        check(replace(case, max_penalty=seed % 3), compiled.load_now(print), seed)


@pytest.mark.parametrize("objective", OBJECTIVES[:-1])
def test_near_misses_at_a_fine_time_scale(objective):
    for seed in range(100, 120):
        check(finely_timed(real_case(seed, objective), seed), compiled.load_now(print), seed)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_plain_python_agrees_even_with_the_coarsest_tables(objective, monkeypatch):
    monkeypatch.setattr(Tuning, "table_cells", 16)
    monkeypatch.setattr(table, "SCALE", 3)
    for seed in range(200, 215):
        check(real_case(seed, objective), PLAIN, seed)


def test_the_random_lines_are_valid_specs():
    lines = [real_case(seed, OBJECTIVES[seed % 6]).line for seed in range(90)]
    for line in [*lines, *(long_real_line(0, 15, [feature]) for feature in ALL), long_real_line(0, 60)]:
        assert dumps(loads(dumps(line))) == dumps(line)


CHAIN = "cycle 10\ntask a 6\ntask b 10 after a\ntask c 4 after b\n"
BOLTS = "cycle 10\ntask a 8\ntask b 8 after a\ntask c 4 after b\nsplit a into "
AROUND = "cycle 10\ntask a 10\ntask b 5\ntask c 10 after b\ntask d 5 after c\nsplit a into 5, 5"
MODELS = "cycle 10\nmodel x 3\nmodel y 1\ntask a 4\ntask b 4\ntime b 8 for y\n"
THREE = "cycle 10\ntask a 1 with k 2\ntask b 1 with k 2\ntask c 1 with k 3\n"


@pytest.mark.parametrize(
    ("spec", "workers"),
    [
        (CHAIN, 3),
        (CHAIN + "layout u", 2),
        (CHAIN + "parallel 2", 2),
        (CHAIN + "parallel 2 for c\napart b, c", 3),
        (CHAIN + "parallel 2\nplace a at 3", 4),
        (BOLTS + "2, 6 in order", 3),
        (BOLTS + "2, 6 defer", 2),
        (BOLTS + "6, 2 defer", 3),
        (BOLTS + "2, 6 defer until b", 3),
        (AROUND, 3),
        (AROUND + " within 1", 4),
        (MODELS, 2),
        (MODELS + "peak 120%", 1),
        (MODELS + "peak 119%", 2),
        (THREE + "limit k 3", 3),
        (THREE + "limit k 1 kind", 2),
        (THREE + "limit k 2", None),
    ],
)
def test_the_oracle_on_lines_whose_answer_is_plain(spec, workers):
    assert optimum(Case(loads(spec), "workers")) == workers
