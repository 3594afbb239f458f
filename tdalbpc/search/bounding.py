"""Finds the prices that bound a line best: those of one of its capacities, or those with conflicts."""

from collections.abc import Callable, Iterator

from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Problem
from tdalbpc.search.beam import GoOn, Kernel
from tdalbpc.search.conflict_prices import ConflictPricing, may_help
from tdalbpc.search.prices import Prices, Pricing
from tdalbpc.search.totals import tight_groups
from tdalbpc.search.tuning import Tuning


def ever_better_prices(
    problem: Problem, cycle: int, kernel: Kernel, allow: Callable[[float], GoOn]
) -> Iterator[Prices]:
    """Each beats the total load and those before it. `allow` gives a share of the time for pricing."""
    ways = usable_ways(problem, cycle)
    if not all(ways):
        return
    load = sum(min(problem.time.total_use(item, way) for way in each) for item, each in enumerate(ways))
    best = load / problem.time.room(cycle)
    further = [group.totals[0].capacity for group in tight_groups(problem, cycle) if not group.of_kinds]
    capacities = [problem.time, *further][: Tuning.priced_capacities]
    for capacity in capacities:
        if (go_on := allow(1 / len(capacities)))(0):
            prices = Pricing(problem, ways, capacity, cycle).solve(kernel.best_load, go_on)
            if prices and prices.workers > best:
                yield prices
                best = prices.workers
    if not problem.divisible and may_help(problem, cycle) and (go_on := allow(1))(0):
        by_item = ConflictPricing(problem, cycle).solve(kernel, go_on)
        if by_item and by_item.workers > best + Tuning.least_conflict_gain:
            yield by_item
