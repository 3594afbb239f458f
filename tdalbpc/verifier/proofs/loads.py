"""Looks for a load that is worth more than a list of prices allows: a knapsack with conflicts."""

from bisect import bisect_right
from functools import cache

from tdalbpc.verifier.proofs.relaxation import Capacity, Relaxation, Values

Option = tuple[int, int]  # the use and the price of a piece
Load = tuple[tuple[int, int], ...]  # items, each with the use of its piece


def load_worth_more(
    line: Relaxation, capacity: Capacity, prices: Values, per_worker: int
) -> tuple[list[int], int] | None:
    """The items and the workers of a station that could be worth more than `per_worker` for each worker."""
    return _Knapsack(line, capacity, prices, per_worker).search()


class _Knapsack:
    def __init__(self, line: Relaxation, capacity: Capacity, prices: Values, per_worker: int) -> None:
        self.line, self.capacity, self.per_worker = line, capacity, per_worker
        self.options = [
            sorted({(uses[piece], own.get(piece, 0)) for way in ways for piece in way})
            for uses, own, ways in zip(capacity.uses, prices, line.ways, strict=True)
        ]
        # A load's first item in this order is then the one that allows it the most workers.
        usable = (item for item, options in enumerate(self.options) if options)
        self.order = sorted(usable, key=lambda item: (-line.crews[item], -self.options[item][-1][0]))
        self.fronts: list[tuple[list[int], list[int]]] = [([0], [0])]
        for item in reversed(self.order):
            self.fronts.append(self._with(self.fronts[-1], [each for each in self.options[item] if each[1]]))
        self.fronts.reverse()
        self._reached = cache(self._reached_from)
        self._between = cache(self._use_between)

    def _with(self, front: tuple[list[int], list[int]], options: list[Option]) -> tuple[list[int], list[int]]:
        """A front lists rising uses, each with the most that it can be worth if there are no conflicts."""
        if not options:
            return front
        # A worth above `enough` is too much for any station, so it counts as that.
        room, enough = self.capacity.room(self.line.crew), self.per_worker * self.line.crew + 1
        self.line.effort.spend(5 * len(front[0]) * (1 + len(options)))
        # One number for each point saves memory, and sorts by rising use and then by falling worth.
        base = enough + 1
        points = [
            (use + more) * base + max(0, enough - worth - price)
            for more, price in [(0, 0), *options]
            for use, worth in zip(*front, strict=True)
        ]
        points.sort()
        uses: list[int] = []
        worths: list[int] = []
        for point in points:
            use, short = divmod(point, base)
            if use > room:
                break
            if not worths or enough - short > worths[-1]:
                uses.append(use)
                worths.append(enough - short)
        return uses, worths

    def search(self) -> tuple[list[int], int] | None:
        for workers in range(1, self.line.crew + 1 if self.capacity.timed else 2):
            if load := self._worth_more(workers):
                return [item for item, _ in load], workers
        return None

    def _worth_more(self, workers: int) -> Load | None:
        """Branch and bound. The fronts prune at once unless the prices rely on conflicts."""
        room, most, spend = self.capacity.room(workers), self.per_worker * workers, self.line.effort.spend
        waiting: list[tuple[int, int, int, Load]] = [
            (at + 1, room - use, price, ((item, use),))
            for at, item in enumerate(self.order)
            for use, price in self.options[item]
            if self.line.crews[item] >= workers and use <= room
        ]
        spend(len(self.order) + 4 * len(waiting))
        while waiting:
            at, free, worth, load = waiting.pop()
            if worth > most:
                return load
            spend(6)
            uses, worths = self.fronts[at]
            if worth + worths[bisect_right(uses, free) - 1] <= most:
                continue
            waiting.append((at + 1, free, worth, load))
            for use, price in self.options[item := self.order[at]]:
                spend(1 if use > free else 4 * len(load) + 4)
                if (
                    price
                    and use <= free
                    and all(use + own + self._between(item, o) <= room for o, own in load)
                ):
                    waiting.append((at + 1, free - use, worth + price, (*load, (item, use))))
        return None

    def _use_between(self, one: int, other: int) -> int:
        """Of the items that follow one of the two and precede the other. They would be there too, whole."""
        later, earlier = self._reached(min(one, other), True), self._reached(max(one, other), False)
        self.line.effort.spend(30 + min(len(later), len(earlier)) // 2)
        between = later & earlier
        self.line.effort.spend(8 * len(between))
        return sum(self.capacity.uses[item][self.line.whole(item)] for item in between)

    def _reached_from(self, item: int, forwards: bool) -> set[int]:
        found = self.line.reached(item, self.line.later if forwards else self.line.earlier)
        self.line.effort.spend(5 * len(found))
        return found
