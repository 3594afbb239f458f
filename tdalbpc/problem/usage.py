"""What one station uses, for code that puts pieces in and takes them out one by one."""

from collections import Counter

from tdalbpc.problem.definition import Problem
from tdalbpc.problem.primitives import Piece


class Usage:
    def __init__(self, problem: Problem, cycle: int, workers: int = 1) -> None:
        self.problem, self.cycle = problem, cycle
        self.load = 0
        self.used: dict[int, int] = {}  # by further capacity
        self.kinds: list[Counter[int]] = [Counter() for _ in problem.kind_limits]  # the pieces of each kind
        self.staff(workers)

    def staff(self, workers: int) -> None:
        self.workers, self.room = workers, self.problem.time.room(self.cycle, workers)

    def add(self, item: int, piece: Piece, sign: int = 1) -> None:
        problem = self.problem
        self.load += sign * problem.time.use(item, piece)
        for number in problem.capacities_used[item]:
            self.used[number] = self.used.get(number, 0) + sign * problem.capacities[number].use(item, piece)
        if not self.kinds:
            return
        for limit, held in zip(problem.kind_limits, self.kinds, strict=True):
            for kind in limit.kinds.get(item, ()):
                held[kind] += sign
                if not held[kind]:
                    del held[kind]

    def remove(self, item: int, piece: Piece) -> None:
        self.add(item, piece, -1)

    def fits(self, item: int, piece: Piece) -> bool:
        problem = self.problem
        if self.load + problem.time.use(item, piece) > self.room:
            return False
        for number in problem.capacities_used[item]:
            capacity = problem.capacities[number]
            use = self.used.get(number, 0) + capacity.use(item, piece)
            if capacity.ticks(use) > self.cycle * self.workers if capacity.timed else use > capacity.size:
                return False
        return not self.kinds or all(
            len(held.keys() | limit.kinds.get(item, ())) <= limit.size
            for limit, held in zip(problem.kind_limits, self.kinds, strict=True)
        )

    def workers_needed(self) -> int:
        capacities = self.problem.capacities
        ticks = [
            capacities[number].ticks(use)
            for number, use in [(0, self.load), *self.used.items()]
            if capacities[number].timed
        ]
        return max(1, -(-max(ticks, default=0) // self.cycle))
