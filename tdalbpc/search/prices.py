"""Prices for pieces from the bin-packing relaxation of one capacity, by column generation."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tdalbpc.problem import Problem, Proof
from tdalbpc.problem.primitives import Capacity, Label, Way
from tdalbpc.search.kernel.arrays import Array
from tdalbpc.search.master import Master, open_master

GRID = 1000  # cells in the largest station. Finer uses are rounded down, which keeps every real load a load
UNIT = 2**20  # the dearest price; a load of GRID such pieces stays within the knapsack's cap
SMOOTHING = 0.8  # the share of the best prices so far in those that are tried first
MOST_STATION_TYPES = 32
ROUND_WORK, ROW_WORK = 300_000, 8000  # counted for one round, and for each size in it
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Prices(ABC):
    """No worker's load is worth more than `station`, in exact integers, however inexact the LP was."""

    station: int
    total: int  # of all items, each in its cheapest way
    cycle: int  # that holds at this cycle time, and so at every shorter one
    label: Label  # of the capacity

    @property
    def proof(self) -> Proof:
        return Proof("packing bound", self.label)

    @property
    def workers(self) -> float:
        return self.total / self.station

    @property
    def bound(self) -> int:
        return -(-self.total // self.station)

    @abstractmethod
    def least(self, problem: Problem, options: Iterable[tuple[int, Sequence[Way]]]) -> list[int]:
        """For each item, the price of the cheapest of some ways. They may be those of a stretch."""


@dataclass(frozen=True)
class SizePrices(Prices):
    room: int  # of one worker
    cells: int  # into which that is divided
    by_size: dict[int, int]  # in cells

    def least(self, problem: Problem, options: Iterable[tuple[int, Sequence[Way]]]) -> list[int]:
        capacity = next((c for c in problem.capacities if c.label == self.label), Capacity(self.label, 0))

        def price(item: int, way: Way) -> int:
            return sum(
                [self.by_size.get(capacity.use(item, p) * self.cells // self.room, 0) for p in way.pieces]
            )

        return [min([price(item, way) for way in ways], default=0) for item, ways in options]


class PenaltyPrices(NamedTuple):
    """A bound on the penalty, and the prices behind it; see `penalty_bound`."""

    bound: int = 0
    prices: Prices | None = None  # None if they show no penalty beyond what cannot be avoided
    rate: float = 0  # the price of a tick of penalty


class _StationType(NamedTuple):
    workers: int
    free: int  # cells
    holds: int = 0  # the size of a piece that it holds besides, which allows it those workers


class Pricing:
    """The relaxation chooses a way for each item, and packs the pieces with no regard to anything else."""

    def __init__(
        self,
        problem: Problem,
        ways: Sequence[Sequence[Way]],
        capacity: Capacity,
        cycle: int,
        costs: Sequence[tuple[int, ...]] | None = None,
    ) -> None:
        """`costs` are by item and way. By default, all ways cost nothing."""
        self.label, self.cycle, self.room = capacity.label, cycle, capacity.room(cycle)
        crews = problem.workers_per_station if capacity.timed else 1
        self.cells = max(1, min(self.room, GRID // crews))
        self.rooms = [capacity.room(cycle, w) * self.cells // self.room for w in range(1, crews + 1)]
        by_item = [
            tuple(tuple(capacity.use(item, p) * self.cells // self.room for p in way.pieces) for way in each)
            for item, each in enumerate(ways)
        ]
        # Items with the same sizes and costs in their ways are alike.
        self.shapes = Counter(zip(by_item, costs or [(0,) * len(each) for each in ways], strict=True))
        self.supply: Counter[int] = Counter()  # an item gives a station at most one piece
        for (shape, _), count in self.shapes.items():
            self.supply.update({size: count for way in shape for size in way if size})
        self.sizes = sorted(self.supply)
        self.row = {size: number for number, size in enumerate(self.sizes)}
        self.types = self._station_types(problem, by_item)
        # The knapsack's pieces, by row, and the pieces of every way of every shape, for `total`.
        self.pieces = np.array(
            [self.row[s] for s in self.sizes for _ in range(self._copies(s, -1))], np.int64
        )
        self._piece_sizes = np.array(self.sizes, np.int64)[self.pieces]
        self._table = np.zeros((len(self.pieces) + 1, self.rooms[-1] + 1), np.int32)
        all_ways = [way for shape, _ in self.shapes for way in shape]
        self._rows = np.array([self.row.get(size, -1) for way in all_ways for size in way])
        self._costs = np.array([cost for _, each in self.shapes for cost in each], np.int64)
        self._way_starts = np.cumsum([0, *map(len, all_ways)])[:-1]
        self._shape_starts = np.cumsum([0, *(len(shape) for shape, _ in self.shapes)])[:-1]
        self.row_bounds = [0] * len(self.sizes) + list(self.shapes.values())
        self.round_work = ROUND_WORK + ROW_WORK * len(self.sizes) + self._table.size

    def solve(self, best_load: Callable[..., object], go_on: Callable[[int], bool]) -> Prices | None:
        """The best prices met for as long as `go_on` allows."""
        if not self.sizes:
            return None
        best, best_bound, crews = None, 0.0, len(self.rooms)
        centre = np.array(self.sizes) / self.cells
        with open_master(self.row_bounds) as master:
            self.add_first_columns(master, master.add_column)
            improving = True
            while improving and go_on(self.round_work):
                duals, improving = np.clip(np.array(master.duals()[: len(self.sizes)]), 0, crews), False
                for trial in (SMOOTHING * centre + (1 - SMOOTHING) * duals, duals):
                    values = (np.minimum(trial / crews, 1) * UNIT).astype(np.int64)
                    workers, load = self.dearest_load(best_load, values)
                    worth, total = max(1, -(-int(values[load].sum()) // workers)), self.total(values)
                    if total / worth > best_bound:
                        by_size = dict(zip(self.sizes, values.tolist(), strict=True))
                        best = SizePrices(
                            worth, total, self.cycle, self.label, self.room, self.cells, by_size
                        )
                        best_bound, centre = total / worth, values / worth
                    if duals[load].sum() > workers + TOLERANCE:
                        master.add_column(workers, dict(Counter(load.tolist())))
                        improving = True
        return best

    def _copies(self, size: int, crew: int) -> int:
        return min(self.supply[size], self.rooms[crew] // size)

    def _station_types(
        self, problem: Problem, by_item: list[tuple[tuple[int, ...], ...]]
    ) -> list[_StationType]:
        """Every station is of one of these types, so prices that hold for them hold for all."""
        base, types = min(item.workers for item in problem.items), []
        for workers, room in enumerate(self.rooms, 1):
            allowing = (
                shape for shape, item in zip(by_item, problem.items, strict=True) if item.workers >= workers
            )
            held = {0} if workers <= base else {size for shape in allowing for way in shape for size in way}
            held = held if len(held) * len(self.rooms) <= MOST_STATION_TYPES else {0}
            types += [_StationType(workers, room - size, size) for size in sorted(held) if size <= room]
        return types

    def add_first_columns(self, master: Master, add_load: Callable[[int, dict[int, int]], None]) -> None:
        """The ways, and some plain loads. `add_load` takes a load's workers and its pieces by row."""
        for number, (shape, costs) in enumerate(self.shapes, len(self.sizes)):
            for way, cost in zip(shape, costs, strict=True):
                master.add_column(cost, {number: 1} | {self.row[s]: -n for s, n in Counter(way).items() if s})
        for number, size in enumerate(self.sizes):
            crew = next(crew for crew, room in enumerate(self.rooms) if size <= room)
            add_load(crew + 1, {number: self._copies(size, crew)})
            if number:  # a smaller piece can take a larger one's place, which steadies the prices
                master.add_column(0, {number: -1, number - 1: 1})
            if mates := [other for other in self.sizes[:number] if other + size <= self.rooms[0]]:
                add_load(1, {number: 1, self.row[mates[-1]]: 1})

    def dearest_load(self, best_load: Callable[..., object], values: Array) -> tuple[int, Array]:
        """The workers and the rows of the load that is worth the most for each worker."""
        taken, chosen = np.zeros(len(self.pieces), np.bool_), self.types[0]
        best_load(self._piece_sizes, values[self.pieces], self._table, taken, chosen.free)

        def worth(station: _StationType) -> int:
            held = int(values[self.row[station.holds]]) if station.holds else 0
            return -(-(int(self._table[-1, station.free]) + held) // station.workers)

        if (chosen := max(self.types, key=worth)) != self.types[0]:
            best_load(self._piece_sizes, values[self.pieces], self._table, taken, chosen.free)
        held = np.array([self.row[chosen.holds]] if chosen.holds else [], np.int64)
        return chosen.workers, np.concatenate((self.pieces[taken], held))

    def total(self, values: Array, rate: int = 0) -> int:
        """The price of all items, each in its cheapest way, if a unit of cost has the price `rate`."""
        by_way = np.add.reduceat(np.append(values, 0)[self._rows], self._way_starts) + rate * self._costs
        return int(np.dot(list(self.shapes.values()), np.minimum.reduceat(by_way, self._shape_starts)))
