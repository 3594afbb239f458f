"""Solves the points of a sweep, and lets each result settle as many of the others as it can."""

import threading
import time
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

from tdalbpc import search
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.presolve.bounds import total_ticks, work_bound
from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import staffed
from tdalbpc.problem.job import Ledger, Settings
from tdalbpc.problem.presolved import TOTAL_WORK
from tdalbpc.runner import Runner
from tdalbpc.studies.pool import Pool

NAME = "the sweep"


@dataclass(frozen=True)
class Outcome:
    """What one solve has shown. It crosses between processes, which a Ledger cannot."""

    balance: Balance | None
    bound: int
    infeasible: bool = False


class Sweep:
    """Ever looser versions of one line, each with a ledger that holds all that is known of it so far.

    A plan for a cycle of 50 also works at 51, and a bound at 50 also holds at 49, so many points need no
    solve. Likewise a plan that divides nothing serves the divided line, and a bound with division holds
    without it.
    """

    def __init__(self, lines: list[Line]) -> None:
        self.lines, problem = lines, lower(lines[0])
        self.ticks = total_ticks(problem)
        self.divided = self._ledgers(problem)
        self.undivided = self._ledgers(problem.undivided()) if problem.divisible else self.divided
        self.series = [self.undivided, self.divided][: 1 + problem.divisible]
        self.tried: set[Ledger] = set()

    def _ledgers(self, problem: Problem) -> list[Ledger]:
        def workers(line: Line) -> int | None:
            present = max(1, len(line.operators)) if line.has_operators else None
            return min(filter(None, (line.workers, present)), default=None)

        ledgers = [
            Ledger(replace(problem, cycle=line.cycle, stations=line.stations, workers=workers(line)))
            for line in self.lines
        ]
        for ledger in ledgers:
            ledger.raise_bound(self._work_bound(ledger), NAME, TOTAL_WORK)
        return ledgers

    def _work_bound(self, ledger: Ledger) -> int:
        return work_bound(ledger.problem, self.ticks)

    def run(self, pool: Pool, backend: str, time_limit: float) -> Iterator[int]:
        """Yields how many more points are done. The undivided line goes first, as its plans serve both."""
        left = len(self.series) * len(self.divided)
        for series in self.series:
            while chosen := list(self._choose(series)):
                jobs = [(series[at].problem, Outcome(series[at].balance, series[at].bound)) for at in chosen]
                for index, found in pool(partial(_solve, backend, time_limit), jobs):
                    if isinstance(found, Exception):
                        raise found
                    self.tried.add(series[chosen[index]])
                    self._spread(series, chosen[index], found)
                    still = sum(self._is_open(ledger) for each in self.series for ledger in each)
                    yield left - still
                    left = still

    def _choose(self, series: list[Ledger]) -> Iterator[int]:
        """A point from each run of open points with one bound.

        If the tightest meets that bound, its plan settles them all. Once it has not, the run is bisected.
        """
        for (is_open, _), points in groupby(
            range(len(series)), lambda at: (self._is_open(series[at]), series[at].bound)
        ):
            if is_open:
                run = list(points)
                missed = run[0] and self._work_bound(series[run[0] - 1]) == self._work_bound(series[run[0]])
                yield run[len(run) // 2 if missed else 0]

    def _is_open(self, ledger: Ledger) -> bool:
        return not ledger.settled and ledger not in self.tried

    def _spread(self, source: list[Ledger], at: int, found: Outcome) -> None:
        for series in self.series:
            for ledger in series[: at + 1] if source is self.divided or series is source else ():
                if found.infeasible:
                    ledger.prove_infeasible(NAME)
                else:
                    ledger.raise_bound(found.bound, NAME)
        if found.balance:
            self._spread_plan(source[at].problem, found.balance)

    def _spread_plan(self, source: Problem, balance: Balance) -> None:
        def fits(ledger: Ledger) -> bool:
            return not balance_violations(ledger.problem, staffed(ledger.problem, balance))

        for series in self.series if balance.pieces == len(source.items) else [self.divided]:
            for ledger in series[bisect_left(series, True, key=fits) :]:
                if not ledger.settled:
                    own = staffed(ledger.problem, balance)
                    if ledger.value is None or ledger.problem.value(own) < ledger.value:
                        ledger.offer(own, NAME)


def _solve(backend: str, time_limit: float, job: tuple[Problem, Outcome]) -> Outcome:
    problem, known = job
    ledger = Ledger(problem)
    ledger.raise_bound(known.bound, NAME)
    if known.balance:
        ledger.offer(known.balance, NAME)
    if backend == "search":
        search.prepare(len(problem.items))
    runner = Runner(backend, Settings(), threading.Event())
    runner.resume(ledger, time.monotonic() + time_limit, prefer_undivided=False)
    if runner.stop.is_set():
        raise KeyboardInterrupt  # which the runner caught, and which is meant for the whole sweep
    return Outcome(ledger.balance, ledger.bound, ledger.infeasible)
