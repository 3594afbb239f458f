"""The search and presolve against the brute-force oracle, for every objective and rule."""

import time

import pytest

from tdalbpc.job import Job, Ledger
from tdalbpc.presolve import presolve
from tdalbpc.search import campaign, compiled
from tdalbpc.search.kernel.loads import expand
from tdalbpc.search.passes import Passes
from tests.generate import random_problem
from tests.oracle import optimum


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("objective", ["stations", "cycle", "penalty", "moves", "evenness"])
def test_the_search_proves_the_oracles_optimum(objective, rules):
    for seed in range(80):
        problem = random_problem(seed, objective, rules)
        best = optimum(problem)
        for enabled in (False, True):
            presolved = presolve(problem, enabled=enabled)
            assert best is None or (presolved.lower_bound <= best and not presolved.infeasible), seed
            job = Job(problem, presolved, Ledger(problem), time.monotonic() + 120)
            if presolved.balance:
                job.ledger.offer(presolved.balance, "presolve")
            assert compiled.load(job)
            passes = Passes(job, expand if enabled and seed < 20 else compiled.KERNELS["expand"], 1)
            passes.price(compiled.KERNELS["best_load"])
            campaign.run(passes, 1, 2**20)
            assert job.ledger.value == best, seed
            assert job.ledger.settled or objective == "evenness", seed
