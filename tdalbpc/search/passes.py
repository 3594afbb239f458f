"""Passes over the whole line, and what their outcomes say about the job."""

from collections.abc import Callable
from math import ceil
from typing import NamedTuple

from tdalbpc.problem import Problem
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.fitting import staffed
from tdalbpc.problem.job import Job
from tdalbpc.problem.presolved import EXHAUSTED
from tdalbpc.search import beam
from tdalbpc.search.bounds import NAME, Bounds
from tdalbpc.search.ends import Ends, with_far_penalties
from tdalbpc.search.instance import Instance
from tdalbpc.search.kernel.arrays import Operators
from tdalbpc.search.operators import chooses_operators
from tdalbpc.search.scoring import Allowed, blends_for, pass_settings
from tdalbpc.search.steering import steering_for
from tdalbpc.search.tuning import Blend, Tuning

EXACT_COSTS = 2**52  # costs are floats in the kernel
LEAST_MEMORY = 2**24


class Attempt(NamedTuple):
    undivided: bool
    mirrored: bool
    blend: Blend
    width: int
    seed: int
    proof_only: bool = False


class Passes(Bounds):
    def __init__(self, job: Job, kernel: beam.Kernel, wanted: Callable[[], bool] = lambda: True) -> None:
        super().__init__(job, kernel, wanted)
        self.threads = 1 if kernel is beam.PLAIN else job.settings.threads
        self.ends = {False: Ends(), True: Ends()}
        self.proofs_tried: set[tuple[bool, int | None, int]] = set()
        # By `mirrored`: the share of the levels that the last proof got through.
        self.proof_depth = {False: 0.0, True: 0.0}
        self.waiting: dict[bool, tuple[int | None, beam.BeamSearch, int]] = {}  # target, pass and work so far
        self.blends = blends_for(job.problem, job.presolved.cycle)
        self.instances: dict[tuple[bool, bool, int], Instance] = {}

    def _take_up_prices(self) -> None:
        self.instances.clear()
        if self.load_pricing:  # with those, a proof is better started again
            self.waiting.clear()
            self.proofs_tried.clear()

    def undivided_may_help(self) -> bool:
        ledger = self.ledger
        return self.has_undivided and (ledger.value is None or ledger.undivided_bound < ledger.value)

    def affordable(self, instance: Instance, levels: int, width: int) -> int:
        at_once = self.threads + 2 * self.has_operators  # the proof of each direction waits with its states
        memory = max(self.job.settings.memory_limit - Tuning.base_memory, LEAST_MEMORY) // at_once
        return max(1, min(width, memory // beam.bytes_per_state(instance, levels)))

    def attempt(self, attempt: Attempt) -> int:
        """Try to beat the ledger's plan, and in a proof, to raise the bound. Returns the work done."""
        if self.problem.objective.seeks_cycle and self.ledger.value is not None:
            work = self._shorten_cycle(attempt)
        else:
            work = self._improve(attempt)
        # A head count is too near its bound for that to pay, and evenness too far.
        objective = self.problem.objective
        climbs = attempt.proof_only and not (objective.is_head_count or objective.counts_idle_time)
        return 1 + work + (self.climb(attempt) if climbs else 0)

    def reach(self, attempt: Attempt, target: int) -> int:
        """The value of the plan that one pass finds, or one more than `target` if it finds none so good."""
        balance = self._pass(attempt, target).balance if self.go_on() else None
        return self.problem.value(balance) if balance else target + 1

    def _improve(self, attempt: Attempt) -> int:
        work = 0
        while self._is_wanted(attempt):
            outcome = self._pass(attempt, self._one_better())
            work += outcome.work
            if not outcome.balance or self.problem.objective.is_cost:  # a pass finds its cheapest plan itself
                break
        return work

    def _shorten_cycle(self, attempt: Attempt) -> int:
        """Ask for one tick less than the best, and for twice as much less after each success."""
        work, step, ledger = 0, 1, self.ledger
        if self.has_operators and ledger.value:  # a greedy plan can be very far off
            step += int(Tuning.first_step * max(ledger.value - Tuning.wide_gap * ledger.bound, 0))
        if self.priced_at is not None:
            self.price()
        while self._is_wanted(attempt) and (best := ledger.value):
            low = max(ledger.bound, ledger.undivided_bound * attempt.undivided)
            outcome = self._pass(attempt, max(low, best - step))
            work += outcome.work
            if not outcome.balance and step == 1:
                break
            step = min(2 * step, max(1, (best - low) // 2)) if outcome.balance else max(1, step // 4)
        return work

    def climb(self, attempt: Attempt) -> int:
        """Refute the bound itself, which takes the least search, and then values ever further above it."""
        work, step, ledger = 0, 1, self.ledger
        while (
            self._is_wanted(attempt)
            and ledger.value
            and (target := ledger.bound + step - 1) < ledger.value - 1
        ):
            outcome = self._pass(attempt, target)
            work += outcome.work
            if not outcome.complete or ledger.bound <= target:
                break
            step *= 2
        return work

    def _is_wanted(self, attempt: Attempt) -> bool:
        return self.go_on() and (self.undivided_may_help() or not attempt.undivided)

    def _pass(self, attempt: Attempt, target: int | None) -> beam.Outcome:
        """One pass, with what it finds or proves entered in the ledger."""
        search, work = self._start(attempt, target)
        if not search:
            return beam.Outcome(None, False, work)
        outcome = self._enter(attempt, target, search, search.search(self.go_on))
        return outcome._replace(work=outcome.work + work)

    def continue_proof(self, mirrored: bool) -> int:
        """Take one direction's proof that the ledger's plan is the best a little further. Returns the work.

        With operators, a proof's levels grow for most of the line, so it would lose much by starting again
        with each doubled width. It gets all the width that memory allows, and waits between its turns.
        """
        attempt, target = Attempt(False, mirrored, self.blends[0], NEVER, 0, True), self._one_better()
        begun, search, spent = self.waiting.pop(mirrored, (None, None, 0))
        setup = 1
        if not search or begun != target:
            (search, setup), spent = self._start(attempt, target), 0
            if not search:
                return 1 + setup
        # Short turns at first keep a small line quick.
        left = min(Tuning.proof_turn, spent // 2)

        def go_on(work: int) -> bool:
            nonlocal left
            left -= work
            return self.go_on(work) and left > 0

        outcome = self._enter(attempt, target, search, search.search(go_on))
        if not search.has_ended:
            self.waiting[mirrored] = (target, search, spent + outcome.work)
        return setup + outcome.work

    def _start(self, attempt: Attempt, target: int | None) -> tuple[beam.BeamSearch | None, int]:
        """The pass, if there is one to run, and the work that counts against it before it begins."""
        cycle, size = self._limits(target)
        if (instance := self._instance(attempt.undivided, attempt.mirrored, cycle)) is None:
            return None, 0
        width = self.affordable(instance, size.workers or size.stations, attempt.width)
        if attempt.proof_only:
            if (proof := (attempt.mirrored, target, width)) in self.proofs_tried:
                return None, Tuning.proof_rest
            self.proofs_tried.add(proof)
        operators, work = self._priced_operators(attempt, instance, size)
        run = pass_settings(instance, size, attempt.blend, attempt.seed, operators)
        self.job.settings.clock.charge(Tuning.setup_work)
        limit = target + 1 if self.problem.objective.is_cost and target is not None else float("inf")
        far_end = self.ends[attempt.undivided].far_end(instance, run.size.stations)
        run = with_far_penalties(run, instance, len(far_end))
        steering = (
            None if attempt.proof_only else steering_for(instance, run, attempt.blend, self.penalty_prices)
        )
        search = beam.BeamSearch(
            self.kernel, instance, run, width, limit, attempt.proof_only, far_end, steering
        )
        return search, work

    def _priced_operators(self, attempt: Attempt, instance: Instance, size: Allowed) -> tuple[Operators, int]:
        """With the work that their prices took."""
        workers = min(self._most_workers(size), size.stations * self.problem.workers_per_station)
        # Where the pass may use many more than it should need, a slow operator would seem as good as any.
        wanted = ceil(Tuning.workers_priced_for * self.ledger.bound)
        is_finding = self.problem.objective.is_head_count and self.ledger.balance and not attempt.proof_only
        if is_finding and wanted < workers:
            operators, workers = instance.priced_operators(wanted)._replace(rounds=0), wanted
        else:
            operators = instance.priced_operators(workers)
        if not (pricing := self.load_pricing.get(attempt.undivided)):
            return operators, 0
        works, allowed = [0], self._allow(1)

        def go_on(work: int) -> bool:
            works.append(work)
            return allowed(work)

        return operators._replace(by_loads=pricing.at(instance.cycle, workers, go_on)), sum(works)

    def _enter(
        self, attempt: Attempt, target: int | None, search: beam.BeamSearch, outcome: beam.Outcome
    ) -> beam.Outcome:
        size = search.run.size
        self.ends[attempt.undivided].record(search.instance, size.stations, outcome.most_work)
        if attempt.proof_only and target == self._one_better():
            self.proof_depth[attempt.mirrored] = len(outcome.most_work) / max(size.workers, 1)
        if outcome.balance:
            self.ledger.offer(balance := staffed(self.problem, outcome.balance), NAME)
            target = self.problem.value(balance) - 1
        if outcome.complete:
            self._conclude(target, attempt.undivided)
        return outcome

    def _conclude(self, target: int | None, undivided: bool) -> None:
        """A complete pass has shown that no plan reaches `target`, or that there is none at all."""
        is_inexact = self.problem.objective.is_cost and (target or 0) >= EXACT_COSTS
        if undivided:
            self.has_undivided &= target is not None
            self._raise_bound(0 if target is None else target + 1, undivided, EXHAUSTED)
        elif self.is_restricted or is_inexact:
            self.over = target == self._one_better()  # there is nothing more to find, and nothing is proved
        elif target is None:
            self.ledger.prove_infeasible(NAME, EXHAUSTED)
        else:
            self.ledger.raise_bound(target + 1, NAME, EXHAUSTED)

    def _instance(self, undivided: bool, mirrored: bool, cycle: int) -> Instance | None:
        if (instance := self.instances.get(key := (undivided, mirrored, cycle))) is None:
            problem = self.problem.undivided() if undivided else self.problem
            if self.job.seconds_left < Tuning.setup_seconds_per_item * len(problem.items):
                self.over = True
                return None
            self.job.settings.clock.charge(setup_work(problem))
            if len(self.instances) > min(Tuning.cached_instances, Tuning.cached_items / len(problem.items)):
                self.instances.clear()
            instance = self.instances[key] = Instance(
                problem, cycle, self.horizon, mirrored, self.prices[undivided], self.heads
            )
        return instance


def setup_work(problem: Problem) -> int:
    """That of making an instance."""
    profiles = len(problem.profiles) * chooses_operators(problem)
    per_item = Tuning.setup_work_per_item + Tuning.setup_work_per_operator * profiles
    return Tuning.setup_work + per_item * len(problem.items)
