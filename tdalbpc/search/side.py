"""A problem at one capacity and in one direction, as the kernel's arrays."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tdalbpc.line import Piece
from tdalbpc.presolve.windows import chained_work, windows
from tdalbpc.problem import Problem
from tdalbpc.search.dominance import betters
from tdalbpc.search.fuse import fuse
from tdalbpc.search.kernel import arrays
from tdalbpc.search.kernel.arrays import SCALE, Desk, Graph, Lists, Pass
from tdalbpc.search.kernel.menu import CELLS
from tdalbpc.search.prices import Prices
from tdalbpc.search.steps import DONE, NEVER, build_steps

COSTS = {"penalty": arrays.PENALTY, "moves": arrays.MOVES, "evenness": arrays.EVENNESS}
ENTRIES = 100  # of a selective menu: with more, the table grows slow and coarse, and the loads no better


class Blend(NamedTuple):
    """How a state is scored, in stations."""

    price: float  # the share of what is left by price; the rest is by time
    long: float  # the preference for spending long tasks first
    tail: float  # and for tasks that hold up much work
    cost: float  # for a move or a typical penalty, and for putting off work that a `place` rule wants early


BLENDS = (
    Blend(0.5, 0.0, 0.004, 0.3),
    Blend(0.6, 0.6, 0.04, 0.03),
    Blend(0.9, 0.03, 0.001, 1.0),
    Blend(0.1, 0.05, 0.02, 0.1),
)


def counts_moves(problem: Problem) -> bool:
    return problem.objective == "moves" or problem.max_moves is not None


def can_mirror(problem: Problem) -> bool:
    """`place` rules and old plans count stations from the front."""
    return not (problem.line.places or counts_moves(problem))


def _lists(lists: Sequence[Sequence[int]]) -> Lists:
    return Lists(np.cumsum([0, *map(len, lists)]), np.array([x for items in lists for x in items], np.int64))


class Side:
    def __init__(self, problem: Problem, capacity: int, mirrored: bool, prices: Prices | None) -> None:
        line = fuse(problem.line.mirrored if mirrored else problem.line)
        home = problem.home if counts_moves(problem) else {}
        self.problem, self.capacity, self.mirrored, self.prices = problem, capacity, mirrored, prices
        tasks, steps = range(len(line.tasks)), build_steps(line, capacity, home)
        untouched = steps.leaving[1 : len(tasks) + 1]
        self.steps = steps.flat
        grouped = {task for group in line.together for task in group}
        self.pieces = [
            Piece(problem.line.tasks[s.task].time) if s.task in grouped else s.piece for s in self.steps
        ]
        # Finishing early can break a rule, or make the loads less even. For a group, it can be a move.
        eager = [not line.rivals[task] and problem.objective != "evenness" for task in tasks]
        fixed = {*home, *(place.task for place in line.places)}
        tied = np.zeros(len(tasks), np.bool_)
        for group in line.together:
            eager[group[0]] = all(eager[task] and task not in home for task in group)
            fixed.update(group)
            tied[list(group[1:])] = True
        swappable = [eager[task] and task not in fixed for task in tasks]
        whole = [[len(way) for way in steps.left[t + 1]] == [1] for t in tasks]
        rooms = [min((sum(p.size for p in way) for way in left), default=0) for left in steps.left]
        keys = np.random.default_rng(0).integers(1, 2**61, len(rooms)) * 2
        keys[0] = 0
        columns = [
            (s.task, s.piece.size, s.piece.penalty, s.target, s.first, s.last, s.moved) for s in self.steps
        ]
        self.graph = Graph._make(
            [
                np.cumsum([0, *map(len, steps.leaving)]),
                np.array(rooms, np.int64),
                np.array([min(map(prices.of, ways), default=0) if prices else 0 for ways in steps.left]),
                keys,
                np.array([max((step.last for step in leaving), default=0) for leaving in steps.leaving]),
                *np.ascontiguousarray(np.array(columns, np.int64).reshape(-1, 7).T),
                *map(_lists, (line.successors, line.rivals, betters(line, whole, swappable))),
                tied,
                np.array(eager),
            ]
        )
        # Long tasks are hard to fit in later only in so far as they cannot be divided.
        self.rigidity = (sum(line.tasks[t].time for t in tasks if whole[t]) / max(line.work, 1)) ** 3
        self.source = np.repeat(np.arange(len(rooms)), np.diff(self.graph.step_start))
        tails = chained_work(line.successors, tuple(rooms[1 : len(tasks) + 1]))
        self.tails = np.array(tails, float) / capacity
        self.home = np.array([min(home.get(task, [0])) for task in tasks], np.int64)
        self.stay = np.array(
            [
                min((s.piece.size for s in leaving if not s.moved), default=capacity + 1)
                for leaving in untouched
            ]
        )
        self.earliest, self.last = np.array(windows(line, capacity, NEVER), np.int64)
        unplaced = windows(replace(line, places=()), capacity, NEVER)[1] if line.places else self.last
        self.back = NEVER - np.array(unplaced, np.int64)  # the stations that must follow a task's last
        smallest = sorted(min((step.piece.size for step in leaving), default=0) for leaving in untouched)
        self.longest_load = int(np.searchsorted(np.cumsum(smallest), capacity, "right")) + 1

    def aim(self, stations: int, blend: Blend, seed: int) -> Pass:
        """The settings of one pass."""
        graph, count, problem = self.graph, len(self.last), self.problem
        station_price = self.prices.station if self.prices else 0
        share = blend.price if station_price else 0.0
        weight = (1 - share) * graph.room / self.capacity + share * graph.price / max(station_price, 1)
        urgency = (
            weight[1 : count + 1] * np.random.default_rng(seed).uniform(1, 1.1, count) + 0.1 * self.tails
        )
        due = np.minimum(self.last, stations - self.back)
        pinned = np.flatnonzero(self.last < NEVER // 2)
        pinned = pinned[np.argsort(due[pinned], kind="stable")]
        # Work that a rule holds to early stations goes first, the more so the fuller those must be.
        pressure = np.zeros(count)
        fullness = np.cumsum(graph.room[pinned + 1] / self.capacity) / np.maximum(due[pinned], 1)
        pressure[pinned] = np.minimum(np.maximum.accumulate(fullness[::-1])[::-1], 1) ** 2
        gain = weight[self.source] - weight[graph.target]
        gain += (blend.cost + blend.long) * pressure[graph.task] * (graph.size / self.capacity + 0.05)
        gain += blend.long * self.rigidity * (graph.size / self.capacity) ** 2
        tails = (0.25 + 0.75 * self.rigidity) * self.tails / max(self.tails.max(), 1)
        gain += blend.tail * tails[graph.task] * (graph.target == DONE)
        move_rate = int(blend.cost * SCALE) if counts_moves(problem) else 0
        if problem.objective == "penalty" and graph.penalty.any():
            gain -= blend.cost * np.minimum(graph.penalty / np.median(graph.penalty[graph.penalty > 0]), 16)
        home = np.where((self.home > due) | (self.home < self.earliest), np.minimum(self.home, 1), self.home)
        residents = np.lexsort((self.stay, home))
        return Pass(
            capacity=self.capacity,
            station_price=station_price,
            stations=stations,
            cost_kind=COSTS.get(problem.objective, arrays.NO_COST),
            max_moves=NEVER if problem.max_moves is None else problem.max_moves,
            move_rate=move_rate,
            price_share=share,
            entries=max(ENTRIES, 3 * self.longest_load) if not move_rate else count,
            home=home,
            stay=self.stay,
            residents=residents[home[residents] > 0],
            due=due,
            pinned=pinned,
            order=np.lexsort((-urgency, -pressure, self.home)),
            gain=np.round(gain * SCALE).astype(np.int64) - move_rate * graph.moved,
        )

    def desk(self) -> Desk:
        tasks, steps = len(self.last) + 1, len(self.steps)
        shapes = {
            **dict.fromkeys(Desk._fields, (tasks,)),
            **dict.fromkeys(("step", "gain", "then"), (steps,)),
            "stack": (tasks, 2),
            "trail": (tasks, 3),
        }
        return Desk._make(np.zeros(shapes[name], np.int64) for name in Desk._fields)._replace(
            here=np.zeros(tasks, np.bool_),
            waiting=np.zeros(tasks - 1, np.int64),
            table=np.empty(CELLS + tasks, np.int32),
        )
