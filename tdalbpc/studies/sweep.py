"""The trade-off between cycle time and stations, with and without division."""

import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

from tdalbpc import search
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.presolve.bounds import total_ticks, work_bound
from tdalbpc.problem import Balance, Problem, station_count
from tdalbpc.problem.job import Ledger, Settings
from tdalbpc.solving.stage import Runner
from tdalbpc.studies.pool import Pool
from tdalbpc.syntax.retime import to_ticks

MAX_POINTS = 2000
NAME = "the sweep"


@dataclass(frozen=True)
class Found:
    """What one solve has shown. It crosses between processes, which a Ledger cannot."""

    balance: Balance | None
    bound: int
    infeasible: bool = False


def span(text: str) -> tuple[str, str]:
    first, dots, last = text.partition("..")
    if not (first and dots and last):
        raise InputError(f"{text!r} is not a range: write it as 40..60")
    return first, last


def cycle_lines(line: Line, first: str, last: str, step: str | None) -> list[Line]:
    """Without `step`, points are a unit apart, or as fine as the ends of the range."""
    for text in (first, last, step or first):  # all points share one time scale, so that bounds carry over
        line, _ = to_ticks(line, text)
    low, high = to_ticks(line, first)[1], to_ticks(line, last)[1]
    steps = (10**digits for digits in range(line.decimals, -1, -1))
    stride = to_ticks(line, step)[1] if step else next(s for s in steps if low % s == high % s == 0)
    return [replace(line, cycle=cycle) for cycle in _values(low, high, stride)]


def station_lines(line: Line, first: str, last: str, step: str | None) -> list[Line]:
    texts = (first, last, step or "1")
    if not all(text.isdecimal() and len(text) < 6 for text in texts):
        raise InputError("stations and their step must be whole numbers below 100000")
    return [replace(line, cycle=None, stations=count) for count in _values(*map(int, texts))]


def _values(first: int, last: int, step: int) -> range:
    if not 0 < first <= last or step <= 0:
        raise InputError("a range must run upwards from above zero, in steps above zero")
    if len(values := range(first, last + 1, step)) > MAX_POINTS:
        raise InputError(f"a sweep has at most {MAX_POINTS} points, not {len(values)}: use a larger --step")
    return values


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
        ledgers = [
            Ledger(replace(problem, cycle=line.cycle, stations=line.stations, workers=line.workers))
            for line in self.lines
        ]
        for ledger in ledgers:
            ledger.raise_bound(self._work_bound(ledger), NAME, "total work")
        return ledgers

    def _work_bound(self, ledger: Ledger) -> int:
        return work_bound(ledger.problem, self.ticks)

    def run(self, pool: Pool, backend: str, time_limit: float) -> Iterator[int]:
        """Yields how many more points are done. The undivided line goes first, as its plans serve both."""
        left = len(self.series) * len(self.divided)
        for series in self.series:
            while chosen := list(self._choose(series)):
                jobs = [(series[at].problem, Found(series[at].balance, series[at].bound)) for at in chosen]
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

    def _spread(self, source: list[Ledger], at: int, found: Found) -> None:
        for series in self.series:
            for ledger in series[: at + 1] if source is self.divided or series is source else ():
                if found.infeasible:
                    ledger.prove_infeasible(NAME)
                else:
                    ledger.raise_bound(found.bound, NAME)
        if found.balance:
            self._spread_plan(source[at].problem, found.balance)

    def _spread_plan(self, source: Problem, balance: Balance) -> None:
        count, shortest = station_count(balance), source.shortest_cycle(balance)
        for series in self.series if len(balance) == len(source.items) else [self.divided]:
            for ledger in series:
                problem = ledger.problem
                fits = shortest <= (problem.cycle or shortest) and count <= (problem.most_stations or count)
                if (
                    fits
                    and not ledger.settled
                    and (ledger.value is None or problem.value(balance) < ledger.value)
                ):
                    ledger.offer(balance, NAME)


def _solve(backend: str, time_limit: float, job: tuple[Problem, Found]) -> Found:
    problem, known = job
    ledger = Ledger(problem)
    ledger.raise_bound(known.bound, NAME)
    if known.balance:
        ledger.offer(known.balance, NAME)
    if backend == "search":
        search.prepare(len(problem.items))
    runner = Runner(backend, Settings(), threading.Event())
    runner.resume(ledger, time.monotonic() + time_limit, prefer_undivided=False)
    return Found(ledger.balance, ledger.bound, ledger.infeasible)
