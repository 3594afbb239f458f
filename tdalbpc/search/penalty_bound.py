"""A lower bound on the total penalty, from the bin-packing relaxation with a limit on the workers.

Give each piece a price such that no worker's load is worth more than P, and let a tick of penalty cost r. In
a plan with m workers, the pieces are worth at most m × P. So r × penalty is at least the sum, over the items,
of the least price and penalty of any way, less m × P. That holds for any prices, and is worked out in
integers.

The prices go by size at first. Then each piece gets a price of its own, and only loads without a conflict
count: see `conflict_prices`.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.primitives import Way
from tdalbpc.search.beam import GoOn, Kernel
from tdalbpc.search.conflict_prices import TRIAL_FLOOR, ConflictKnapsack, may_help
from tdalbpc.search.kernel.arrays import Array
from tdalbpc.search.master import open_master
from tdalbpc.search.prices import (
    GRID,
    ROUND_WORK,
    SMOOTHING,
    TOLERANCE,
    UNIT,
    PenaltyPrices,
    Prices,
    Pricing,
    SizePrices,
)
from tdalbpc.search.tuning import Tuning

PIECE_ROW_WORK = 25_000  # counted for each row in a round with conflicts


@dataclass(frozen=True)
class PiecePrices(Prices):
    by_piece: dict[tuple[int, int], int]  # by its item's first task, and its load

    def least(self, problem: Problem, options: Iterable[tuple[int, Sequence[Way]]]) -> list[int]:
        def price(item: int, way: Way) -> int:
            task = problem.items[item].tasks[0]
            return sum([self.by_piece.get((task, problem.time.use(item, piece)), 0) for piece in way.pieces])

        return [min([price(item, way) for way in ways], default=0) for item, ways in options]


class PenaltyPricing(Pricing):
    def __init__(self, problem: Problem, ways: Sequence[Sequence[Way]], cycle: int) -> None:
        penalties = [[sum(piece.penalty for piece in way.pieces) for way in each] for each in ways]
        self.unit = max(map(max, penalties)) // GRID + 1  # penalties are rounded down to this
        costs = [tuple(penalty // self.unit for penalty in each) for each in penalties]
        self.problem, self.ways, self.costs = problem, ways, costs
        super().__init__(problem, ways, problem.time, cycle, costs)
        self.unavoidable, self.most = sum(map(min, penalties)), sum(map(max, costs))

    def least_penalty(
        self, workers: int, best_load: Callable[..., object], go_on: Callable[[int], bool]
    ) -> PenaltyPrices:
        """The best bound met for as long as `go_on` allows."""
        best, crews, limit_row = 0.0, len(self.rooms), len(self.sizes) + len(self.shapes)
        found, centre = PenaltyPrices(self.unavoidable), None
        with open_master([*self.row_bounds, -workers]) as master:
            self.add_first_columns(
                master, lambda crew, entries: master.add_column(0, entries | {limit_row: -crew})
            )
            master.add_column(self.most + 1, {limit_row: 1})  # one more worker, dearer than any plan
            improving = True
            while improving and go_on(self.round_work):
                duals, improving = np.maximum(master.duals(), 0), False
                if duals[limit_row] < TOLERANCE:  # the limit does not bind, even with the loads so far
                    break
                # In workers: the prices of the sizes, and then that of a unit of penalty.
                own = np.append(
                    np.minimum(duals[: len(self.sizes)] / duals[limit_row], crews), 1 / duals[limit_row]
                )
                for trial in (own if centre is None else SMOOTHING * centre + (1 - SMOOTHING) * own, own):
                    values, rate = (
                        (trial[:-1] / crews * UNIT).astype(np.int64),
                        int(min(trial[-1], crews * GRID) / crews * UNIT) + 1,
                    )
                    crew, load = self.dearest_load(best_load, values)
                    worth = max(1, -(-int(values[load].sum()) // crew))
                    if (excess := self.total(values, rate) - workers * worth) / rate > best:
                        by_size = dict(zip(self.sizes, values.tolist(), strict=True))
                        prices = SizePrices(
                            worth, self.total(values), self.cycle, self.label, self.room, self.cells, by_size
                        )
                        best, centre, found = excess / rate, trial, self.result(excess, prices, rate)
                    if own[load].sum() > crew + TOLERANCE:
                        master.add_column(0, dict(Counter(load.tolist())) | {limit_row: -crew})
                        improving = True
        return found

    def result(self, excess: int, prices: Prices, rate: int) -> PenaltyPrices:
        return PenaltyPrices(max(-(-excess // rate) * self.unit, self.unavoidable), prices, rate / self.unit)


def conflicts_may_pay(problem: Problem, cycle: int, seconds: float) -> bool:
    """Their prices are of no use until they have nearly settled, and gain little if few items are ordered."""
    count = len(problem.items)
    rows = count + sum(len(set(way.pieces)) for item in problem.items for way in item.forms)
    if (
        not may_help(problem, cycle)
        or count <= Tuning.polish_items
        or Tuning.penalty_row_seconds * rows**2 > seconds
    ):
        return False
    ordered_pairs = sum(each.bit_count() for each in problem.graph.followers())
    return ordered_pairs >= Tuning.least_order_strength * count * (count - 1) / 2


class ConflictPenaltyPricing:
    """Its rows are the pieces, longest first, and then the items and the limit on the workers."""

    def __init__(self, by_size: PenaltyPricing) -> None:
        self.by_size, self.problem = by_size, (problem := by_size.problem)
        use = problem.time.use
        self.ways = [(item, way) for item, each in enumerate(by_size.ways) for way in each]
        self.pieces = {(item, use(item, piece)): piece for item, way in self.ways for piece in way.pieces}
        order = sorted(self.pieces, key=lambda piece: -piece[1])
        self.row = {piece: number for number, piece in enumerate(order)}
        self.knapsack = ConflictKnapsack(problem, by_size.cycle, order)
        self.rows = [[self.row[item, use(item, piece)] for piece in way.pieces] for item, way in self.ways]
        self.costs = np.array([cost for each in by_size.costs for cost in each], np.int64)
        self._rows = np.concatenate(self.rows)
        self._way_starts = np.cumsum([0, *map(len, self.rows)])[:-1]
        self._item_starts = np.cumsum([0, *map(len, by_size.ways)])[:-1]

    def least_penalty(
        self, workers: int, start: PenaltyPrices, plan: Balance, kernel: Kernel, go_on: GoOn
    ) -> PenaltyPrices:
        """The best bound met for as long as `go_on` allows, from the prices by size and a plan's loads."""
        count, use, found = len(self.row), self.problem.time.use, start
        limit_row = count + len(self.problem.items)
        centre, best, work = self._centre(start), -np.inf, 1
        with open_master([0] * count + [1] * len(self.problem.items) + [-workers]) as master:
            for (item, _), rows, cost in zip(self.ways, self.rows, self.costs.tolist(), strict=True):
                master.add_column(cost, {count + item: 1} | {row: -n for row, n in Counter(rows).items()})
            master.add_column(self.by_size.most + 1, {limit_row: 1})
            columns = [{row: 1} for row in range(count)]
            columns += [
                {self.row[s.item, use(s.item, s.piece)]: 1 for s in each.steps} for each in plan.stations
            ]
            while columns and go_on(work):
                for column in columns:
                    master.add_column(0, column | {limit_row: -1})
                duals, work = np.maximum(master.duals(), 0), ROUND_WORK + PIECE_ROW_WORK * limit_row
                if duals[limit_row] < TOLERANCE:
                    break
                own = np.append(np.minimum(duals[:count] / duals[limit_row], 1), 1 / duals[limit_row])
                for trial, floor in ((SMOOTHING * centre + (1 - SMOOTHING) * own, TRIAL_FLOOR), (own, 1)):
                    values, rate = (trial[:-1] * UNIT).astype(np.int64), int(min(trial[-1], GRID) * UNIT) + 1
                    worth, spent = self.knapsack.search(kernel, values, floor)
                    work += spent
                    if (excess := self._total(values, rate) - workers * worth) / rate > best:
                        best, centre = excess / rate, trial
                        result = self.by_size.result(excess, self._prices(values, worth), rate)
                        found = result if result.bound >= found.bound and excess > 0 else found
                    if columns := self.knapsack.improving(own):
                        break
        return found

    def _centre(self, start: PenaltyPrices) -> Array:
        """In workers: the first prices of the pieces, and then that of a unit of penalty."""
        values, station = np.append(self.knapsack.sizes, 1), self.knapsack.cells
        if start.prices:
            alone = [(piece[0], [Way((self.pieces[piece],))]) for piece in self.row]
            values = np.append(start.prices.least(self.problem, alone), start.rate * self.by_size.unit)
            station = start.prices.station
        centre: Array = np.minimum(values / station, 1)
        return centre

    def _total(self, values: Array, rate: int) -> int:
        by_way = np.add.reduceat(values[self._rows], self._way_starts) + rate * self.costs
        return int(np.minimum.reduceat(by_way, self._item_starts).sum())

    def _prices(self, values: Array, worth: int) -> PiecePrices:
        keys = ((self.problem.items[item].tasks[0], load) for item, load in self.row)
        by_piece = dict(zip(keys, values.tolist(), strict=True))
        return PiecePrices(worth, self._total(values, 0), self.by_size.cycle, self.by_size.label, by_piece)
