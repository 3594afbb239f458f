"""A problem at one cycle time and in one direction, ready for the kernel."""

from collections.abc import Sequence

import numpy as np

from tdalbpc.presolve.bounds import most_ticks
from tdalbpc.presolve.sizes import measure_sizes
from tdalbpc.presolve.windows import reach, windows
from tdalbpc.problem import Problem
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.fitting import allowances, station_kinds
from tdalbpc.problem.objectives import counts_moves
from tdalbpc.problem.primitives import Way
from tdalbpc.search.dominance import dominators
from tdalbpc.search.floor import pack_floor
from tdalbpc.search.heads import Heads
from tdalbpc.search.kernel.arrays import UNLIMITED, Array, Operators
from tdalbpc.search.operators import chooses_operators, first_prices, group_operators, pack_operators
from tdalbpc.search.packing import integers, pack_graph, pack_limits
from tdalbpc.search.prices import Prices
from tdalbpc.search.steps import Steps
from tdalbpc.search.totals import tight_groups


def can_mirror(problem: Problem) -> bool:
    """Station numbers count from the front. Deferring has no mirror image; a U is its own."""
    by_number = problem.has_windows or (counts_moves(problem) and not problem.floor.old)
    return not (by_number or problem.deferring or problem.u_shaped)


class Instance:
    """No pass over it may have more than `horizon` stations. The first of `prices` prunes, and all guide."""

    def __init__(
        self,
        problem: Problem,
        cycle: int,
        horizon: int,
        mirrored: bool = False,
        prices: Sequence[Prices] = (),
        heads: Heads | None = None,
    ) -> None:
        self.problem = problem = problem.mirrored() if mirrored else problem
        # Another thread may have gone on to a shorter cycle time, whose prices would prune valid loads here.
        prices = [each for each in prices if each.cycle >= cycle]
        self.cycle, self.mirrored, self.prices = cycle, mirrored, next(iter(prices), None)
        self.capacity = problem.time.room(cycle)
        # No station can make use of more workers than all the work needs.
        useful = -(-most_ticks(problem) // cycle) if problem.workers_per_station > 1 else 1
        self.kinds = station_kinds(problem, max(1, useful))
        self.base_workers, self.most_workers = allowances(problem, self.kinds)[0], self.kinds[-1].workers
        self.sizes = measure_sizes(problem, cycle)
        ways = [
            [w for w in each if len(w.pieces) == 1 or n not in problem.mates]
            for n, each in enumerate(self.sizes.ways)
        ]
        self.steps = Steps(problem, ways, horizon, with_moves := counts_moves(problem))
        self.homes = [item.homes if with_moves else () for item in problem.items]
        self.whole = [[len(way.pieces) for way in each] == [1] for each in ways]
        self.penalties = [_penalties(problem, number, each) for number, each in enumerate(ways)]
        self.groups = tight_groups(problem, cycle)
        may_advance = self._may_advance()
        least_division = [min(each, default=UNLIMITED) for each in self.penalties]
        found = [] if chooses_operators(problem) else self._dominators(may_advance, least_division)
        self.graph = pack_graph(problem, self.steps, self.prices, found, may_advance, least_division)
        nodes = list(zip(self.steps.items, self.steps.left, strict=True))
        others = [integers(each.least(problem, nodes)) / each.station for each in prices[1:]]
        self.worth = (
            np.mean([self.graph.price / prices[0].station, *others], axis=0) if prices else 0
        )  # by node
        self.has_one_price = not others
        self.limits = pack_limits(problem, self.steps, self.groups, cycle, self.most_workers)
        self.floor = pack_floor(problem)
        self.operator_groups = group_operators(problem)
        self.operators = pack_operators(problem, self.operator_groups, self.steps, cycle, self.most_workers)
        self.free = integers([len(group) for group in self.operator_groups] * self.operators.active)
        self._priced: dict[int, Operators] = {}
        if self.operators.active:  # states that differ in such items alone are compared: see `kernel.slots`
            self.graph.key[1 + np.flatnonzero(may_advance)] = 0
        self.source = np.repeat(
            np.arange(len(self.graph.load_left)), np.diff(self.graph.step_start)
        )  # by step
        self.earliest, self.latest, self.stations_after = self._windows()
        self.has_heads = bool(heads and heads.cycle >= cycle)
        if heads and self.has_heads:
            self.stations_after = np.maximum(
                self.stations_after, (heads.heads if mirrored else heads.tails) - 1
            )
        self.longest_load = self._longest_load()

    def priced_operators(self, workers: int) -> Operators:
        if self.operators.active and workers not in self._priced:
            price = first_prices(self.operators, self.free, workers)
            self._priced[workers] = self.operators._replace(price=price)
        return self._priced.get(workers, self.operators)

    def _may_advance(self) -> list[bool]:
        """Which items lose nothing by being finished earlier.

        It could make loads less even, part a tie, or take from a later station the item that allows its
        workers.
        """
        problem = self.problem
        return [
            not problem.objective.counts_idle_time
            and number not in problem.mates
            and min(item.workers, self.most_workers) == self.base_workers
            for number, item in enumerate(problem.items)
        ]

    def _dominators(self, may_advance: list[bool], least_division: list[int]) -> list[list[int]]:
        free = [
            can and not (homes or item.has_window) and item.declared is None and len(item.legs) == 2
            for item, can, homes in zip(self.problem.items, may_advance, self.homes, strict=True)
        ]
        may_stay_whole = [
            bool(ways and len(ways[0].pieces) == 1 and least)
            for ways, least in zip(self.sizes.ways, least_division, strict=True)
        ]
        return dominators(self.problem, self.sizes.least, may_stay_whole, free)

    def _windows(self) -> tuple[Array, Array, Array]:
        """By item: its window on a line of any length, and the stations that must follow its last piece."""
        problem, filled = self.problem, reach(self.problem, self.sizes, self.cycle)
        earliest, latest = windows(problem, filled, NEVER)
        after = integers(filled.from_end) - 1
        after[slice(None) if problem.u_shaped else list(problem.deferring)] = 0
        return integers(earliest), integers(latest), after

    def _longest_load(self) -> int:
        """More steps than any station can take."""
        room = self.capacity * self.most_workers
        return int(np.searchsorted(np.cumsum(sorted(self.sizes.smallest)), room, "right")) + 1


def _penalties(problem: Problem, item: int, ways: list[Way]) -> list[int]:
    """The load that each way of dividing an item adds."""
    use, whole = problem.time.total_use, problem.items[item].whole
    return [use(item, way) - use(item, whole) for way in ways if len(way.pieces) > 1]
