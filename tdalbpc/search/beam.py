"""One pass of the beam, station by station, over the line or its mirror image."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tdalbpc.presolve.windows import chained_work, windows
from tdalbpc.problem import Balance, Placement, Problem
from tdalbpc.search import kernel
from tdalbpc.search.prices import Prices
from tdalbpc.search.steps import NEVER, Array, build_steps, packed

COSTS = {"penalty": kernel.PENALTY, "moves": kernel.MOVES, "evenness": kernel.EVENNESS}
# How a state is scored: the share of price against time, and the preference for spending long tasks first.
BLENDS = ((0.9, 0.0), (0.0, 0.02), (0.8, 0.15), (0.3, 0.002))
MANY_STATIONS = 300  # beyond this, time buys more as width than as loads tried per state


def counts_moves(problem: Problem) -> bool:
    return problem.objective == "moves" or problem.max_moves is not None


class Side:
    """A problem at one capacity and in one direction. `place` rules and old plans cannot be mirrored."""

    def __init__(self, problem: Problem, capacity: int, mirrored: bool, prices: Prices | None) -> None:
        line = problem.line
        if mirrored:
            line = replace(line, precedences=tuple(arc[::-1] for arc in line.precedences))
        home = problem.home if counts_moves(problem) else {}
        self.problem, self.capacity, self.mirrored, self.prices = problem, capacity, mirrored, prices
        tasks, steps = range(len(line.tasks)), build_steps(line, capacity, home)
        self.steps = steps.flat
        rivals: list[list[int]] = [[] for _ in tasks]
        partners: list[list[int]] = [[] for _ in tasks]
        for groups, others in ((line.apart, rivals), (line.together, partners)):
            for group in groups:
                for task in group:
                    others[task] += [other for other in group if other != task]
        # Finishing early can break a rule that ties tasks, or make the loads less even.
        eager = [not (rivals[t] or partners[t] or problem.objective == "evenness") for t in tasks]
        rooms = [min((sum(p.size for p in way) for way in left), default=0) for left in steps.left]
        costs = [min(map(prices.of, left), default=0) if prices else 0 for left in steps.left]
        keys = np.random.default_rng(0).integers(1, 2**61, len(rooms)) * 2
        keys[0] = 0
        columns = [
            (s.task, s.piece.size, s.piece.penalty, s.target, s.first, s.last, s.moved) for s in self.steps
        ]
        self.graph = kernel.Graph._make(
            [
                np.cumsum([0, *map(len, steps.leaving)]),
                np.array(rooms, np.int64),
                np.array(costs, np.int64),
                keys,
                *np.ascontiguousarray(np.array(columns, np.int64).reshape(-1, 7).T),
                *packed(line.successors),
                *packed(rivals),
                *packed(partners),
                np.array(eager),
            ]
        )
        self.squares = np.array(
            [max((sum((p.size / capacity) ** 2 for p in w) for w in left), default=0) for left in steps.left]
        )
        self.tails = np.array(
            chained_work(line.order[::-1], line.successors, rooms[1 : len(tasks) + 1]), float
        )
        self.home = np.array([min(home.get(task, [0])) for task in tasks], np.int64)
        self.earliest, self.last = np.array(windows(line, capacity, NEVER), np.int64)
        self.back = (
            NEVER - np.array(windows(replace(line, places=()), capacity, NEVER)[1], np.int64)
            if line.places
            else NEVER - self.last
        )
        smallest = sorted(
            min((step.piece.size for step in leaving), default=0)
            for leaving in steps.leaving[1 : len(tasks) + 1]
        )
        self.longest_load = int(np.searchsorted(np.cumsum(smallest), capacity, "right")) + 1

    def bytes_per_state(self, stations: int) -> int:
        return 12 * len(self.last) + 4 * (self.longest_load + 3) * (stations + 8) + 300

    def search(
        self,
        expand: Callable[..., None],
        stations: int,
        width: int,
        blend: int,
        limit: float,
        go_on: Callable[[], bool],
        seed: int = 0,
    ) -> tuple[Balance | None, bool]:
        """The cheapest plan met within `stations` that costs under `limit`, and whether none was missed."""
        run, graph = self._pass(stations, width, blend, seed), self.graph
        states = np.arange(1, len(self.last) + 1, dtype=np.int32)[None, :]
        costs, moves, limits = np.zeros(1), np.zeros(1, np.int64), np.array([float(limit)])
        history: list[tuple[Array, Array]] = []
        best, complete = None, True
        chunk = max(1, 300_000 // run.budget) if expand is not kernel.expand else 1
        for station in range(1, stations + 1):
            beam = self._beam(width, limits)
            for begin in range(0, len(states), chunk):
                if not go_on():
                    return best, False
                expand(
                    graph, run, beam, states, costs, moves, begin, min(begin + chunk, len(states)), station
                )
            complete = complete and not beam.tally[kernel.DROPPED]
            if beam.tally[kernel.FINISHED]:
                beam.steps[width, beam.length[width] :] = -1
                best = self._trace([*history, (beam.parent, beam.steps)], width)
            kept = np.argsort(beam.score[: beam.tally[kernel.KEPT]], kind="stable")
            if not len(kept) or (best and run.cost_kind == kernel.NO_COST):
                break
            loads = beam.steps[kept]
            history.append((beam.parent[kept], loads))
            states, costs, moves = states[beam.parent[kept]], beam.cost[kept], beam.moves[kept]
            rows, slots = np.nonzero(np.arange(self.longest_load) < beam.length[kept, None])
            states[rows, graph.task[loads[rows, slots]]] = graph.target[loads[rows, slots]]
            loads[np.arange(self.longest_load) >= beam.length[kept, None]] = -1
        return best, complete

    def _pass(self, stations: int, width: int, blend: int, seed: int) -> kernel.Pass:
        graph, count = self.graph, len(self.last)
        share, long_first = BLENDS[blend]
        station_price = self.prices.station if self.prices else 0
        weight = graph.room / self.capacity
        if station_price:
            weight = (1 - share) * weight + share * graph.price / station_price
        weight += long_first * self.squares
        due = np.minimum(self.last, stations - self.back)
        rng = np.random.default_rng([seed, width, blend])
        urgency = weight[1 : count + 1] * rng.uniform(1, 1.1, count) + blend % 2 * self.tails / self.capacity
        weight[1 : count + 1] += 0.01 * long_first * self.tails / self.capacity
        # Tasks that a rule holds to early stations go first, or the beam would meet the rule too late.
        pinned = np.where(self.last < NEVER // 2, self.last, NEVER)
        weight[1 : count + 1] += 0.2 / pinned
        home = np.where((self.home > due) | (self.home < self.earliest), np.minimum(self.home, 1), self.home)
        order = np.lexsort((-urgency, pinned, self.home))
        max_moves = NEVER if self.problem.max_moves is None else self.problem.max_moves
        if counts_moves(self.problem):
            weight *= 1.5
        cost = COSTS.get(self.problem.objective, kernel.NO_COST)
        budget, pulls = int(400 * width**0.5) + 2 * count, 1 + width.bit_length() // 2
        if stations > MANY_STATIONS:
            budget //= 12
        return kernel.Pass(
            self.capacity, station_price, stations, cost, max_moves, budget, pulls, home, due, order, weight
        )

    def _beam(self, width: int, limits: Array) -> kernel.Beam:
        return kernel.Beam(
            score=np.zeros(width),
            heap=np.zeros(width, np.int64),
            parent=np.zeros(width + 1, np.int64),
            cost=np.zeros(width + 1),
            moves=np.zeros(width + 1, np.int64),
            length=np.zeros(width + 1, np.int64),
            steps=np.full((width + 1, self.longest_load), -1, np.int32),
            seen=np.zeros(16 * width + 61, np.int64),
            tally=np.zeros(4, np.int64),
            limit=limits,
        )

    def _trace(self, history: list[tuple[Array, Array]], slot: int) -> Balance:
        placed = []
        for station in range(len(history), 0, -1):
            parents, loads = history[station - 1]
            number = len(history) + 1 - station if self.mirrored else station
            placed += [
                Placement(self.steps[s].task, number, *self.steps[s].piece) for s in loads[slot] if s >= 0
            ]
            slot = parents[slot]
        return tuple(placed)
