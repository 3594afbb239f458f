"""The arcs between items. Sets of items are integers here, with one bit for each item."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import heappop, heappush

Neighbours = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Precedences:
    """For an arc (a, b), every piece of b waits for all of a or, if a defers, for its first piece."""

    count: int
    arcs: tuple[tuple[int, int], ...] = ()
    # `sums_after` is quadratic, and presolve and the search ask the same of it several times.
    _sums: dict[tuple[int, ...], tuple[int, ...]] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def reversed(self) -> "Precedences":
        other = Precedences(self.count, tuple((after, before) for before, after in self.arcs))
        other.__dict__["reversed"] = self
        return other

    @cached_property
    def successors(self) -> Neighbours:
        found: list[list[int]] = [[] for _ in range(self.count)]
        for before, after in self.arcs:
            found[before].append(after)
        return tuple(map(tuple, found))

    @property
    def predecessors(self) -> Neighbours:
        return self.reversed.successors

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The topological order that stays closest to the items' numbers."""
        waiting = list(map(len, self.predecessors))
        ready, order = [item for item, count in enumerate(waiting) if not count], []
        while ready:
            order.append(item := heappop(ready))
            for after in self.successors[item]:
                waiting[after] -= 1
                if not waiting[after]:
                    heappush(ready, after)
        return tuple(order)

    @cached_property
    def ranks(self) -> list[int]:
        """Each item's place in `order`."""
        return sorted(range(self.count), key=self.order.__getitem__)

    def followers(self, bits: Sequence[int] | None = None) -> list[int]:
        """For each item, the set of all that comes after it. Item j is bit `bits[j]`, by default bit j."""
        bits, reached = bits or range(self.count), [0] * self.count
        for item in reversed(self.order):
            for other in self.successors[item]:
                reached[item] |= reached[other] | 1 << bits[other]
        return reached

    def sums_after(self, weights: Iterable[int]) -> tuple[int, ...]:
        """For each item, the summed weights of all that comes after it, directly or not."""
        weights = tuple(weights)
        if weights not in self._sums:
            # One mask for each binary digit of the weights turns a sum over a set into a few bit counts.
            masks = [
                int("".join("01"[weight >> digit & 1] for weight in reversed(weights)), 2)
                for digit in range(max(weights).bit_length())
            ]
            self._sums[weights] = tuple(
                sum([(items & mask).bit_count() << digit for digit, mask in enumerate(masks)])
                for items in self.followers()
            )
        return self._sums[weights]

    def sums_before(self, weights: Iterable[int]) -> tuple[int, ...]:
        return self.reversed.sums_after(weights)

    def reduced_arcs(self) -> tuple[tuple[int, int], ...]:
        """The arcs that no chain of others implies.

        A chain a → b → c implies a → c even if b defers, since c still waits for a piece of b.
        """
        ancestors, arcs = self.reversed.followers(), []
        for item, direct in enumerate(self.predecessors):
            implied = 0
            for before in direct:
                implied |= ancestors[before]
            arcs += [(before, item) for before in sorted(set(direct)) if not implied >> before & 1]
        return tuple(arcs)
