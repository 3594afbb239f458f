"""Runs ever wider passes until the plan meets the bound. A pass that dropped nothing is a proof."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count

from tdalbpc.job import Job
from tdalbpc.search.beam import BLENDS, Side, counts_moves
from tdalbpc.search.prices import Prices, find_prices
from tdalbpc.search.steps import Array, usable_forms

NAME = "search"
BASE_MEMORY = 300 * 2**20  # what Python and Numba take
EVENNESS_WIDTH = 256  # evenness has no useful bound, so it stops by itself
Attempt = tuple[bool, bool, int, int, int]  # undivided, mirrored, blend, width, seed


class Campaign:
    def __init__(self, job: Job, expand: Callable[..., None], threads: int) -> None:
        self.job, self.ledger, self.problem, self.expand, self.threads = (
            job,
            job.ledger,
            job.problem,
            expand,
            threads,
        )
        self.prices: dict[bool, Prices | None] = {False: None, True: None}
        self.sides: dict[tuple[bool, bool, int], Side] = {}
        line = self.problem.line
        # The undivided line is a far smaller space, and often holds as good a plan.
        self.try_undivided = line.divisible and all(t.time <= job.presolved.capacity for t in line.tasks)
        self.over = False
        self.lock = threading.Lock()

    def go_on(self) -> bool:
        return bool(self.job.seconds_left) and not (self.ledger.settled or self.over)

    def _for(self, seconds: float) -> Callable[[], bool]:
        end = time.monotonic() + seconds
        return lambda: self.go_on() and time.monotonic() < end

    def price(self, best_load: Callable[..., Array]) -> None:
        """Price the pieces, and raise the bound to the line's total price."""
        line, capacity = self.problem.line, self.job.presolved.capacity
        for undivided in [False, True][: 1 + self.try_undivided]:
            options = usable_forms(line.undivided() if undivided else line, capacity)
            if self.problem.objective not in ("stations", "penalty") or not all(options) or not self.go_on():
                return
            prices = find_prices(options, capacity, best_load, self._for(min(5, self.job.seconds_left / 8)))
            self.prices[undivided] = prices
            if prices and not undivided and self.problem.objective == "stations":
                total = sum(min(map(prices.of, ways)) for ways in options)
                self.ledger.raise_bound(-(-total // prices.station), NAME, "packing bound")
        self.sides.clear()

    def run(self, narrowest: int, widest: int) -> None:
        attempts = self._attempts(narrowest, widest)

        def work() -> None:
            while self.go_on():
                with self.lock:
                    attempt = next(attempts, None)
                if attempt is None:
                    return
                self._attempt(*attempt)

        with ThreadPoolExecutor(self.threads) as pool:
            helpers = [pool.submit(work) for _ in range(self.threads - 1)]
            try:
                work()
            except BaseException:
                self.over = True
                raise
            for helper in helpers:
                helper.result()

    def _attempts(self, narrowest: int, widest: int) -> Iterator[Attempt]:
        one_way = self.problem.line.places or counts_moves(self.problem)
        if self.problem.objective == "evenness":
            widest = min(widest, EVENNESS_WIDTH)
        for turn in count():
            if (width := narrowest << turn) > widest:
                return
            for blend in (turn % 2 * 2, turn % 2 * 2 + 1):
                for undivided in (False, True):
                    for mirrored in (False,) if one_way else (False, True):
                        if not undivided or (self.try_undivided and blend % 2 == turn // 2 % 2):
                            yield (
                                undivided,
                                mirrored,
                                blend % len(BLENDS),
                                width,
                                self.job.settings.seed + turn,
                            )

    def _attempt(self, undivided: bool, mirrored: bool, blend: int, width: int, seed: int) -> None:
        ledger, objective, presolved = self.ledger, self.problem.objective, self.job.presolved
        low = ledger.bound
        while self.go_on() and (self.try_undivided or not undivided):
            value, capacity, stations = ledger.value, presolved.capacity, presolved.horizon
            if objective == "stations" and value is not None:
                stations = value - 1
            elif objective == "cycle" and value is not None:
                if low >= value:
                    return
                capacity = (low + value - 1) // 2
            elif objective == "evenness":
                stations = self.problem.line.stations or stations
            side = self._side(undivided, mirrored, capacity)
            memory = max(self.job.settings.memory_limit - BASE_MEMORY, 2**24) // self.threads
            width = max(1, min(width, memory // side.bytes_per_state(stations)))
            costed = objective not in ("stations", "cycle")
            limit = value if costed and value is not None else float("inf")
            found, complete = side.search(self.expand, stations, width, blend, limit, self.go_on, seed)
            if found:
                ledger.offer(found, NAME)
                if not costed:
                    continue
            if complete and undivided:
                self.try_undivided = objective == "cycle" and self.try_undivided
            elif complete:
                self._conclude(self.problem.value(found) if found else value, capacity)
            if objective != "cycle" or value is None:
                return
            low = max(capacity + 1, ledger.bound)

    def _conclude(self, best: int | None, capacity: int) -> None:
        """A complete pass has met nothing better than `best`."""
        if best is None:
            self.ledger.prove_infeasible(NAME, "exhausted search")
        elif self.problem.objective == "cycle":
            self.ledger.raise_bound(capacity + 1, NAME, "exhausted search")
        elif best < 2**52:
            self.ledger.raise_bound(best, NAME, "exhausted search")
        else:  # costs are floats in the kernel, and no longer exact
            self.over = True

    def _side(self, undivided: bool, mirrored: bool, capacity: int) -> Side:
        if (side := self.sides.get(key := (undivided, mirrored, capacity))) is None:
            problem = replace(self.problem, line=self.problem.line.undivided()) if undivided else self.problem
            if len(self.sides) > 16:
                self.sides.clear()
            side = self.sides[key] = Side(problem, capacity, mirrored, self.prices[undivided])
        return side
