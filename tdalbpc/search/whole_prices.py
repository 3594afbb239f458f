"""The search's prices, rounded down to small whole numbers: for the rows of a model, and for certificates."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Problem
from tdalbpc.problem.presolved import PriceList
from tdalbpc.problem.primitives import Way
from tdalbpc.search.beam import GoOn, Kernel
from tdalbpc.search.bounding import ever_better_prices
from tdalbpc.search.master import MasterError
from tdalbpc.search.prices import Prices

SCALES_PER_DOUBLING = 64  # that are tried, and so every scale up to twice this


def price_lists(
    problem: Problem, cycle: int, kernel: Kernel, allow: Callable[[float], GoOn], most: int
) -> Iterator[PriceList]:
    """Ever better prices, under which no station is worth more than `most`. `allow` shares out the effort."""
    with suppress(MasterError):  # the search has told the user
        for prices in ever_better_prices(problem, cycle, kernel, allow):
            yield _in_whole_numbers(problem, prices, most)


def _in_whole_numbers(problem: Problem, prices: Prices, most: int) -> PriceList:
    """At the smallest scale that keeps their bound, or else as much of it as `most` allows."""
    ways, crew = usable_ways(problem, prices.cycle), problem.workers_per_station
    pieces = [(item, p) for item, each in enumerate(ways) for p in {p for way in each for p in way.pieces}]
    fine = dict(zip(pieces, prices.least(problem, [(i, [Way((p,))]) for i, p in pieces]), strict=True))
    # Items whose ways have the same prices are alike.
    alike = Counter(
        frozenset(tuple(fine[item, piece] for piece in way.pieces) for way in each)
        for item, each in enumerate(ways)
    )

    def rounded(price: int, per_worker: int) -> int:
        """A load of w ≤ crew workers was worth at most w × station, so it stays under w × per_worker + 1."""
        return price * (crew * per_worker + 1) // (crew * prices.station + 1)

    def total(per_worker: int) -> int:
        return sum(
            count * min(sum(rounded(price, per_worker) for price in way) for way in each)
            for each, count in alike.items()
        )

    best, best_bound, scale = 1, 0, 1
    while scale * crew <= most and best_bound < prices.bound:
        if (bound := -(-total(scale) // scale)) > best_bound:
            best, best_bound = scale, bound
        scale += max(1, scale // SCALES_PER_DOUBLING)
    by_item = tuple(
        {piece: rounded(fine[item, piece], best) for way in each for piece in way.pieces}
        for item, each in enumerate(ways)
    )
    return PriceList(prices.label, best, total(best), by_item)
