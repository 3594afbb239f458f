"""A lower bound on the total penalty, from the bin-packing relaxation with a limit on the workers.

Give each piece a price such that no worker's load is worth more than P, and let a tick of penalty cost r. In
a plan with m workers, the pieces are worth at most m × P. So r × penalty is at least the sum, over the items,
of the least price and penalty of any way, less m × P. That holds for any prices, and is worked out in
integers.
"""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Way
from tdalbpc.search.master import open_master
from tdalbpc.search.prices import GRID, SMOOTHING, TOLERANCE, UNIT, Pricing


class PenaltyPricing(Pricing):
    def __init__(self, problem: Problem, ways: Sequence[Sequence[Way]], cycle: int) -> None:
        penalties = [[sum(piece.penalty for piece in way.pieces) for way in each] for each in ways]
        self.unit = max(map(max, penalties)) // GRID + 1  # penalties are rounded down to this
        costs = [tuple(penalty // self.unit for penalty in each) for each in penalties]
        super().__init__(problem, ways, problem.time, cycle, costs)
        self.unavoidable, self.most = sum(map(min, penalties)), sum(map(max, costs))

    def least_penalty(
        self, workers: int, best_load: Callable[..., object], go_on: Callable[[int], bool]
    ) -> int:
        """The best bound met for as long as `go_on` allows."""
        best, crews, limit_row = 0.0, len(self.rooms), len(self.sizes) + len(self.shapes)
        bound, centre = 0, None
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
                    excess = self.total(values, rate) - workers * -(-int(values[load].sum()) // crew)
                    if excess / rate > best:
                        best, bound, centre = excess / rate, -(-excess // rate), trial
                    if own[load].sum() > crew + TOLERANCE:
                        master.add_column(0, dict(Counter(load.tolist())) | {limit_row: -crew})
                        improving = True
        return max(bound * self.unit, self.unavoidable)
