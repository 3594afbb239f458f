"""The raw answer to a problem: where each item, or each piece of one, is done."""

from typing import NamedTuple

from tdalbpc.line import Piece

IN, OUT = 0, 1  # the legs of a U-shaped line; a straight line has only the first
NEVER = 10**9  # a station number beyond any line


class Placement(NamedTuple):
    """A whole item, or one piece of it, at a station counted from 1. Times are ticks."""

    item: int
    station: int
    time: int
    penalty: int = 0
    leg: int = IN

    @property
    def piece(self) -> Piece:
        return Piece(self.time, self.penalty)

    @property
    def position(self) -> int:
        """A number that grows along the product's path: in through stations 1..m, then out through m..1."""
        return self.station if self.leg == IN else 2 * NEVER - self.station


Balance = tuple[Placement, ...]


def station_count(balance: Balance) -> int:
    """The last station in use: an empty station before it counts."""
    return max(placement.station for placement in balance)


def by_item(balance: Balance, items: int) -> list[list[Placement]]:
    """The placements of each item, in the order in which the product meets them."""
    placed: list[list[Placement]] = [[] for _ in range(items)]
    for placement in balance:
        placed[placement.item].append(placement)
    for pieces in placed:
        if len(pieces) > 1:
            pieces.sort(key=lambda placement: placement.position)
    return placed
