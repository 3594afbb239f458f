"""Passes over the whole line, and what their outcomes say about the job."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from tdalbpc.presolve.windows import forms
from tdalbpc.problem.job import Job
from tdalbpc.search import beam
from tdalbpc.search.fuse import fuse
from tdalbpc.search.prices import Prices, find_prices
from tdalbpc.search.side import Blend, Side

NAME = "search"
BASE_MEMORY = 300 * 2**20  # what Python and Numba take
REST = 10**9  # the work that a proof sits out when memory allows it no more width than last time
SETUP_SECONDS = 1e-4  # per task, to set up a Side, which cannot be interrupted


class Attempt(NamedTuple):
    undivided: bool
    mirrored: bool
    blend: Blend
    width: int
    seed: int
    proof_only: bool = False


class Passes:
    def __init__(self, job: Job, kernel: beam.Kernel, wanted: Callable[[], bool] = lambda: True) -> None:
        self.job, self.ledger, self.problem = job, job.ledger, job.problem
        self.kernel, self.wanted = kernel, wanted
        self.threads = 1 if kernel is beam.PLAIN else job.settings.threads
        self.prices: dict[bool, Prices | None] = {False: None, True: None}
        self.sides: dict[tuple[bool, bool, int], Side] = {}
        line = self.problem.line
        # The undivided line is a far smaller space, and often holds as good a plan.
        self.has_undivided = line.divisible and all(t.time <= job.presolved.capacity for t in line.tasks)
        self.undivided_bound = 0
        self.proofs_tried: set[tuple[bool, int, int | None, int]] = set()
        self.over = False

    def go_on(self) -> bool:
        return bool(self.job.seconds_left) and not (self.ledger.settled or self.over) and self.wanted()

    def undivided_may_help(self) -> bool:
        return self.has_undivided and (self.ledger.value is None or self.undivided_bound < self.ledger.value)

    def affordable(self, side: Side, stations: int, width: int) -> int:
        memory = max(self.job.settings.memory_limit - BASE_MEMORY, 2**24) // self.threads
        return max(1, min(width, memory // beam.bytes_per_state(side, stations)))

    def price(self) -> None:
        """Price the pieces, and raise the bound to the line's total price."""
        line, capacity, objective = self.problem.line, self.job.presolved.capacity, self.problem.objective
        for undivided in [False, True][: 1 + self.has_undivided]:
            options = [forms(task, capacity) for task in fuse(line.undivided() if undivided else line).tasks]
            if objective in ("cycle", "evenness") or not all(options) or not self.go_on():
                break
            end = time.monotonic() + min(5, self.job.seconds_left / 12)
            prices = find_prices(options, capacity, self.kernel.best_load, end, self.go_on)
            self.prices[undivided] = prices
            if prices and objective == "stations":
                bound = -(-sum(min(map(prices.of, ways)) for ways in options) // prices.station)
                if undivided:
                    self.undivided_bound = bound
                else:
                    self.ledger.raise_bound(bound, NAME, "packing bound")
        self.sides.clear()

    def attempt(self, attempt: Attempt) -> int:
        """Try to beat the ledger's plan, for as long as that succeeds. Returns the work done."""
        ledger, objective, presolved = self.ledger, self.problem.objective, self.job.presolved
        low, work, costed = ledger.bound, 1, objective not in ("stations", "cycle")
        while self.go_on() and (self.undivided_may_help() or not attempt.undivided):
            value, capacity, stations = ledger.value, presolved.capacity, presolved.horizon
            if objective == "stations" and value is not None:
                stations = value - 1
            elif objective == "cycle" and value is not None:
                if low >= value:
                    break
                capacity = (low + value - 1) // 2
            elif objective == "evenness":
                stations = self.problem.line.stations or stations
            if (side := self._side(attempt.undivided, attempt.mirrored, capacity)) is None:
                break
            width = self.affordable(side, stations, attempt.width)
            if attempt.proof_only:
                if (proof := (attempt.mirrored, capacity, value, width)) in self.proofs_tried:
                    return work + REST
                self.proofs_tried.add(proof)
            outcome = beam.search(
                self.kernel,
                side,
                side.aim(stations, attempt.blend, attempt.seed),
                width,
                value if costed and value is not None else float("inf"),
                self.go_on,
                attempt.proof_only,
            )
            work += outcome.work
            if outcome.balance:
                ledger.offer(outcome.balance, NAME)
                if not costed:
                    continue
                value = self.problem.value(outcome.balance)
            if outcome.complete:
                self._conclude(value, capacity, attempt.undivided)
            if objective != "cycle" or value is None or (attempt.proof_only and not outcome.complete):
                break
            low = max(capacity + 1, ledger.bound)
        return work

    def _conclude(self, best: int | None, capacity: int, undivided: bool) -> None:
        """A complete pass has met nothing better than `best`."""
        bound = capacity + 1 if self.problem.objective == "cycle" else best
        if undivided:
            self.has_undivided &= best is not None
            self.undivided_bound = max(self.undivided_bound, bound or 0)
        elif best is None or bound is None:
            self.ledger.prove_infeasible(NAME, "exhausted search")
        elif bound < 2**52:
            self.ledger.raise_bound(bound, NAME, "exhausted search")
        else:  # costs are floats in the kernel, and no longer exact
            self.over = True

    def _side(self, undivided: bool, mirrored: bool, capacity: int) -> Side | None:
        if (side := self.sides.get(key := (undivided, mirrored, capacity))) is None:
            problem = replace(self.problem, line=self.problem.line.undivided()) if undivided else self.problem
            if self.job.seconds_left < SETUP_SECONDS * len(problem.line.tasks):
                self.over = True
                return None
            if len(self.sides) * len(problem.line.tasks) > 20_000 or len(self.sides) > 64:
                self.sides.clear()
            side = self.sides[key] = Side(problem, capacity, mirrored, self.prices[undivided])
        return side
