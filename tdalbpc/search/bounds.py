"""The bounds of a job that need no pass, and the prices and deadlines that they leave for the passes."""

from collections.abc import Callable
from contextlib import suppress

from tdalbpc.presolve.bounds import longest_piece
from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Problem, Proof
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.job import Job
from tdalbpc.problem.objectives import PENALTY
from tdalbpc.problem.presolved import PACKING, TOTAL_WORK
from tdalbpc.search import beam, heads, load_prices
from tdalbpc.search.bounding import ever_better_prices
from tdalbpc.search.conflict_prices import ItemPrices
from tdalbpc.search.master import MasterError
from tdalbpc.search.operators import chooses_operators
from tdalbpc.search.penalty_bound import ConflictPenaltyPricing, PenaltyPricing, conflicts_may_pay
from tdalbpc.search.prices import PenaltyPrices, Prices
from tdalbpc.search.restriction import restrict
from tdalbpc.search.scoring import Allowed
from tdalbpc.search.totals import tight_groups
from tdalbpc.search.tuning import Tuning

NAME = "search"
RESTRICTED = (
    "A task has too many pieces to try in every order, so the search can find plans but prove little."
)
NO_PRICES = "HiGHS could not be run, so the search goes on without its packing bound."


class Bounds:
    def __init__(self, job: Job, kernel: beam.Kernel, wanted: Callable[[], bool] = lambda: True) -> None:
        self.job, self.ledger, self.kernel, self.wanted = job, job.ledger, kernel, wanted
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
        self.priced_at: int | None = None
        self.over = False
        if not job.problem.objective.is_cost:  # so that no pass is asked for no stations, or no cycle time
            self.ledger.raise_bound(1, NAME, TOTAL_WORK)

    def go_on(self, work_done: int = 0) -> bool:
        self.job.settings.clock.charge(work_done)
        return bool(self.job.seconds_left) and not (self.ledger.settled or self.over) and self.wanted()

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
        self._take_up_prices()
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
                    self._take_up_prices()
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
        self._take_up_prices()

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

    def _take_up_prices(self) -> None:
        """For `Passes`: the prices or the deadlines have changed."""

    def _one_better(self) -> int | None:
        return None if self.ledger.value is None else self.ledger.value - 1

    def _limits(self, target: int | None) -> tuple[int, Allowed]:
        """The cycle time and the size of a pass that seeks a value of at most `target`."""
        problem = self.problem
        if target is not None and not problem.objective.is_cost:
            problem = problem.held(target)
        return problem.cycle or self.job.presolved.cycle, size_of(problem, self.horizon)


def size_of(problem: Problem, horizon: int) -> Allowed:
    """Workers are counted where they are limited, minimised, or part of the cost."""
    stations = min(horizon, problem.most_stations or horizon)
    if problem.objective.is_head_count or problem.objective.counts_idle_time:
        return Allowed(stations, problem.most_workers or stations * problem.workers_per_station)
    return Allowed(stations, problem.workers)
