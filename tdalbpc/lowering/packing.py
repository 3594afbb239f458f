"""One capacity of the proof checker's relaxation as a problem, so that the search can price its pieces."""

from collections.abc import Mapping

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

    def __init__(self, line: Relaxation, capacity: str) -> None:
        self.line, self.name, self.capacity = line, capacity, line.capacity(capacity)
        items = range(len(line.tasks))
        graph = Precedences(
            len(items), tuple((before, item) for item in items for before in line.earlier[item])
        )
        time = Capacity(Label("load"), self.capacity.size, per_tick=dict.fromkeys(items, 1), timed=True)
        self.problem = Problem(tuple(map(self._item, items)), graph, (time,), WORKERS, CYCLE)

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
        tasks = {}
        for item, own in enumerate(prices.by_item):
            pieces = sorted({piece for way in self.line.ways[item] for piece in way}, reverse=True)
            priced = {piece_key(piece): self._price(item, piece, own) for piece in pieces}
            if any(priced.values()):
                tasks[self.line.name(item)] = {key: price for key, price in priced.items() if price}
        return Prices(self.name, prices.per_worker, tasks)

    def _price(self, item: int, piece: Piece, prices: Mapping[Piece, int]) -> int:
        """The search prices no way that has a piece too long for any crew. That piece may cost anything."""
        if (own := self._piece(item, piece)) in prices:
            return prices[own]
        is_too_long = own.size > self.capacity.room(self.line.crews[item])
        return sum(prices.values()) * max(map(len, self.line.ways[item])) if is_too_long else 0
