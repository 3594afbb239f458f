"""Passes over the whole line, and what their outcomes say about the job."""

from collections.abc import Callable
from typing import NamedTuple

from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Problem
from tdalbpc.problem.job import Job
from tdalbpc.problem.objectives import CYCLE
from tdalbpc.search import beam
from tdalbpc.search.instance import Instance
from tdalbpc.search.master import MasterError
from tdalbpc.search.prices import Prices, Pricing
from tdalbpc.search.restriction import restrict
from tdalbpc.search.scoring import Size, pass_settings
from tdalbpc.search.totals import tight_groups
from tdalbpc.search.tuning import Blend, Tuning

NAME = "search"
EXACT_COSTS = 2**52  # costs are floats in the kernel
LEAST_MEMORY = 2**24
RESTRICTED = (
    "A task has too many pieces to try in every order, so the search can find plans but prove little."
)
NO_PRICES = "HiGHS could not be run, so the search goes on without its packing bound."


class Attempt(NamedTuple):
    undivided: bool
    mirrored: bool
    blend: Blend
    width: int
    seed: int
    proof_only: bool = False


class Passes:
    def __init__(self, job: Job, kernel: beam.Kernel, wanted: Callable[[], bool] = lambda: True) -> None:
        self.job, self.ledger, self.kernel, self.wanted = job, job.ledger, kernel, wanted
        self.threads = 1 if kernel is beam.PLAIN else job.settings.threads
        counts_all = job.problem.objective.counts_idle_time
        self.horizon = (counts_all and job.problem.most_stations) or job.presolved.horizon
        steps = min(Tuning.most_steps, Tuning.setup_share * job.seconds_left / Tuning.setup_seconds_per_step)
        self.problem = restrict(job.problem, self.horizon, int(steps))
        self.is_restricted = self.problem is not job.problem
        if self.is_restricted:
            job.settings.notify(RESTRICTED)
        self.ways = usable_ways(self.problem, job.presolved.cycle)
        # The undivided line is a far smaller space, and often holds as good a plan.
        self.has_undivided = self.problem.divisible and all(
            ways and len(ways[0].pieces) == 1 for ways in self.ways
        )
        self.undivided_bound = 0
        self.prices: dict[bool, Prices | None] = {False: None, True: None}  # by `undivided`
        self.instances: dict[tuple[bool, bool, int], Instance] = {}
        self.proofs_tried: set[tuple[bool, int, int | None, int]] = set()
        self.over = False
        if not job.problem.objective.is_cost:  # so that no pass is asked for no stations, or no cycle time
            self.ledger.raise_bound(1, NAME, "total work")

    def go_on(self, work_done: int = 0) -> bool:
        self.job.settings.clock.charge(work_done)
        return bool(self.job.seconds_left) and not (self.ledger.settled or self.over) and self.wanted()

    def undivided_may_help(self) -> bool:
        return self.has_undivided and (self.ledger.value is None or self.undivided_bound < self.ledger.value)

    def affordable(self, instance: Instance, levels: int, width: int) -> int:
        memory = max(self.job.settings.memory_limit - Tuning.base_memory, LEAST_MEMORY) // self.threads
        return max(1, min(width, memory // beam.bytes_per_state(instance, levels)))

    def bound_by_totals(self) -> None:
        if self.problem.objective.is_head_count:
            for group in tight_groups(self.problem, self.job.presolved.cycle):
                self.ledger.raise_bound(group.bound, NAME, "plant rules")

    def price(self) -> None:
        """Price the pieces, and raise the bound to the line's total price."""
        if self.problem.objective == CYCLE or self.problem.objective.counts_idle_time or not all(self.ways):
            return
        for undivided in [False, True][: 1 + self.has_undivided]:
            try:
                prices = self.prices[undivided] = self._best_prices(undivided)
            except MasterError:
                self.job.settings.notify(NO_PRICES)
                break
            if prices and self.problem.objective.is_head_count:
                if undivided:
                    self.undivided_bound = prices.bound
                else:
                    self.ledger.raise_bound(prices.bound, NAME, "packing bound")
        self.instances.clear()

    def _best_prices(self, undivided: bool) -> Prices | None:
        """The prices of any one capacity bound the line. These are the best, if they beat the total load."""
        problem, cycle = self.problem, self.job.presolved.cycle
        ways = [each[:1] for each in self.ways] if undivided else self.ways
        further = [group.totals[0].capacity for group in tight_groups(problem, cycle) if not group.of_kinds]
        capacities, best = [problem.time, *further][: Tuning.priced_capacities], None
        load = sum(min(problem.time.total_use(item, way) for way in each) for item, each in enumerate(ways))
        best_bound = load / problem.time.room(cycle)
        for capacity in filter(lambda _: self.go_on(), capacities):
            seconds = min(Tuning.pricing_seconds, self.job.seconds_left * Tuning.pricing_share) / len(
                capacities
            )
            prices = Pricing(problem, ways, capacity, cycle).solve(self.kernel.best_load, self._for(seconds))
            if prices and prices.total / prices.station > best_bound:
                best, best_bound = prices, prices.total / prices.station
        return best

    def _for(self, seconds: float) -> beam.GoOn:
        clock = self.job.settings.clock
        end = clock.now() + seconds
        return lambda work: self.go_on(work) and clock.now() < end

    def attempt(self, attempt: Attempt) -> int:
        """Try to beat the ledger's plan, for as long as that succeeds. Returns the work done."""
        ledger, objective = self.ledger, self.problem.objective
        low, work = ledger.bound, 1
        while self.go_on() and (self.undivided_may_help() or not attempt.undivided):
            best = ledger.value
            if best is not None and low >= best:
                break
            cycle, size = self._limits_to_beat(best, low)
            if (instance := self._instance(attempt.undivided, attempt.mirrored, cycle)) is None:
                break
            width = self.affordable(instance, size.workers or size.stations, attempt.width)
            if attempt.proof_only:
                if (proof := (attempt.mirrored, cycle, best, width)) in self.proofs_tried:
                    return work + Tuning.proof_rest
                self.proofs_tried.add(proof)
            run = pass_settings(instance, size, attempt.blend, attempt.seed)
            self.job.settings.clock.charge(Tuning.setup_work)
            limit = best if objective.is_cost and best is not None else float("inf")
            outcome = beam.search(self.kernel, instance, run, width, limit, self.go_on, attempt.proof_only)
            work += outcome.work
            if outcome.balance:
                ledger.offer(outcome.balance, NAME)
                if not objective.is_cost:
                    continue
                best = self.problem.value(outcome.balance)
            if outcome.complete:
                self._conclude(best, cycle, attempt.undivided)
            if objective != CYCLE or best is None or (attempt.proof_only and not outcome.complete):
                break
            low = max(cycle + 1, ledger.bound)
        return work

    def _limits_to_beat(self, best: int | None, low: int) -> tuple[int, Size]:
        """One fewer than the best head count, or a cycle time halfway from `low` to the best."""
        problem, objective, cycle = self.problem, self.problem.objective, self.job.presolved.cycle
        if best is not None and not objective.is_cost:
            problem = problem.held(best - 1 if objective.is_head_count else (low + best - 1) // 2)
            cycle = problem.cycle or cycle
        return cycle, size_of(problem, self.horizon)

    def _conclude(self, best: int | None, cycle: int, undivided: bool) -> None:
        """A complete pass has met nothing better than `best`."""
        bound = cycle + 1 if self.problem.objective == CYCLE else best
        if undivided:
            self.has_undivided &= best is not None
            self.undivided_bound = max(self.undivided_bound, bound or 0)
        elif self.is_restricted or (self.problem.objective.is_cost and (best or 0) >= EXACT_COSTS):
            self.over = bound == best or best is None  # there is nothing more to find, and nothing is proved
        elif best is None or bound is None:
            self.ledger.prove_infeasible(NAME, "exhausted search")
        else:
            self.ledger.raise_bound(bound, NAME, "exhausted search")

    def _instance(self, undivided: bool, mirrored: bool, cycle: int) -> Instance | None:
        if (instance := self.instances.get(key := (undivided, mirrored, cycle))) is None:
            problem = self.problem.undivided() if undivided else self.problem
            if self.job.seconds_left < Tuning.setup_seconds_per_item * len(problem.items):
                self.over = True
                return None
            self.job.settings.clock.charge(
                Tuning.setup_work + Tuning.setup_work_per_item * len(problem.items)
            )
            if len(self.instances) > min(Tuning.cached_instances, Tuning.cached_items / len(problem.items)):
                self.instances.clear()
            instance = self.instances[key] = Instance(
                problem, cycle, self.horizon, mirrored, self.prices[undivided]
            )
        return instance


def size_of(problem: Problem, horizon: int) -> Size:
    """Workers are counted where they are limited, minimised, or part of the cost."""
    stations = min(horizon, problem.most_stations or horizon)
    if problem.objective.is_head_count or problem.objective.counts_idle_time:
        return Size(stations, problem.most_workers or stations * problem.workers_per_station)
    return Size(stations, problem.workers)
