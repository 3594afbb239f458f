"""The search and presolve on lines with declared stations, and with moves that are counted by station."""

import time
from dataclasses import replace
from threading import Event

import pytest

from tdalbpc import loads, rebalance, retime, solve
from tdalbpc.lowering import lower
from tdalbpc.lowering.goals import moves_from
from tdalbpc.problem.job import Settings
from tdalbpc.problem.objectives import MOVES
from tdalbpc.runner import Runner
from tdalbpc.search import compiled
from tdalbpc.search.beam import PLAIN
from tests.generate import long_real_line
from tests.generate_stations import declared_case, moved_case, with_declared_stations
from tests.search.checking import check
from tests.users import mixed_line

pytestmark = pytest.mark.slow

OBJECTIVES = ["stations", "workers", "cycle", "penalty", "moves", "evenness"]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_search_proves_the_oracles_optimum_on_declared_stations(objective):
    for seed in range(40):
        check(declared_case(seed, objective), compiled.load_now(print) if seed > 5 else PLAIN, seed)


@pytest.mark.parametrize("objective", OBJECTIVES[:-1])
def test_and_where_moves_are_counted_by_station(objective):
    for seed in range(80 if objective == "moves" else 20):
        check(moved_case(seed, objective), compiled.load_now(print) if seed > 5 else PLAIN, seed)


def medium_line(seed, count):
    """Too large for the oracle, but long enough for several stations to close. With a plan that has slack."""
    features = [["splits"], ["limits", "u"], ["parallel", "models"], []][seed % 4]
    line = long_real_line(seed, count, features)
    line = with_declared_stations(line, seed) if seed % 3 == 1 else line
    return retime(line, cycle=40), solve(line, then="none", work_limit=0.05, explain=False)


def check_against(backend, seed, count):
    """The moves for each head count, which the compiled model must confirm."""
    line, today = medium_line(seed, count)
    choices = rebalance(line, today, threads=1).choices
    for choice in choices:
        problem = lower(line, moves_from(line, today, by_number=False))
        posed = replace(problem.held(choice.heads), objective=MOVES)
        ledger = (
            Runner(backend, Settings(strengthen=False), Event()).minimise(posed, time.monotonic() + 60).ledger
        )
        assert (choice.proved, choice.moves) == (ledger.settled, ledger.value), seed
    return [choice.moves for choice in choices]


@pytest.mark.parametrize("seed", range(3))
def test_the_bounds_on_moves_agree_with_a_solver(seed):
    assert len(check_against("highs", seed, 9)) > 1


@pytest.mark.parametrize("seed", [109, 121, 142])
def test_a_line_whose_equipment_leaves_few_plans_still_gets_one(seed):
    compiled.load_now(print)
    assert solve(mixed_line(seed, may_have_operators=False), then="none", work_limit=0.8, explain=False).plan


def test_a_crew_is_cut_into_a_declared_station_but_not_into_a_new_one():
    spec = "cycle 10\nparallel 2\ntask a 10\ntask b 10\nstation A\n"
    assert [(s.id, s.workers) for s in solve(loads(spec)).plan] == [("A", 2)]
    assert [(s.id, s.workers) for s in solve(loads(spec + "station B")).plan] == [("A", 1), ("B", 1)]
