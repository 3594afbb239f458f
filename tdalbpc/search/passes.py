"""Passes over the whole line, and what their outcomes say about the job."""

from collections.abc import Callable
from contextlib import suppress
from math import ceil
from typing import NamedTuple

from tdalbpc.presolve.bounds import longest_piece
from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Problem, Proof
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.fitting import staffed
from tdalbpc.problem.job import Job
from tdalbpc.problem.objectives import PENALTY
from tdalbpc.problem.presolved import EXHAUSTED, PACKING, TOTAL_WORK
from tdalbpc.search import beam, heads, load_prices
from tdalbpc.search.bounding import ever_better_prices
from tdalbpc.search.conflict_prices import ItemPrices
from tdalbpc.search.ends import Ends, with_far_penalties
from tdalbpc.search.instance import Instance
from tdalbpc.search.kernel.arrays import Operators
from tdalbpc.search.master import MasterError
from tdalbpc.search.operators import chooses_operators
from tdalbpc.search.penalty_bound import ConflictPenaltyPricing, PenaltyPricing, conflicts_may_pay
from tdalbpc.search.prices import PenaltyPrices, Prices
from tdalbpc.search.restriction import restrict
from tdalbpc.search.scoring import Allowed, blends_for, pass_settings
from tdalbpc.search.steering import steering_for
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
        self.is_long = job.presolved.horizon > Tuning.long_line
        steps = min(Tuning.most_steps, Tuning.setup_share * job.seconds_left / Tuning.setup_seconds_per_step)
        self.problem = restrict(job.problem, self.horizon, int(steps))
        self.has_operators = chooses_operators(job.problem)
        self.is_restricted = self.problem is not job.problem
        if self.is_restricted:
            job.settings.notify(RESTRICTED)
        self.ways = usable_ways(self.problem, job.presolved.cycle)
        # The undivided line is a far smaller space, and often holds as good a plan.
        self.has_undivided = self.problem.divisible and all(
            ways and len(ways[0].pieces) == 1 for ways in self.ways
        )
        self.prices: dict[bool, list[Prices]] = {False: [], True: []}  # by `undivided`, best first
        self.load_pricing: dict[bool, load_prices.LoadPricing] = {}  # by `undivided`
        self.penalty_prices = PenaltyPrices()
        self.heads: heads.Heads | None = None
        self.ends = {False: Ends(), True: Ends()}
        self.instances: dict[tuple[bool, bool, int], Instance] = {}
        self.proofs_tried: set[tuple[bool, int | None, int]] = set()
        # By `mirrored`: the share of the levels that the last proof got through.
        self.proof_depth = {False: 0.0, True: 0.0}
        self.waiting: dict[bool, tuple[int | None, beam.BeamSearch, int]] = {}  # target, pass and work so far
        self.priced_at: int | None = None
        self.over = False
        self.blends = blends_for(job.problem, job.presolved.cycle)
        if not job.problem.objective.is_cost:  # so that no pass is asked for no stations, or no cycle time
            self.ledger.raise_bound(1, NAME, TOTAL_WORK)

    def go_on(self, work_done: int = 0) -> bool:
        self.job.settings.clock.charge(work_done)
        return bool(self.job.seconds_left) and not (self.ledger.settled or self.over) and self.wanted()

    def undivided_may_help(self) -> bool:
        ledger = self.ledger
        return self.has_undivided and (ledger.value is None or ledger.undivided_bound < ledger.value)

    def affordable(self, instance: Instance, levels: int, width: int) -> int:
        memory = max(self.job.settings.memory_limit - Tuning.base_memory, LEAST_MEMORY) // self.threads
        return max(1, min(width, memory // beam.bytes_per_state(instance, levels)))

    def bound_by_totals(self) -> None:
        if self.problem.objective.seeks_cycle:
            for undivided in [False, True][: 1 + self.problem.divisible]:
                problem = self.problem.undivided() if undivided else self.problem
                bound, proof = longest_piece(problem)
                self._raise_bound(bound, undivided, proof)
        if self.problem.objective.is_head_count:
            for group in tight_groups(self.problem, self.job.presolved.cycle):
                self.ledger.raise_bound(group.bound, NAME, Proof("plant rules", group.label))

    def bound_by_heads(self) -> None:
        """Find the heads and tails, which raise the bound and give every later pass its deadlines."""
        problem, ledger = self.problem, self.ledger
        if not (heads.may_help(problem) and self.go_on()):
            return
        go_on, (cycle, size) = self._allow(1), self._limits(None)

        def rules_out(found: heads.Heads) -> bool:
            return found.stations > size.stations or found.workers > (size.workers or NEVER)

        self.heads = found = heads.find_heads(problem, cycle, go_on)
        self.instances.clear()
        if rules_out(found):
            ledger.prove_infeasible(NAME, found.proof)
        elif problem.objective.is_head_count:
            ledger.raise_bound(found.workers, NAME, found.proof)
        elif problem.objective.seeks_cycle:
            possible = ledger.value or cycle
            while ledger.bound < possible and go_on(0):
                if rules_out(heads.find_heads(problem, middle := (ledger.bound + possible) // 2, go_on)):
                    ledger.raise_bound(middle + 1, NAME, found.proof)
                else:
                    possible = middle

    def price(self) -> None:
        """Price the pieces at the longest cycle time that is still of interest, and raise the bound."""
        if self.problem.objective.counts_idle_time or not self.go_on():
            return
        if self.has_operators:  # their least times would say little, so each pass gets prices of its own
            for undivided in [False, True][: 1 + self.has_undivided]:
                problem = self.problem.undivided() if undivided else self.problem
                if load_prices.may_help(problem) and self.kernel is not beam.PLAIN:
                    self.load_pricing[undivided] = load_prices.LoadPricing(problem, self.kernel)
                    self.waiting.clear()
                    self.proofs_tried.clear()
            return
        cycle, size = self._limits(self._one_better())
        if self.priced_at is not None and cycle >= self.priced_at:
            return
        self.priced_at = cycle
        for undivided in [False, True][: 1 + self.has_undivided]:
            problem, self.prices[undivided] = self.problem.undivided() if undivided else self.problem, []
            try:
                for prices in ever_better_prices(problem, cycle, self.kernel, self._allow):
                    # Over a long line, prices that know of conflicts guide better without the others.
                    alone = self.is_long and isinstance(prices, ItemPrices)
                    self.prices[undivided] = [prices, *([] if alone else self.prices[undivided])]
                    if self.problem.objective.is_head_count:
                        self._raise_bound(prices.bound, undivided, prices.proof)
                    elif self.problem.objective.seeks_cycle and prices.bound > self._most_workers(size):
                        self._raise_bound(cycle + 1, undivided, prices.proof)
                    elif undivided and prices.bound > self._most_workers(size):
                        self.has_undivided = False
                        break
            except MasterError:
                self.job.settings.notify(NO_PRICES)
                self.priced_at = 0
                break
        self.instances.clear()

    def bound_penalty(self) -> None:
        """Raise the bound on the penalty, where that is the objective."""
        problem, cycle = self.problem, self.job.presolved.cycle
        if not (problem.objective == PENALTY and self.priced_at and self.go_on() and all(self.ways)):
            return
        workers, pricing = (
            self._most_workers(size_of(problem, self.horizon)),
            PenaltyPricing(problem, self.ways, cycle),
        )
        with suppress(MasterError):
            self.penalty_prices = found = pricing.least_penalty(
                workers, self.kernel.best_load, self._allow(1)
            )
            self.ledger.raise_bound(found.bound, NAME, PACKING)
            share, plan = Tuning.penalty_conflict_share, self.ledger.balance
            if plan and self.go_on() and conflicts_may_pay(problem, cycle, share * self._pricing_seconds()):
                self.penalty_prices = found = ConflictPenaltyPricing(pricing).least_penalty(
                    workers, found, plan, self.kernel, self._allow(share)
                )
                self.ledger.raise_bound(found.bound, NAME, PACKING)

    def _pricing_seconds(self) -> float:
        return min(Tuning.pricing_seconds, self.job.seconds_left * Tuning.pricing_share)

    def _allow(self, share: float) -> beam.GoOn:
        """A share of the time that pricing may take, from now."""
        clock = self.job.settings.clock
        end = clock.now() + share * self._pricing_seconds()
        return lambda work: self.go_on(work) and clock.now() < end

    def _most_workers(self, size: Allowed) -> int:
        return size.workers or size.stations * self.problem.workers_per_station

    def _raise_bound(self, bound: int, undivided: bool, proof: Proof) -> None:
        if undivided:
            self.ledger.undivided_bound = max(self.ledger.undivided_bound, bound)
        else:
            self.ledger.raise_bound(bound, NAME, proof)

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

    def _one_better(self) -> int | None:
        return None if self.ledger.value is None else self.ledger.value - 1

    def _limits(self, target: int | None) -> tuple[int, Allowed]:
        """The cycle time and the size of a pass that seeks a value of at most `target`."""
        problem = self.problem
        if target is not None and not problem.objective.is_cost:
            problem = problem.held(target)
        return problem.cycle or self.job.presolved.cycle, size_of(problem, self.horizon)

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


def size_of(problem: Problem, horizon: int) -> Allowed:
    """Workers are counted where they are limited, minimised, or part of the cost."""
    stations = min(horizon, problem.most_stations or horizon)
    if problem.objective.is_head_count or problem.objective.counts_idle_time:
        return Allowed(stations, problem.most_workers or stations * problem.workers_per_station)
    return Allowed(stations, problem.workers)
