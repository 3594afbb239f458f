"""Level -O2: what a short run of the search, and its prices, add to presolve's findings.

All effort is counted. With no deadline, the result is the same on every run, compiled kernel or not.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from tdalbpc import search
from tdalbpc.presolve import presolve
from tdalbpc.presolve.bounds import longest_piece, total_ticks
from tdalbpc.problem import Presolved, Problem, Proof
from tdalbpc.problem.clock import WorkClock
from tdalbpc.problem.job import Job, Settings
from tdalbpc.problem.presolved import PriceList
from tdalbpc.search import compiled
from tdalbpc.search.beam import PLAIN, GoOn
from tdalbpc.search.bounds import NAME
from tdalbpc.search.tuning import Tuning
from tdalbpc.search.whole_prices import price_lists

# In counted seconds. A small line gets only what the search would spend before it turned to the compiler.
SEARCH_SECONDS, SMALL_SEARCH_SECONDS = 2.0, Tuning.small_seconds
PRICING_SECONDS, SECONDS_PER_PRICING = 2.0, 0.5
MOST_WORTH = 1000  # of a station; a floating-point solver's proofs stay proofs with such coefficients


class _Budget(WorkClock):
    """Ends the run after so many counted seconds, whatever the deadline by which it shares out its time."""

    def __init__(self, seconds: float, wall_deadline: float) -> None:
        super().__init__(wall_deadline, is_reproducible=wall_deadline == math.inf)
        self.seconds = seconds

    def now(self) -> float:
        return now if (now := super().now()) < self.seconds else math.inf


def search_briefly(job: Job) -> None:
    """Answer through the ledger, as any backend does. The job's deadline is on the wall clock."""
    seconds = SMALL_SEARCH_SECONDS if _is_small(job.problem) else SEARCH_SECONDS
    clock = _Budget(seconds, job.deadline)
    settings = Settings(memory_limit=job.settings.memory_limit, notify=job.settings.notify, clock=clock)
    # A reproducible search stays in plain Python for half of its time, and so a small line does for all.
    search.run(replace(job, deadline=2 * seconds, settings=settings))


def strengthen(job: Job, max_stations: int | None = None) -> Presolved:
    """The job's findings, narrowed to the best plan of a short search, and with prices.

    A bound from an exhausted search enters only the ledger. So a solver of the model checks it independently.
    """
    problem, ledger, before = job.problem, job.ledger, job.presolved
    search_briefly(job)
    found = before
    if ledger.balance:
        narrowed = presolve(problem, enabled=False, known=ledger.balance, max_stations=max_stations)
        found = replace(narrowed, lower_bound=before.lower_bound, proof=before.proof)
    may_help = ledger.value != before.lower_bound or problem.objective.is_cost
    if may_help and job.settings.formulation != "paper":  # that model takes neither prices nor a bound
        found = _with_prices(job, found)
    ledger.raise_bound(found.lower_bound, NAME, found.proof)
    return replace(found, is_strengthened=replace(found, balance=before.balance) != before)


def _with_prices(job: Job, found: Presolved) -> Presolved:
    problem, clock = job.problem, _Budget(PRICING_SECONDS, job.deadline)
    if clock.is_reproducible:
        kernel = PLAIN if _is_small(problem) else compiled.load_now(job.settings.notify)
    else:
        kernel = compiled.cached() or PLAIN

    def allow(share: float) -> GoOn:
        end = clock.now() + share * SECONDS_PER_PRICING

        def go_on(work: int) -> bool:
            clock.charge(work)
            return clock.now() < end and not job.stop.is_set()

        return go_on

    def needing_over(workers: int, cycle: int) -> list[PriceList]:
        lists = price_lists(problem, cycle, kernel, allow, MOST_WORTH) if allow(1)(0) else ()
        return [prices for prices in lists if prices.bound > workers]

    counts_heads = problem.objective.is_head_count
    least = found.lower_bound if counts_heads else -(-total_ticks(problem) // found.cycle)
    found = replace(found, prices=tuple(needing_over(least, found.cycle)))
    if counts_heads and found.prices:
        best = max(found.prices, key=lambda prices: prices.bound)
        return replace(found, lower_bound=best.bound, proof=Proof("packing bound", best.label))
    if problem.objective.seeks_cycle and (workers := problem.most_workers):
        return _with_least_cycle(problem, found, lambda cycle: needing_over(workers, cycle))
    return found


def _with_least_cycle(
    problem: Problem, found: Presolved, refuting: Callable[[int], list[PriceList]]
) -> Presolved:
    """Bisect for the longest cycle time at which prices need too many workers. It is often the first try."""
    if (longest := longest_piece(problem))[0] > found.lower_bound:
        found = replace(found, lower_bound=longest[0], proof=longest[1])
    high = cycle = found.cycle - 1
    while found.lower_bound <= high:
        if lists := refuting(cycle):
            found = replace(found, lower_bound=cycle + 1, proof=Proof("packing bound", lists[0].label))
        else:
            high = cycle - 1
        cycle = (found.lower_bound + high) // 2
    return found


def _is_small(problem: Problem) -> bool:
    return len(problem.items) <= Tuning.small_items
