"""Prices for whole items from bin packing with conflicts, which brings the precedences into the bound.

Two items cannot share a station if the work between them, which would have to join them there, overfills it.
That needs a straight line on which nothing is divided, and one worker at each station.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Way
from tdalbpc.search.beam import GoOn, Kernel
from tdalbpc.search.kernel.arrays import Array
from tdalbpc.search.master import Master, open_master
from tdalbpc.search.packing import as_flags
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
    is_plain = not (problem.divisible or problem.u_shaped) and problem.workers_per_station == 1
    few_in_a_station = count * problem.time.room(cycle) <= Tuning.conflict_load * problem.work
    return is_plain and few_in_a_station and count <= Tuning.conflict_items


class ConflictPricing:
    """Its rows are the items, longest first."""

    def __init__(self, problem: Problem, cycle: int) -> None:
        self.problem, count, room = problem, len(problem.items), problem.time.room(cycle)
        self.cycle, self.cells = cycle, min(room, GRID)
        loads = (problem.time.total_use(number, item.whole) for number, item in enumerate(problem.items))
        sizes = np.array([load * self.cells // room for load in loads], np.int64)
        self.order = np.argsort(-sizes, kind="stable")
        self.sizes = sizes[self.order]
        self.conflicts = np.ascontiguousarray(
            _conflicts(problem, sizes, self.cells)[self.order][:, self.order]
        )
        longest = int(np.searchsorted(np.cumsum(self.sizes[::-1]), self.cells, "right"))
        self._table = np.zeros((count + 1, self.cells + 1), np.int32)
        self._loads, self._worth = np.zeros((count + 1, longest + 1), np.int64), np.zeros(count, np.int64)

    def solve(self, kernel: Kernel, go_on: GoOn) -> ItemPrices | None:
        """The best prices met for as long as `go_on` allows."""
        best, centre, count, work = None, self.sizes / self.cells, len(self.sizes), 1
        with open_master([1] * count) as master:
            for row in range(count):
                master.add_column(1, {row: 1})
            added = True
            while added and go_on(work):
                duals, work = np.clip(np.array(master.duals()), 0, 1), ROUND_WORK + ROW_WORK * count
                for trial, floor in ((SMOOTHING * centre + (1 - SMOOTHING) * duals, TRIAL_FLOOR), (duals, 1)):
                    values = (np.minimum(trial, 1) * UNIT).astype(np.int64)
                    arrays = (self.sizes, values, self.conflicts, self._table, self._loads, self._worth)
                    work += (
                        kernel.best_loads(*arrays, int(floor * UNIT), TURNS) * TURN_WORK + self._table.size
                    ) * kernel.slowness
                    worth, total = int(self._worth.max()), int(values.sum())
                    if not best or total / worth > best.workers:
                        tasks = (self.problem.items[item].tasks[0] for item in self.order)
                        by_task = dict(zip(tasks, values.tolist(), strict=True))
                        best = ItemPrices(worth, total, self.cycle, self.problem.time.label, by_task)
                        centre = values / worth
                    if added := self._add_columns(master, duals):
                        break
        return best

    def _add_columns(self, master: Master, duals: Array) -> bool:
        loads = self._loads[:-1]
        held = np.cumprod(loads >= 0, axis=1).astype(bool)
        improving = np.flatnonzero((duals[loads] * held).sum(axis=1) > 1 + TOLERANCE)
        for row in improving:
            master.add_column(1, dict.fromkeys(loads[row, held[row]].tolist(), 1))
        return bool(len(improving))


def _conflicts(problem: Problem, sizes: Array, room: int) -> Array:
    # Sums of at most `conflict_items` sizes of at most GRID are exact in 32-bit floats, whose product is
    # fast.
    follows = as_flags(problem.graph.followers(), len(sizes)).astype(np.float32)
    between = (follows * sizes.astype(np.float32)) @ follows
    conflicts: Array = between + between.T + sizes[:, None] + sizes[None, :] > room
    return conflicts
