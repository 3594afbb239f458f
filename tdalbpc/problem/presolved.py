"""What presolve promises to the models and the backends."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tdalbpc.problem.balance import Balance
from tdalbpc.problem.primitives import Label, Piece


class Proof(NamedTuple):
    """The argument behind a bound, and the statement that binds in it, where one does."""

    kind: Literal["total work", "packing bound", "precedences", "plant rules", "exhausted search", "solver"]
    label: Label | None = None


TOTAL_WORK, PACKING = Proof("total work"), Proof("packing bound")
EXHAUSTED, SOLVER = Proof("exhausted search"), Proof("solver")


class PriceList(NamedTuple):
    """Whole prices, under which no station is worth more than `per_worker` for each of its workers."""

    label: Label  # of the capacity that keeps it from being worth more
    per_worker: int
    total: int  # of all items, each in its cheapest way
    by_item: tuple[Mapping[Piece, int], ...]  # for the pieces of its usable ways

    @property
    def bound(self) -> int:
        """On the workers."""
        return -(-self.total // self.per_worker)


@dataclass(frozen=True)
class Presolved:
    """What is known before a model is built.

    If the problem has any plan, then an optimal one has at most `horizon` stations and `workers` workers,
    keeps a cycle time of `cycle`, and has every piece of item j within earliest[j]..latest[j]. The windows
    hold for *every* plan within the horizon and the cycle. An empty window means that there is none.
    """

    horizon: int
    cycle: int
    earliest: tuple[int, ...]
    latest: tuple[int, ...]
    lower_bound: int
    proof: Proof = TOTAL_WORK
    balance: Balance | None = None
    infeasible: str | None = None  # the reason
    workers: int | None = None
    prices: tuple[PriceList, ...] = ()  # they hold at `cycle`
    is_strengthened: bool = False  # level -O2 found more than presolve alone does
