"""The search and presolve against the brute-force oracle, for every objective and rule."""

import pytest

from tdalbpc.search import compiled
from tdalbpc.search.beam import PLAIN
from tdalbpc.search.kernel import table
from tdalbpc.search.tuning import Tuning
from tests.generate import finely_timed, random_case
from tests.search.checking import check

pytestmark = pytest.mark.parametrize("rules", [False, True])
OBJECTIVES = ["stations", "cycle", "penalty", "moves", "evenness"]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.slow
def test_the_search_proves_the_oracles_optimum(objective, rules):
    for seed in range(80):
        check(random_case(seed, objective, rules), compiled.load_now(print), seed)


@pytest.mark.parametrize("objective", OBJECTIVES[:-1])
@pytest.mark.slow
def test_near_misses_at_a_fine_time_scale(objective, rules):
    for seed in range(100, 130):
        check(finely_timed(random_case(seed, objective, rules), seed), compiled.load_now(print), seed)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_plain_python_agrees_even_with_the_coarsest_tables(objective, rules, monkeypatch):
    monkeypatch.setattr(Tuning, "table_cells", 16)
    monkeypatch.setattr(table, "SCALE", 3)
    for seed in range(200, 220):
        check(random_case(seed, objective, rules), PLAIN, seed)
