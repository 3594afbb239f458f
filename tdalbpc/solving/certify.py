"""Writes the strongest lower bound that has a short certificate. The verifier checks it first."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING

from tdalbpc.arguments import checked
from tdalbpc.files import StrPath, atomic_write, check_output
from tdalbpc.line import Line
from tdalbpc.lowering.packing import CYCLE, Packing
from tdalbpc.plan import Plan
from tdalbpc.planfile import dumps
from tdalbpc.solving.arguing import Arguing
from tdalbpc.solving.solve import check_time_limit
from tdalbpc.verifier.proofs import (
    HEAD_COUNTS,
    ConfirmedBound,
    check_claim,
    first_objective,
    least_value,
    outcome,
    plan_values,
    require_valid,
    supposing,
)
from tdalbpc.verifier.proofs.argument import Argument
from tdalbpc.verifier.proofs.certificate import (
    DIGEST_LENGTH,
    FORMAT,
    MOST_BYTES,
    Certificate,
    Claim,
    Prices,
    Step,
    digest,
    to_data,
)
from tdalbpc.verifier.proofs.effort import MOST_STEPS, Effort, RefusalError
from tdalbpc.verifier.proofs.relaxation import Relaxation

if TYPE_CHECKING:
    from tdalbpc.search.beam import Kernel

MOST_WORTH = 20_000  # of a station; the checker's knapsack has no more entries for an item
SUMMED, PRICED = 8, 3  # capacities, the tightest first
FEW_ITEMS = 300  # up to here, the sums before and after each item take less time than prices do
PRICING_SHARE = 0.5  # of the time left, for one list of prices


@checked
def certify(
    line: Line, plan: Plan, path: StrPath, *, time_limit: float = 10.0, stop: threading.Event | None = None
) -> ConfirmedBound:
    """Write a certificate for `verify_proof` to `path`, and return what it shows about the valid plan.

    It has a bound on the line's own objective, and on `penalty` and `smooth` if the plan has minimised them.
    When the time is up, or `stop` is set, it gets the best bounds so far.
    """
    deadline = time.monotonic() + time_limit
    check_time_limit(time_limit)
    check_output(path)
    require_valid(line, plan)
    values, first = plan_values(line, plan), first_objective(line)
    held = math.ceil(values[first])
    wanted = [Claim(first, held)]
    further = dict.fromkeys(goal.objective for goal in plan.then if goal.objective in values)
    wanted += [Claim(objective, int(values[objective]), held) for objective in further]
    claims = []
    for number, claim in enumerate(wanted):
        end = time.monotonic() + (deadline - time.monotonic()) / (len(wanted) - number)
        claims.append(Prover(line, claim, end, stop or threading.Event(), len(wanted)).strongest())
    certificate = Certificate(FORMAT, digest(line), tuple(claims))
    with atomic_write(path) as stream:
        stream.write(_text(certificate))
    return outcome(line, values, claims)


def _text(certificate: Certificate) -> str:
    return dumps(to_data(certificate), indent=1) + "\n"


class Prover:
    """Looks for claims and keeps the best. So many `claims` share the checker's limits on steps and bytes."""

    def __init__(
        self, line: Line, wanted: Claim, deadline: float, stop: threading.Event, claims: int
    ) -> None:
        self.line, self.wanted, self.deadline, self.stop = line, wanted, deadline, stop
        self.steps, self.bytes = MOST_STEPS // claims, MOST_BYTES // claims
        self.best = wanted._replace(bound=least_value(wanted.objective))
        self.counts_heads = wanted.objective in HEAD_COUNTS
        self._prices: dict[tuple[Fraction, str, bool], list[Prices]] = {}

    def go_on(self) -> bool:
        return time.monotonic() < self.deadline and not self.stop.is_set() and not self._is_done()

    def strongest(self) -> Claim:
        """Up to the wanted bound. The totals are tried even if there is no time."""
        if self._is_done():
            return self.best
        if self.wanted.objective == "penalty":
            with suppress(RefusalError):
                self._bound_penalty()
            return self.best
        if self.counts_heads:
            self._argue(self.wanted, thorough=True)
        else:
            self._bound_by_work()
        # Only a window of stations makes the argument for a head count depend on the count that it refutes.
        if not self.counts_heads or self.line.places or self.line.new_stations is not None:
            self._narrow(thorough=False)
            self._narrow(thorough=True)
        return self.best

    def _is_done(self) -> bool:
        return self.best.bound >= self.wanted.bound

    def _offer(self, claim: Claim) -> None:
        """The checker decides. It may refuse even a sound claim, for the effort that it takes."""
        alone = Certificate(FORMAT, " " * DIGEST_LENGTH, (claim,))
        if claim.bound > self.best.bound and len(_text(alone).encode()) <= self.bytes:
            with suppress(RefusalError):
                check_claim(self.line, claim, Effort(self.steps))
                self.best = claim

    def _bound_by_work(self) -> None:
        """For a cycle time: that at which the tightest total fills all the workers."""
        line, workers = supposing(self.line, self.wanted, Effort(math.inf))
        name = next(name for name in _tightest(line) if line.capacity(name).timed)
        bound = min(math.ceil(line.cycle * _filled(line, name) / workers), self.wanted.bound)
        self._offer(self.wanted._replace(bound=bound, steps=(Step("line", name),)))

    def _narrow(self, thorough: bool) -> None:
        """Down from the wanted bound in doubling steps, and after the first success by bisection."""
        high, step = self.wanted.bound, 1
        while self.best.bound < high and self.go_on():
            bound = max(high - step + 1, (self.best.bound + high + 1) // 2)
            self._argue(self.wanted._replace(bound=bound), thorough)
            if self.best.bound < bound:
                high, step = bound - 1, 2 * step

    def _argue(self, claim: Claim, thorough: bool) -> None:
        """Offer ever longer arguments, until one proves the claim."""
        line, workers = supposing(self.line, claim, Effort(math.inf))
        if not all(line.ways):
            self._offer(claim._replace(steps=(Step("misfit", task=line.name(line.ways.index([]))),)))
            return
        capacities = _tightest(line)
        sums = [*(Step("line", name) for name in capacities[:SUMMED]), *_sums_by_group(line)]
        arguing = Arguing(argument := Argument(line, workers, claim), sums, self.go_on)
        for _ in self._stages(arguing, capacities[:PRICED]) if thorough else [None]:
            found = arguing.conclusion()
            if found.workers > workers or self.counts_heads:
                steps, bound = arguing.steps_to(found), min(found.workers, claim.bound)
                prices = {step.by: argument.prices[step.by] for step in steps if step.by in argument.prices}
                self._offer(
                    claim._replace(
                        bound=bound if self.counts_heads else claim.bound, prices=prices, steps=steps
                    )
                )
            if self.best.bound >= claim.bound or not self.go_on():
                return

    def _stages(self, arguing: Arguing, capacities: list[str]) -> Iterator[None]:
        """Strengthens the argument, and pauses whenever it may have a better conclusion."""
        yield
        if len(arguing.line.tasks) <= FEW_ITEMS:
            arguing.raise_levels()
            yield
        for capacity in capacities:
            for prices in self._priced(arguing.line, capacity, by_conflicts=False):
                if arguing.add(prices):
                    yield
        arguing.raise_levels()
        yield
        for prices in self._priced(arguing.line, "time", by_conflicts=True):
            if arguing.add(prices):
                arguing.raise_levels()
                yield

    def _priced(self, line: Relaxation, capacity: str, by_conflicts: bool) -> list[Prices]:
        from tdalbpc.search.whole_prices import conflict_lists, price_lists

        if (
            (key := (line.cycle, capacity, by_conflicts)) not in self._prices
            and self.go_on()
            and line.capacity(capacity).room(1)
        ):
            packing = Packing(line, capacity)
            if by_conflicts:
                lists = conflict_lists(packing.problem, CYCLE, _kernel(), self._allow(1), MOST_WORTH)
            else:
                lists = price_lists(packing.problem, CYCLE, _kernel(), self._allow, MOST_WORTH)
            self._prices[key] = list(map(packing.lifted, lists))
        return self._prices.get(key, [])

    def _allow(self, share: float) -> Callable[[int], bool]:
        end = time.monotonic() + share * PRICING_SHARE * (self.deadline - time.monotonic())
        return lambda work: self.go_on() and time.monotonic() < end

    def _bound_penalty(self) -> None:
        """By the penalties that no plan avoids, and then by prices at ever finer scales."""
        from tdalbpc.search.whole_prices import penalty_lists

        def offer(prices: Prices, rate: Fraction) -> None:
            step = Step("penalty", "prices1", rate=rate.as_integer_ratio())
            claim, line.effort = (
                self.wanted._replace(prices={step.by: prices}, steps=(step,)),
                Effort(self.steps),
            )
            self._offer(claim._replace(bound=Argument(line, workers, claim).least_penalty(step.by, rate)))

        line, workers = supposing(self.line, self.wanted, Effort(math.inf))
        # With no prices, and at this rate, all the stations together are worth less than a tick.
        offer(Prices("time", 1, {}), Fraction(workers + 1))
        if not (self.go_on() and all(line.ways) and line.capacity("time").room(1)):
            return
        packing = Packing(line, "time")
        for prices, rate in penalty_lists(
            packing.problem, CYCLE, workers, _kernel(), self._allow(1), MOST_WORTH
        ):
            if not self.go_on():
                return
            offer(packing.lifted(prices), rate.limit_denominator(MOST_WORTH * math.ceil(1 / rate)))


def _kernel() -> "Kernel":
    """A certificate does not wait for the compiler."""
    from tdalbpc.search import compiled
    from tdalbpc.search.beam import PLAIN

    return compiled.cached() or PLAIN


def _tightest(line: Relaxation) -> list[str]:
    """The capacities, by the workers that their totals need. Of `apart`, only the largest groups count."""
    groups = sorted(enumerate(line.line.apart, 1), key=lambda group: -len(group[1]))
    names = [name for name in line.capacity_names if not name.startswith("apart")]
    names += [f"apart{number}" for number, _ in groups[:SUMMED]]

    return sorted(names, key=lambda name: -_filled(line, name))


def _filled(line: Relaxation, capacity: str) -> Fraction:
    """The workers that all items fill, done whole."""
    uses, size, _ = line.capacity(capacity)
    return sum(own[line.whole(item)] for item, own in enumerate(uses)) / size if size else Fraction(0)


def _sums_by_group(line: Relaxation) -> Iterator[Step]:
    """The time for each kind under a limit, and for sets of declared stations that have none in common."""
    for number, limit in enumerate(line.line.limits, 1):
        if limit.kinds:
            yield Step("line", "time", kinds=f"limit{number}")
    work: Counter[frozenset[int]] = Counter()
    for item, allowed in enumerate(line.declared):
        if allowed:
            work[frozenset(allowed)] += line.capacity("time").uses[item][line.whole(item)]
    orders = (
        sorted(work, key=len),
        sorted(work, key=lambda each: -work[each] / len(each)),
        sorted(work, key=len)[::-1],
    )
    for groups in dict.fromkeys(map(_disjoint, orders)) if work else ():
        ids = tuple(tuple(line.line.declared[number - 1].id for number in group) for group in groups)
        yield Step("line", "time", stations=ids)


def _disjoint(sets: list[frozenset[int]]) -> tuple[tuple[int, ...], ...]:
    kept, taken = [], set[int]()
    for each in sets:
        if taken.isdisjoint(each):
            kept.append(tuple(sorted(each)))
            taken |= each
    return tuple(sorted(kept))
