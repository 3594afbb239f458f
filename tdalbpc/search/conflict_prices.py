"""Prices for whole items from bin packing with conflicts, which brings the precedences into the bound.

Two items cannot share a station if the work between them, which would have to join them there, overfills it.
The same holds for any pieces of the two, unless the earlier may defer, since nothing waits for a deferred
piece. An item between them that may defer counts with its first piece.
That needs a straight line, and one worker at each station.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tdalbpc.presolve.sizes import measure_sizes
from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Way
from tdalbpc.search.beam import GoOn, Kernel
from tdalbpc.search.kernel.arrays import Array
from tdalbpc.search.master import open_master
from tdalbpc.search.packing import as_flags, integers
from tdalbpc.search.prices import GRID, ROUND_WORK, ROW_WORK, SMOOTHING, TOLERANCE, UNIT, Prices
from tdalbpc.search.tuning import Tuning

TURNS = 20_000  # of the branch and bound for one item, before its simple bound is taken instead
TURN_WORK = 5
TRIAL_FLOOR = 0.9  # of a station: under smoothed prices, a load worth less than this is not looked for


@dataclass(frozen=True)
class ItemPrices(Prices):
    by_task: dict[int, int]  # by an item's first task, which it keeps in a stretch

    def least(self, problem: Problem, options: Iterable[tuple[int, Sequence[Way]]]) -> list[int]:
        return [
            self.by_task[problem.items[item].tasks[0]] * any(way.pieces for way in ways)
            for item, ways in options
        ]


def may_help(problem: Problem, cycle: int) -> bool:
    """With many items in a station, conflicts seldom keep it from being filled, and pricing is slow."""
    count = len(problem.items)
    is_plain = not problem.u_shaped and problem.workers_per_station == 1
    few_in_a_station = count * problem.time.room(cycle) <= Tuning.conflict_load * problem.work
    return is_plain and few_in_a_station and count <= Tuning.conflict_items


class ConflictKnapsack:
    """Finds the dearest loads of some pieces, each given as its item and its load. Longest must be first."""

    def __init__(self, problem: Problem, cycle: int, pieces: Sequence[tuple[int, int]]) -> None:
        count, room = len(pieces), problem.time.room(cycle)
        self.cells = cells = min(room, GRID)
        self.sizes = integers([load * cells // room for _, load in pieces])
        awaited = integers([load * cells // room for load in measure_sizes(problem, cycle).awaited])
        # Sums of at most `conflict_items` sizes of at most GRID are exact in 32-bit floats, whose product is
        # fast.
        follows = as_flags(problem.graph.followers(), len(awaited)).astype(np.float32)
        between = (follows * np.minimum(awaited, cells).astype(np.float32)) @ follows
        between[list(problem.deferring)] = 0
        np.fill_diagonal(between, cells)  # the pieces of one item go to different stations
        items = [item for item, _ in pieces]
        between = (between + between.T)[np.ix_(items, items)]
        self._conflicts = np.ascontiguousarray(between + self.sizes[:, None] + self.sizes[None, :] > cells)
        longest = int(np.searchsorted(np.cumsum(self.sizes[::-1]), cells, "right"))
        self._table = np.zeros((count + 1, cells + 1), np.int32)
        self._loads, self._worth = np.zeros((count + 1, longest + 1), np.int64), np.zeros(count, np.int64)

    def search(self, kernel: Kernel, values: Array, floor: float) -> tuple[int, int]:
        """What no load is worth more than, and the work done. It seeks loads above `floor` stations."""
        arrays = (self.sizes, values, self._conflicts, self._table, self._loads, self._worth)
        turns = kernel.best_loads(*arrays, int(floor * UNIT), TURNS)
        return int(self._worth.max()), (turns * TURN_WORK + self._table.size) * kernel.slowness

    def improving(self, duals: Array) -> list[dict[int, int]]:
        """The loads of the last search that are worth more than a station by `duals`, as columns."""
        loads = self._loads[:-1]
        held = np.cumprod(loads >= 0, axis=1).astype(bool)
        rows = np.flatnonzero((duals[loads] * held).sum(axis=1) > 1 + TOLERANCE)
        return [dict.fromkeys(loads[row, held[row]].tolist(), 1) for row in rows]


class ConflictPricing:
    """Its rows are the items, longest first."""

    def __init__(self, problem: Problem, cycle: int) -> None:
        self.problem, self.cycle = problem, cycle
        loads = (problem.time.total_use(number, item.whole) for number, item in enumerate(problem.items))
        self.pieces = sorted(enumerate(loads), key=lambda piece: -piece[1])
        self.knapsack = ConflictKnapsack(problem, cycle, self.pieces)

    def solve(self, kernel: Kernel, go_on: GoOn) -> ItemPrices | None:
        """The best prices met for as long as `go_on` allows."""
        knapsack, count = self.knapsack, len(self.pieces)
        best, centre, work = None, knapsack.sizes / knapsack.cells, 1
        with open_master([1] * count) as master:
            columns = [{row: 1} for row in range(count)]
            while columns and go_on(work):
                for column in columns:
                    master.add_column(1, column)
                duals, work = np.clip(np.array(master.duals()), 0, 1), ROUND_WORK + ROW_WORK * count
                for trial, floor in ((SMOOTHING * centre + (1 - SMOOTHING) * duals, TRIAL_FLOOR), (duals, 1)):
                    values = (np.minimum(trial, 1) * UNIT).astype(np.int64)
                    (worth, spent), total = knapsack.search(kernel, values, floor), int(values.sum())
                    work += spent
                    if not best or total / worth > best.workers:
                        tasks = (self.problem.items[item].tasks[0] for item, _ in self.pieces)
                        by_task = dict(zip(tasks, values.tolist(), strict=True))
                        best = ItemPrices(worth, total, self.cycle, self.problem.time.label, by_task)
                        centre = values / worth
                    if columns := knapsack.improving(duals):
                        break
        return best
