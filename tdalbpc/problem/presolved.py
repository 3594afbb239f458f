"""What presolve promises to the models and the backends."""

from dataclasses import dataclass
from typing import Literal

from tdalbpc.problem.balance import Balance

Proof = Literal["total work", "packing bound", "precedences", "plant rules", "exhausted search", "solver"]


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
    proof: Proof = "total work"
    balance: Balance | None = None
    infeasible: str | None = None  # the reason
    workers: int | None = None
