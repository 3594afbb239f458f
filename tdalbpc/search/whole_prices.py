"""The search's prices, rounded down to small whole numbers: for the rows of a model, and for certificates."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Problem
from tdalbpc.problem.presolved import PriceList
from tdalbpc.problem.primitives import Way
from tdalbpc.search.beam import GoOn, Kernel
from tdalbpc.search.bounding import ever_better_prices
from tdalbpc.search.conflict_prices import ConflictPricing, may_help
from tdalbpc.search.master import MasterError
from tdalbpc.search.penalty_bound import PenaltyPricing
from tdalbpc.search.prices import Prices

SCALES_PER_DOUBLING = 64  # that are tried, and so every scale up to twice this
CONFLICT_ITEMS = 300  # with more, and many in a station, prices with conflicts take too long


def price_lists(
    problem: Problem, cycle: int, kernel: Kernel, allow: Callable[[float], GoOn], most: int
) -> Iterator[PriceList]:
    """Ever better prices, under which no station is worth more than `most`. `allow` shares out the effort."""
    with suppress(MasterError):  # the search has told the user
        for prices in ever_better_prices(problem, cycle, kernel, allow):
            yield _Rounding(problem, prices).smallest(most)


def conflict_lists(
    problem: Problem, cycle: int, kernel: Kernel, go_on: GoOn, most: int
) -> Iterator[PriceList]:
    """Prices with conflicts, for a straight line with stations so full that the search does without them."""
    is_plain = not problem.divisible and problem.workers_per_station == 1 and bool(problem.graph.arcs)
    if is_plain and len(problem.items) <= CONFLICT_ITEMS and not may_help(problem, cycle):
        with suppress(MasterError):
            if prices := ConflictPricing(problem, cycle).solve(kernel, go_on):
                yield _Rounding(problem, prices).smallest(most)


def penalty_lists(
    problem: Problem, cycle: int, workers: int, kernel: Kernel, go_on: GoOn, most: int
) -> Iterator[tuple[PriceList, Fraction]]:
    """The prices of `penalty_bound` at ever finer scales, each with the price of a tick of penalty."""
    if not all(ways := usable_ways(problem, cycle)):
        return
    with suppress(MasterError):
        _, prices, rate = PenaltyPricing(problem, ways, cycle).least_penalty(workers, kernel.best_load, go_on)
        if prices:
            rounding, finest = _Rounding(problem, prices), most // problem.workers_per_station
            for scale in (finest >> halvings for halvings in reversed(range(finest.bit_length()))):
                yield rounding.at(scale), Fraction(rate) * rounding.factor(scale)


class _Rounding:
    def __init__(self, problem: Problem, prices: Prices) -> None:
        self.prices, self.crew = prices, problem.workers_per_station
        self.ways = usable_ways(problem, prices.cycle)
        pieces = [(n, p) for n, each in enumerate(self.ways) for p in {p for way in each for p in way.pieces}]
        alone = [(item, [Way((piece,))]) for item, piece in pieces]
        self.fine = dict(zip(pieces, prices.least(problem, alone), strict=True))
        # Items whose ways have the same prices are alike.
        self.alike = Counter(
            frozenset(tuple(self.fine[item, piece] for piece in way.pieces) for way in each)
            for item, each in enumerate(self.ways)
        )

    def factor(self, per_worker: int) -> Fraction:
        """A load of w ≤ crew workers was worth at most w × station, so it stays under w × per_worker + 1."""
        return Fraction(self.crew * per_worker + 1, self.crew * self.prices.station + 1)

    def total(self, per_worker: int) -> int:
        above, below = self.factor(per_worker).as_integer_ratio()
        return sum(
            count * min(sum(price * above // below for price in way) for way in each)
            for each, count in self.alike.items()
        )

    def at(self, per_worker: int) -> PriceList:
        above, below = self.factor(per_worker).as_integer_ratio()
        by_item = tuple(
            {piece: self.fine[item, piece] * above // below for way in each for piece in way.pieces}
            for item, each in enumerate(self.ways)
        )
        return PriceList(self.prices.label, per_worker, self.total(per_worker), by_item)

    def smallest(self, most: int) -> PriceList:
        """At the smallest scale that keeps the bound, or else as much of it as `most` allows."""
        best, best_bound, scale = 1, 0, 1
        while scale * self.crew <= most and best_bound < self.prices.bound:
            if (bound := -(-self.total(scale) // scale)) > best_bound:
                best, best_bound = scale, bound
            scale += max(1, scale // SCALES_PER_DOUBLING)
        return self.at(best)
