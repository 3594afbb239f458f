"""Improves a plan by solving one stretch of its stations after another afresh.

An equally good stretch is taken too. A pass leaves its idle time in its last station, so such steps gather
the idle time of a long line into a few places, until a station can go.
"""

import random
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.balance import Workstation
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import Usage, staffed
from tdalbpc.problem.objectives import MOVES, PENALTY
from tdalbpc.problem.primitives import Way
from tdalbpc.search import beam
from tdalbpc.search.bounds import NAME, size_of
from tdalbpc.search.instance import Instance, can_mirror
from tdalbpc.search.passes import Passes
from tdalbpc.search.scoring import pass_settings
from tdalbpc.search.steering import steering_for
from tdalbpc.search.stretch import Stretch, cut
from tdalbpc.search.tuning import Tuning


class Polish:
    def __init__(self, passes: Passes) -> None:
        self.passes, self.problem, self.rng = passes, passes.problem, random.Random(passes.job.settings.seed)
        self.objective, self.cycle = self.problem.objective, passes.job.presolved.cycle
        self.current = Balance(())
        self.lock = threading.Lock()  # several threads solve stretches at once, and take turns with `current`
        self.value = self.stale = 0
        self.waste: dict[Workstation, float] = {}  # of the stations of `current`
        self.gained, self.spent = [0, 0], [0, 0]  # by short stretches and by long ones
        self.record = {blend: [1, 2] for blend in passes.blends}  # stretches solved, and tried

    def rounds(self) -> Iterator[Callable[[], int]]:
        while True:
            yield self._round

    def _round(self) -> int:
        problem = self.problem
        with self.lock:
            if (best := self.passes.ledger.balance) and (
                not self.current.stations or problem.value(best) < self.value
            ):
                self.current, self.value, self.stale = best, problem.value(best), 0
            long = self._wants_long_stretch()
            stretch = cut(problem, self.current, *self._choose(long)) if self.current.stations else None
            self.stale += 1
        if not stretch:
            return self._charged(len(problem.items))
        outcome = self._solve(stretch, long)
        with self.lock:
            before, work = self.value, outcome.work + self._charged(len(stretch.problem.items))
            if outcome.balance and (fresh := stretch.within(self.current)):
                self._take(fresh, outcome.balance, may_clash=fresh is not stretch)
            self.gained[long] += before - self.value
            self.spent[long] += work
        return work

    def _wants_long_stretch(self) -> bool:
        """Only a long one can move idle time to where it spares a penalty, but on some lines few succeed.

        So short and long ones share the work in proportion to what they have gained.
        """
        credit = Tuning.trial_gain * self.value
        short, long = (
            spent / (gain + credit or 1) for spent, gain in zip(self.spent, self.gained, strict=True)
        )
        return self.objective == PENALTY and long < short

    def _charged(self, items: int) -> int:
        """The work of cutting out and setting up a stretch."""
        work = Tuning.setup_work + Tuning.setup_work_per_item * items
        self.passes.job.settings.clock.charge(work)
        return work

    def _solve(self, stretch: Stretch, long: bool) -> beam.Outcome:
        passes, part = self.passes, self._with_room_for_stations(stretch.problem)
        size = size_of(part, part.most_stations or 0)
        cycle = self.problem.held(self.value - 1).cycle or self.cycle
        mirrored = can_mirror(part) and self.rng.random() < 0.5
        instance = Instance(part, cycle, size.stations, mirrored, passes.prices[False])
        [blend] = self.rng.choices(
            passes.blends, [(solved / tried) ** 2 for solved, tried in self.record.values()]
        )
        is_narrow = passes.is_long and self.objective.is_head_count
        width = Tuning.long_polish_width if is_narrow else Tuning.polish_width
        # A long stretch takes as much work as many short ones, so it is widened after fewer rounds.
        patience = Tuning.long_stretch_patience if long else Tuning.polish_patience
        if (kinds := len(instance.free) * len(instance.kinds)) > Tuning.polish_kinds:
            width = max(1, width * Tuning.polish_kinds // kinds)
        width <<= min(
            self.stale // patience, Tuning.long_stretch_doublings if long else Tuning.polish_doublings
        )
        limit = part.value(stretch.balance) + 1 if self.objective.is_cost else float("inf")
        run = pass_settings(instance, size, blend, self.rng.getrandbits(32))
        width = passes.affordable(instance, run.size.workers, width)
        steering = steering_for(instance, run, blend, passes.penalty_prices)
        outcome = beam.BeamSearch(passes.kernel, instance, run, width, limit, steering=steering).search(
            passes.go_on
        )
        self.record[blend][0] += bool(outcome.balance)
        self.record[blend][1] += 1
        return outcome

    def _with_room_for_stations(self, part: Problem) -> Problem:
        """Where only workers are limited, they may be spread over more stations than before."""
        free = part.workers and not self.objective.is_cost and not self.problem.stations
        return replace(part, stations=None) if free else part

    def _take(self, stretch: Stretch, balance: Balance, may_clash: bool) -> None:
        """It `may_clash` with what another thread has changed since it was cut."""
        problem, length = self.problem, stretch.last - stretch.first + 1
        if self.objective.is_head_count and self._is_setback(stretch, balance):
            return
        # A stretch of another length shifts the later stations, or leaves empty ones, which count as workers.
        count = len(balance.stations)
        options = [stretch.splice(balance, close_up) for close_up in [True, False][: 1 + (count < length)]]
        options = [staffed(problem, option) for option in options] if self.objective.seeks_cycle else options
        if may_clash or count != length:
            options = [option for option in options if not balance_violations(problem, option)]
        if not (spliced := min(options, key=problem.value, default=None)):
            return
        if (value := problem.value(spliced)) <= self.value:
            self.current = spliced
        if value < self.value:
            self.value, self.stale = value, 0
            self.passes.ledger.offer(spliced, NAME)

    def _is_setback(self, stretch: Stretch, balance: Balance) -> bool:
        """It saves no worker, and spreads out idle time that had been gathered."""
        part = stretch.problem
        if part.value(balance) < (part.workers or part.stations or 0):
            return False
        mean_idle = self.problem.time.room(self.cycle) - self.problem.work / self.value
        before, after = (max(part.idle(each, self.cycle)) for each in (stretch.balance, balance))
        return before - after > Tuning.polish_setback * mean_idle

    def _choose(self, long: bool) -> tuple[int, int]:
        """The first and last station of a stretch around a station that has much to gain."""
        rng, weights, items = self.rng, self._promise(), len(self.problem.items)
        [centre] = rng.choices(range(1, len(weights) + 1), weights)
        low, high = Tuning.cost_stretch_items if self.objective.is_cost else Tuning.stretch_items
        size = min(low * (high / low) ** rng.random(), Tuning.largest_stretch * items)
        size = Tuning.long_stretch_items if long else size
        length = min(len(weights), max(2, round(size * len(weights) / items)))
        first = centre - rng.choice([0, length - 1, rng.randrange(length)])
        first = min(max(1, first), len(weights) - length + 1)
        return first, first + length - 1

    def _promise(self) -> Sequence[float]:
        """By station: its chance of being chosen."""
        problem, balance = self.problem, self.current
        if self.objective == MOVES:
            olds, items = problem.continued(balance), problem.items
            away = (
                sum(old not in home.stations for step in station.steps for home in items[step.item].homes)
                for old, station in zip(olds, balance.stations, strict=True)
            )
            return [1 + Tuning.polish_move_weight * count for count in away]
        if self.objective.is_cost:
            return [1] * len(balance.stations)
        if self.objective.is_head_count:
            self.waste = {each: self.waste.get(each) or self._waste(each) for each in balance.stations}
            return [self.waste[station] ** 2 for station in balance.stations]
        return [int(not Usage(problem, steps).fits(kind, self.value - 1)) for steps, kind in balance.stations]

    def _waste(self, station: Workstation) -> float:
        """In workers, and above 0. A long item that little can join leaves idle time, but wastes no price."""
        problem, room = self.problem, self.problem.time.room(self.cycle)
        [idle] = problem.idle(Balance((station,)), self.cycle)
        if not (prices := next(iter(self.passes.prices[False]), None)):
            return (idle + 1) / room
        worth = sum(prices.least(problem, [(item, [Way((piece,))]) for item, piece, _ in station.steps]))
        by_price, share = max(station.kind.workers - worth / prices.station, 0), Tuning.polish_price_share
        return share * by_price + ((1 - share) * idle + 1) / room
