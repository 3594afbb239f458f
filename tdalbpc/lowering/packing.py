"""One capacity of the proof checker's relaxation as a problem, so that the search can price its pieces."""

from collections.abc import Sequence

from tdalbpc.line import Piece
from tdalbpc.problem import Problem
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.objectives import WORKERS
from tdalbpc.problem.presolved import PriceList
from tdalbpc.problem.primitives import Capacity, Item, Label, Way
from tdalbpc.verifier.proofs.argument import piece_key
from tdalbpc.verifier.proofs.certificate import Prices
from tdalbpc.verifier.proofs.relaxation import Relaxation

CYCLE = 1  # of such a problem


class Packing:
    """In the problem, the capacity is time, and each piece is as long as its use of the capacity."""

    def __init__(self, line: Relaxation, capacity: str, items: Sequence[int]) -> None:
        self.line, self.name, self.items, self.capacity = line, capacity, items, line.capacity(capacity)
        numbers = {item: number for number, item in enumerate(items)}
        arcs = tuple((numbers[a], numbers[b]) for b in items for a in line.earlier[b] if a in numbers)
        time = Capacity(Label("load"), self.capacity.size, {}, dict.fromkeys(numbers.values(), 1), timed=True)
        self.problem = Problem(tuple(map(self._item, items)), Precedences(len(items), arcs), (time,), WORKERS, CYCLE)

    def _item(self, item: int) -> Item:
        ways = [tuple(self._piece(item, piece) for piece in way) for way in self.line.ways[item]]
        too_long = self.capacity.room(self.line.crew) + 1
        return Item(
            self.line.name(item),
            next((way[0].time for way in ways if len(way) == 1), too_long),
            tuple(Way(way) for way in ways if len(way) > 1),
            tasks=(item,),
            workers=self.line.crews[item] if self.capacity.timed else 1,
        )

    def _piece(self, item: int, piece: Piece) -> Piece:
        return Piece(self.capacity.uses[item][piece] - piece.penalty, piece.penalty)

    def lifted(self, prices: PriceList) -> Prices:
        """A piece without a price is in no way that can be used, so its price makes that way the dearest."""
        tasks = {}
        for item, own in zip(self.items, prices.by_item, strict=True):
            pieces = sorted({piece for way in self.line.ways[item] for piece in way}, reverse=True)
            priced = {piece_key(p): own.get(self._piece(item, p), self._unpriced(item, p, prices)) for p in pieces}
            if any(priced.values()):
                tasks[self.line.name(item)] = {key: price for key, price in priced.items() if price}
        return Prices(self.name, prices.per_worker, tasks)

    def _unpriced(self, item: int, piece: Piece, prices: PriceList) -> int:
        """For a piece that needs more workers than its own item allows, and has found no mate that does."""
        is_too_long = self.capacity.uses[item][piece] > self.capacity.room(self.line.crews[item])
        return sum(prices.by_item[self.items.index(item)].values()) if is_too_long else 0
