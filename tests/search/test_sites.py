"""The search and presolve on lines with declared stations, and with moves that are counted by station."""

import pytest

from tdalbpc.search import compiled
from tdalbpc.search.beam import PLAIN
from tests.generate_stations import declared_case, moved_case
from tests.search.checking import check

OBJECTIVES = ["stations", "workers", "cycle", "penalty", "moves", "evenness"]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_search_proves_the_oracles_optimum_on_declared_stations(objective):
    for seed in range(40):
        check(declared_case(seed, objective), compiled.load_now(print) if seed > 5 else PLAIN, seed)


@pytest.mark.parametrize("objective", OBJECTIVES[:-1])
def test_and_where_moves_are_counted_by_station(objective):
    for seed in range(80 if objective == "moves" else 20):
        check(moved_case(seed, objective), compiled.load_now(print) if seed > 5 else PLAIN, seed)
