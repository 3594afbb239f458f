"""Improves a plan by solving one stretch of its stations after another afresh.

An equally good stretch is taken too. A pass leaves its idle time in its last station, so such steps gather
the idle time of a long line into a few places, until a station can go.
"""

import random
from collections.abc import Callable, Iterator

from tdalbpc.problem import Balance, loads, station_count
from tdalbpc.problem.check import balance_violations
from tdalbpc.search import beam
from tdalbpc.search.passes import NAME, Passes
from tdalbpc.search.side import BLENDS, Side, can_mirror
from tdalbpc.search.stretch import Stretch, cut

PLAIN_SIZES = (40, 250)  # tasks in a stretch, for the fewest stations and the shortest cycle
COST_SIZES = (15, 90)  # and for the objectives that add up a cost
WIDTH = 64
LAPSE = 3  # how much fuller the lightest station may become, in mean idle times
PATIENCE = 100  # rounds without a gain, for each doubling of the width
SETUP_WORK = 50_000  # per task


class Polish:
    def __init__(self, passes: Passes) -> None:
        self.passes, self.problem, self.rng = passes, passes.problem, random.Random(passes.job.settings.seed)
        self.costed = self.problem.objective not in ("stations", "cycle")
        self.current: Balance = ()
        self.value = self.stale = 0
        self.record = {blend: [1, 2] for blend in BLENDS}  # stretches taken, and tried

    def rounds(self) -> Iterator[Callable[[], int]]:
        while True:
            yield self._round

    def _round(self) -> int:
        passes, problem = self.passes, self.problem
        if best := passes.ledger.balance:
            value = problem.value(best)
            if not self.current or value < self.value:
                self.current, self.value, self.stale = best, value, 0
        if not self.current or not (stretch := cut(problem, self.current, *self._choose())):
            return SETUP_WORK * len(problem.line.tasks)
        part, stations = stretch.problem, stretch.last - stretch.first + 1
        capacity = self.value - 1 if problem.objective == "cycle" else passes.job.presolved.capacity
        side = Side(part, capacity, can_mirror(part) and self.rng.random() < 0.5, passes.prices[False])
        [blend] = self.rng.choices(BLENDS, [(taken / tried) ** 2 for taken, tried in self.record.values()])
        width = passes.affordable(side, stations, WIDTH << min(self.stale // PATIENCE, 10))
        limit = part.value(stretch.balance) + 1 if self.costed else float("inf")
        run = side.aim(stations, blend, self.rng.getrandbits(32))
        outcome = beam.search(passes.kernel, side, run, width, limit, passes.go_on)
        self.stale += 1
        self.record[blend][0] += bool(outcome.balance)
        self.record[blend][1] += 1
        if outcome.balance:
            self._take(stretch, outcome.balance)
        return outcome.work + SETUP_WORK * len(part.line.tasks)

    def _take(self, stretch: Stretch, balance: Balance) -> None:
        problem = self.problem
        shorter = problem.objective == "stations" and station_count(balance) <= stretch.last - stretch.first
        if problem.objective == "stations" and not shorter:
            idle = self.passes.job.presolved.capacity - problem.line.work / self.value
            if min(loads(balance)) - min(loads(stretch.balance)) > LAPSE * idle:
                return
        self.current = stretch.splice(balance, close_up=shorter)
        if shorter and balance_violations(problem, self.current):  # a rule holds the later stations
            self.current = stretch.splice(balance, close_up=False)
        if (value := problem.value(self.current)) < self.value:
            self.value, self.stale = value, 0
            self.passes.ledger.offer(self.current, NAME)

    def _choose(self) -> tuple[int, int]:
        """The first and last station of a stretch around a station that has much to gain."""
        line, rng, used = self.problem.line, self.rng, loads(self.current)
        if self.problem.objective == "cycle":
            weights = [int(load == self.value) for load in used]
        elif self.costed:
            weights = [1] * len(used)
        else:
            weights = [(self.passes.job.presolved.capacity - load + 1) ** 2 for load in used]
        [centre] = rng.choices(range(1, len(used) + 1), weights)
        low, high = COST_SIZES if self.costed else PLAIN_SIZES
        tasks = min(low * (high / low) ** rng.random(), 0.6 * len(line.tasks))
        length = min(len(used), max(2, round(tasks * len(used) / len(line.tasks))))
        first = centre - rng.choice([0, length - 1, rng.randrange(length)])
        first = min(max(1, first), len(used) - length + 1)
        return first, first + length - 1
