"""Prices for whole items, from the loads that each operator could take if every station had its pick of them.

Operators' times differ from task to task, and a bound by time lets each do the tasks that suit them, wherever
those lie on the line. But a station that holds two items holds all that must come between them too. So give
each item a price, and find the dearest such load of each operator. The items that are left can then be worth
no more than the dearest loads of the operators who may follow. That holds for any prices, and is computed
exactly.

Good prices are found by letting the operators take their dearest load in turn, again and again. The items
that are taken get cheaper, until each is wanted about equally.

Each worker of a crew of w does all of its load in w cycles, and counts with a w-th of its price. An item that
can be divided gets no price, but must be whole where it comes between two others. On a U, or where a piece
can be deferred, nothing needs to.
"""

from collections.abc import Sequence

import numpy as np

from tdalbpc.problem import Problem
from tdalbpc.search.beam import GoOn, Kernel
from tdalbpc.search.kernel.arrays import ITEMS_PER_WORD, Array, LoadPrices
from tdalbpc.search.kernel.closed_loads import LoadSearch
from tdalbpc.search.operators import group_operators
from tdalbpc.search.packing import integers, words_for
from tdalbpc.search.tuning import Tuning

TOTAL = 2**29  # the price of all items, which keeps every sum within the knapsack's cap
CELLS = 128  # of the table, for the time of one worker
TURNS, TURNS_PER_LOAD = 20_000, 200  # of one operator's search, and more for each load that it lists
SWEEP_WORK, ITEM_WORK, TURN_WORK = 40_000, 40, 12  # counted for a sweep, and in it for each operator's items
DEAREST = 2  # in stations. With no such cap, one tight task and its only operator could take the whole price
LEAST_SHARE = 1e-3  # of the mean price. From this an item can recover, once nobody takes it


def may_help(problem: Problem) -> bool:
    whole = sum(
        problem.time.total_use(n, item.whole) for n, item in enumerate(problem.items) if not item.ways
    )
    cells = len(problem.items) * len(problem.operators) * problem.workers_per_station
    return cells <= Tuning.load_price_cells and whole > Tuning.least_whole_share * problem.work


class LoadPricing:
    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        self.problem, self.kernel, groups = problem, kernel, group_operators(problem)
        profiles = [problem.operators[group[0]].profile for group in groups]
        self.counts = integers([len(group) for group in groups])
        items = range(len(problem.items))
        self.sizes = integers([problem.own_loads[profile] for profile in profiles])
        self.able = np.array([[problem.can_do(profile, n) for n in items] for profile in profiles])
        self.is_whole = np.array([not item.ways for item in problem.items])
        self.latest: dict[tuple[int, int], LoadPrices] = {}
        self.adjusted = 0, integers([])  # the items' latest prices, and the time of all the workers then

    def at(self, cycle: int, workers: int, go_on: GoOn) -> LoadPrices:
        """The best prices that `go_on` allows."""
        if not (prices := self.latest.get((cycle, workers))):
            room = self.problem.time.room(cycle)
            too_long = room * self.problem.workers_per_station + 1
            sizes = np.where(self.able, np.minimum(self.sizes, too_long), too_long)
            time, values = self.adjusted
            if abs(room * workers - time) > Tuning.near_prices * time:
                values = self._adjusted(sizes, room, min(workers, self.counts.sum()), go_on)
                self.adjusted = room * workers, values
            prices = self._dearest_loads(sizes, room, values, go_on)
            self.latest = dict(
                [*self.latest.items(), ((cycle, workers), prices)][-Tuning.cached_load_prices :]
            )
        return prices

    def _adjusted(self, sizes: Array, room: int, workers: int, go_on: GoOn) -> Array:
        """The share that the items lose falls from sweep to sweep, and the result is a mean of the last."""
        operators = np.repeat(np.arange(len(self.counts)), np.minimum(self.counts, workers))
        start = self._scaled(sizes.min(axis=0) + room / CELLS, workers)
        search, mean, least = (
            new_search(self.problem, sizes, room, start, operators, 1),
            start.astype(float),
            0,
        )
        for share in np.geomspace(*Tuning.cheapening, Tuning.load_sweeps):
            work = self._sweep(search, float(share), least)
            if workers < len(operators):  # only the dearest so many count, at the scale of the next sweep
                least = int(
                    np.partition(search.worth[:, 0], -workers)[-workers] * TOTAL / search.values.sum()
                )
            search.values[:] = self._scaled(search.values, workers)
            mean += Tuning.load_smoothing * (search.values - mean)
            if not go_on(work):
                break
        return self._scaled(mean, workers)

    def _scaled(self, values: Array, workers: int) -> Array:
        scaled = values * self.is_whole * (TOTAL / values[self.is_whole].sum())
        least = LEAST_SHARE * TOTAL / len(values) * self.is_whole
        whole: Array = np.clip(scaled, least, DEAREST * TOTAL / workers).astype(np.int64)
        return whole

    def _sweep(self, search: LoadSearch, cheapening: float, least: int) -> int:
        turns = self.kernel.price_loads(search, cheapening, least)
        return (
            SWEEP_WORK
            + (TURN_WORK * turns + ITEM_WORK * search.most_workers * len(search.group) * len(search.values))
            * self.kernel.slowness
        )

    def _dearest_loads(self, sizes: Array, room: int, values: Array, go_on: GoOn) -> LoadPrices:
        listed = min(Tuning.listed_loads, Tuning.all_listed_loads // len(sizes) + 1)
        search = new_search(self.problem, sizes, room, values, range(len(sizes)), listed)
        go_on(self._sweep(search, 0.0, 0))
        order = np.argsort(-search.worth, axis=1, kind="stable")
        worth = np.take_along_axis(search.worth, order, axis=1)
        loads = np.take_along_axis(search.loads, order[:, :, None], axis=1)
        loads[:, -1] = 0
        if (unlisted := np.flatnonzero(search.given_up)).size:  # the best alone takes far less search
            single = new_search(self.problem, sizes, room, values, unlisted, 1)._replace(turns=search.turns)
            go_on(self._sweep(single, 0.0, 0))
            worth[unlisted], loads[unlisted] = np.maximum(single.worth, single.given_up[:, None]), 0
        return LoadPrices(values, worth, loads)


def new_search(
    problem: Problem, sizes: Array, room: int, values: Array, groups: Sequence[int] | Array, listed: int
) -> LoadSearch:
    """For so many of the best loads of an operator of each of the `groups`."""
    count, words, most_workers = len(values), words_for(len(values)), problem.workers_per_station
    shift = (room // CELLS).bit_length()
    is_closed = not (problem.u_shaped or problem.deferring)
    followers, ancestors = (
        _as_words(graph.followers() if is_closed else [0] * count, words)
        for graph in (problem.graph, problem.graph.reversed)
    )
    return LoadSearch(
        room=room,
        most_workers=most_workers,
        shift=shift,
        turns=TURNS + TURNS_PER_LOAD * listed,
        values=values,
        followers=followers,
        ancestors=ancestors,
        sizes=sizes,
        order=np.tile(np.arange(count, dtype=np.int64), (len(sizes), 1)),
        group=np.array(groups, np.int64),
        worth=np.zeros((len(groups), listed), np.int64),
        loads=np.zeros((len(groups), listed, words), np.int64),
        given_up=np.zeros(len(groups), np.int64),
        density=np.zeros(count),
        table=np.zeros((count + 1, (most_workers * room >> shift) + 1), np.int32),
        sets=np.zeros((count + 1, 4, words), np.int64),
        numbers=np.zeros((count + 1, 3), np.int64),
    )


def _as_words(sets: Sequence[int], words: int) -> Array:
    mask = 2**ITEMS_PER_WORD - 1
    return integers([[each >> word * ITEMS_PER_WORD & mask for word in range(words)] for each in sets])
