"""What one station uses, for code that puts pieces in and takes them out one by one."""

from collections import Counter

from tdalbpc.problem.definition import Problem
from tdalbpc.problem.primitives import Piece


class Usage:
    def __init__(self, problem: Problem, cycle: int, workers: int = 1) -> None:
        self.problem, self.cycle = problem, cycle
        self.used: Counter[int] = Counter()  # by capacity
        self.kinds: list[Counter[int]] = [Counter() for _ in problem.kind_limits]  # the pieces of each kind
        self.staff(workers)

    def staff(self, workers: int) -> None:
        self.workers, self.room = workers, self.problem.time.room(self.cycle, workers)

    def add(self, item: int, piece: Piece, sign: int = 1) -> None:
        problem = self.problem
        for number in (0, *problem.capacities_used[item]):
            self.used[number] += sign * problem.capacities[number].use(item, piece)
        for limit, held in zip(problem.kind_limits, self.kinds, strict=True):
            for kind in limit.kinds.get(item, ()):
                held[kind] += sign
                if not held[kind]:
                    del held[kind]

    def remove(self, item: int, piece: Piece) -> None:
        self.add(item, piece, -1)

    def fits(self, item: int, piece: Piece) -> bool:
        problem = self.problem
        if self.used[0] + problem.time.use(item, piece) > self.room:
            return False
        for number in problem.capacities_used[item]:
            capacity = problem.capacities[number]
            use = self.used[number] + capacity.use(item, piece)
            if capacity.ticks(use) > self.cycle * self.workers if capacity.timed else use > capacity.size:
                return False
        return all(
            len(held.keys() | limit.kinds.get(item, ())) <= limit.size
            for limit, held in zip(problem.kind_limits, self.kinds, strict=True)
        )

    def workers_needed(self) -> int:
        capacities = self.problem.capacities
        ticks = [
            capacities[number].ticks(use) for number, use in self.used.items() if capacities[number].timed
        ]
        return max(1, -(-max(ticks, default=0) // self.cycle))
