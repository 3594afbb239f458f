"""Prices for pieces from the bin-packing relaxation, by column generation."""

import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tdalbpc.line import Way

GRID = 1000  # finer times are rounded down, which keeps every real load a load
UNIT = 2**20  # the dearest price; a load of GRID such pieces stays within the knapsack's cap


@dataclass(frozen=True)
class Prices:
    """No load is worth more than `station`, in exact integers, however inexact the LP was."""

    capacity: int
    by_size: dict[int, int]
    station: int

    def of(self, way: Way) -> int:
        return sum(self.by_size.get(_coarse(piece.size, self.capacity), 0) for piece in way)


def _coarse(size: int, capacity: int) -> int:
    return size * min(capacity, GRID) // capacity


def find_prices(
    options: list[list[Way]],
    capacity: int,
    best_load: Callable[..., object],
    deadline: float,
    go_on: Callable[[], bool],
) -> Prices | None:
    """The best prices met by the deadline, if they bound better than time. `options` are the tasks' forms."""
    import highspy

    grid = min(capacity, GRID)
    kinds = Counter(tuple(tuple(_coarse(p.size, capacity) for p in way) for way in ways) for ways in options)
    supply: Counter[int] = Counter()  # a task gives a station at most one piece
    for kind, count in kinds.items():
        supply.update({size: count for way in kind for size in way if size})
    sizes = sorted(supply)
    row = {size: number for number, size in enumerate(sizes)}
    items = np.array([row[s] for s in sizes for _ in range(min(supply[s], grid // s))], np.int64)
    item_sizes = np.array(sizes, np.int64)[items]
    table, taken = np.zeros((len(items) + 1, grid + 1), np.int32), np.zeros(len(items), np.bool_)
    master = highspy.Highs()
    master.setOptionValue("output_flag", False)
    master.setOptionValue("simplex_strategy", 4)  # primal: new columns keep the basis feasible

    def column(cost: float, entries: dict[int, int]) -> None:
        master.addCol(cost, 0, highspy.kHighsInf, len(entries), list(entries), list(entries.values()))

    for least in [0] * len(sizes) + list(kinds.values()):
        master.addRow(least, highspy.kHighsInf, 0, [], [])
    for number, kind in enumerate(kinds):
        for way in kind:
            column(0, {len(sizes) + number: 1} | {row[s]: -n for s, n in Counter(way).items() if s})
    for number, size in enumerate(sizes):
        column(1, {number: min(supply[size], grid // size)})
        if number:  # a smaller piece can take a larger one's place, which steadies the prices
            column(0, {number: -1, number - 1: 1})
        if mates := [other for other in sizes[:number] if other + size <= grid]:
            column(1, {number: 1, row[mates[-1]]: 1})
    best, best_bound = None, 0.0
    pieces = np.array([row.get(size, -1) for kind in kinds for way in kind for size in way])
    ways = np.cumsum([0, *(len(way) for kind in kinds for way in kind)])[:-1]
    firsts, counts = np.cumsum([0, *map(len, kinds)])[:-1], np.array(list(kinds.values()))
    centre = np.array(sizes) / grid
    while sizes and go_on() and time.monotonic() < deadline:
        master.run()
        duals = np.clip(np.array(master.getSolution().row_dual[: len(sizes)]), 0, 1)
        improving = False
        for trial in (0.8 * centre + 0.2 * duals, duals):
            values = (trial * UNIT).astype(np.int64)
            best_load(item_sizes, values[items], table, taken)
            load = items[taken]
            worth = max(1, int(values[load].sum()))
            by_way = np.add.reduceat(np.append(values, 0)[pieces], ways)
            bound = int(np.sum(counts * np.minimum.reduceat(by_way, firsts))) / worth
            if bound > best_bound:
                by_size = dict(zip(sizes, values.tolist(), strict=True))
                best, best_bound, centre = Prices(capacity, by_size, worth), bound, values / worth
            if duals[load].sum() > 1 + 1e-6:
                column(1, dict(Counter(load.tolist())))
                improving = True
        if not improving:
            break
    work = sum(min(sum(piece.size for piece in way) for way in forms) for forms in options)
    return best if best_bound * capacity > work else None
