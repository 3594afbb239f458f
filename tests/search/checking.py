"""Checks presolve and the search on one case against the brute-force oracle."""

import time

from tdalbpc.presolve import presolve
from tdalbpc.problem.job import Job, Ledger
from tdalbpc.search import scheduler
from tdalbpc.search.passes import Passes
from tests.oracle import optimum


def check(case, kernel, seed):
    problem, best, found = case.problem, optimum(case), []
    presolves = [presolve(problem, enabled=enabled) for enabled in (False, True)]
    for presolved in presolves:
        assert best is None or (presolved.lower_bound <= best and not presolved.infeasible), seed
        job = Job(problem, presolved, Ledger(problem), time.monotonic() + 120)
        if presolved.balance:
            job.ledger.offer(presolved.balance, "presolve")
        passes = Passes(job, kernel)
        if seed % 2:
            passes.bound_by_totals()
            passes.bound_by_heads()
            passes.price()
            passes.bound_penalty()
        scheduler.run(passes, 1, 2**20)
        assert job.ledger.value == best, seed
        assert job.ledger.settled or case.objective == "evenness", seed
        found += [job.ledger.balance] if job.ledger.balance else []
    for presolved in presolves:
        for balance in found:
            if len(balance.stations) <= presolved.horizon:
                assert all(
                    presolved.earliest[j] <= k <= presolved.latest[j] for j, k, *_ in balance.placements
                ), seed
