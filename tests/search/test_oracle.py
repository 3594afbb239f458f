"""The search and presolve against the brute-force oracle, for every objective and rule."""

import time

import pytest

from tdalbpc.presolve import presolve
from tdalbpc.problem.job import Job, Ledger
from tdalbpc.search import compiled, scheduler
from tdalbpc.search.beam import PLAIN
from tdalbpc.search.kernel import table
from tdalbpc.search.passes import Passes
from tdalbpc.search.tuning import Tuning
from tests.generate import finely_timed, random_case
from tests.oracle import optimum

pytestmark = pytest.mark.parametrize("rules", [False, True])
OBJECTIVES = ["stations", "cycle", "penalty", "moves", "evenness"]


def check(case, kernel, seed):
    problem, best = case.problem, optimum(case)
    for enabled in (False, True):
        presolved = presolve(problem, enabled=enabled)
        assert best is None or (presolved.lower_bound <= best and not presolved.infeasible), seed
        job = Job(problem, presolved, Ledger(problem), time.monotonic() + 120)
        if presolved.balance:
            job.ledger.offer(presolved.balance, "presolve")
        passes = Passes(job, kernel)
        if seed % 2:
            passes.bound_by_totals()
            passes.price()
        scheduler.run(passes, 1, 2**20)
        assert job.ledger.value == best, seed
        assert job.ledger.settled or case.objective == "evenness", seed


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_search_proves_the_oracles_optimum(objective, rules):
    for seed in range(80):
        check(random_case(seed, objective, rules), compiled.load_now(print), seed)


@pytest.mark.parametrize("objective", OBJECTIVES[:-1])
def test_near_misses_at_a_fine_time_scale(objective, rules):
    for seed in range(100, 130):
        check(finely_timed(random_case(seed, objective, rules), seed), compiled.load_now(print), seed)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_plain_python_agrees_even_with_the_coarsest_tables(objective, rules, monkeypatch):
    monkeypatch.setattr(Tuning, "table_cells", 16)
    monkeypatch.setattr(table, "SCALE", 3)
    for seed in range(200, 220):
        check(random_case(seed, objective, rules), PLAIN, seed)
