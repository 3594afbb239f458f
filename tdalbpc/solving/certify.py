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
    ConfirmedBound,
    check_claim,
    confirm,
    first_objective,
    least_value,
    plan_values,
    require_valid,
    supposing,
)
from tdalbpc.verifier.proofs.argument import Argument
from tdalbpc.verifier.proofs.certificate import FORMAT, Certificate, Claim, Prices, Step, digest, to_data
from tdalbpc.verifier.proofs.effort import MOST_STEPS, Effort, RefusalError
from tdalbpc.verifier.proofs.relaxation import Relaxation

if TYPE_CHECKING:
    from tdalbpc.search.beam import Kernel

MOST_WORTH = 20_000  # of a station; the checker's knapsack has no more entries for an item
SUMMED, PRICED = 8, 3  # capacities, the tightest first
PRICING_SHARE = 0.4  # of the time left, for one list of prices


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
        prover = Prover(line, end, stop or threading.Event(), MOST_STEPS // len(wanted))
        claims.append(prover.strongest(claim))
    certificate = Certificate(FORMAT, digest(line), tuple(claims))
    confirmed = confirm(line, plan, certificate)
    with atomic_write(path) as stream:
        stream.write(dumps(to_data(certificate), indent=1) + "\n")
    return confirmed


class Prover:
    """Its claims take the checker no more than so many `steps`."""

    def __init__(self, line: Line, deadline: float, stop: threading.Event, steps: int) -> None:
        self.line, self.deadline, self.stop, self.steps = line, deadline, stop, steps
        self._prices: dict[tuple[Fraction, str, bool], list[Prices]] = {}

    def go_on(self) -> bool:
        return time.monotonic() < self.deadline and not self.stop.is_set()

    def strongest(self, wanted: Claim) -> Claim:
        """The totals are tried even if there is no time."""
        best = wanted._replace(bound=least_value(wanted.objective))
        if wanted.objective == "penalty":
            with suppress(RefusalError):
                for claim in self._least_penalty(wanted) if wanted.bound else ():
                    best = claim if claim.bound > best.bound and self._holds(claim) else best
                    if best.bound >= wanted.bound:
                        break
            return best
        for thorough in (False, True):
            # Down from the plan's value in doubling steps, and after the first success by bisection.
            high, step = wanted.bound, 1
            while best.bound < high and (self.go_on() or not thorough):
                bound = max(high - step + 1, (best.bound + high + 1) // 2)
                if proved := self._prove(wanted._replace(bound=bound), thorough):
                    best = proved
                else:
                    high, step = bound - 1, 2 * step
        return best

    def _holds(self, claim: Claim) -> bool:
        """The checker may refuse a sound claim for the effort that it takes."""
        with suppress(RefusalError):
            check_claim(self.line, claim, Effort(self.steps))
            return True
        return False

    def _prove(self, claim: Claim, thorough: bool) -> Claim | None:
        with suppress(RefusalError):  # the line has a statement that no argument covers
            line, workers = supposing(self.line, claim, Effort(math.inf))
            for prices, steps in self._attempts(line, workers, claim, thorough):
                used = {step.by: prices[step.by] for step in steps if step.by in prices}
                if self._holds(proved := claim._replace(prices=used, steps=steps)):
                    return proved
        return None

    def _attempts(
        self, line: Relaxation, workers: int, claim: Claim, thorough: bool
    ) -> Iterator[tuple[dict[str, Prices], tuple[Step, ...]]]:
        """Arguments that refute so many workers, the simplest first."""
        for item in (item for item, ways in enumerate(line.ways) if not ways):
            yield {}, (Step("misfit", task=line.name(item)),)
            return
        argument, capacities = Argument(line, workers, claim), _tightest(line)
        sums = [Step("line", name) for name in capacities[:SUMMED]] + list(_sums_by_group(line))
        arguing = Arguing(argument, sums, self.go_on)

        def concluded() -> Iterator[tuple[dict[str, Prices], tuple[Step, ...]]]:
            for conclusion in (each for each in arguing.conclusions() if each.workers > workers):
                yield argument.prices, arguing.steps_to(conclusion)
                return

        yield from concluded()
        if not thorough:
            return
        arguing.raise_levels()
        yield from concluded()
        for capacity, by_conflicts in [*((name, False) for name in capacities[:PRICED]), ("time", True)]:
            for prices in self._priced(line, capacity, by_conflicts):
                if arguing.add(prices):
                    yield from concluded()
                    arguing.raise_levels()
                    yield from concluded()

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

    def _least_penalty(self, wanted: Claim) -> Iterator[Claim]:
        """By the penalties that no plan avoids, and then by prices at ever finer scales."""
        from tdalbpc.search.whole_prices import penalty_lists

        def claim(by: Prices, rate: Fraction) -> Claim:
            step = Step("penalty", "prices1", rate=rate.as_integer_ratio())
            posed = wanted._replace(prices={step.by: by}, steps=(step,))
            line.effort = Effort(self.steps)
            return posed._replace(bound=Argument(line, workers, posed).least_penalty(step.by, rate))

        line, workers = supposing(self.line, wanted, Effort(math.inf))
        packing = Packing(line, "time")
        # With no prices, and at this rate, all the stations together are worth less than a tick.
        yield claim(Prices("time", 1, {}), Fraction(workers + 1))
        if self.go_on() and all(line.ways) and packing.problem.time.room(CYCLE):
            for prices, rate in penalty_lists(
                packing.problem, CYCLE, workers, _kernel(), self._allow(1), MOST_WORTH
            ):
                if self.go_on() and (rate := rate.limit_denominator(MOST_WORTH * math.ceil(1 / rate))):
                    yield claim(packing.lifted(prices), rate)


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

    def workers(name: str) -> Fraction:
        uses, size, _ = line.capacity(name)
        return sum(own[line.whole(item)] for item, own in enumerate(uses)) / size if size else Fraction(0)

    return sorted(names, key=workers, reverse=True)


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
