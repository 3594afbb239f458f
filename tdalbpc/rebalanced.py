"""The answer of `rebalance`: the choices that a line has, from today's plan."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from tdalbpc.plan import Plan
from tdalbpc.planfile import plan_to_dict


@dataclass(frozen=True)
class RebalanceChoice:
    """The plan with the fewest moves that was found for its head count and its cycle time."""

    heads: int  # workers, which are stations on a line without `parallel` or operators
    cycle: Decimal
    moves: int  # of tasks and operators
    moves_bound: int  # no plan that is as good in heads and cycle time has fewer moves
    proved: bool  # it meets that bound and, where the cycle time is sought, none as close is faster
    was: tuple[int | None, ...]  # for each station, the number of the old one that it continues
    plan: Plan


@dataclass(frozen=True)
class Rebalancing:
    """With a cycle time, the choices run from the fewest heads up. Without, from the fewest moves up."""

    before: Plan
    choices: tuple[RebalanceChoice, ...]
    chosen: int | None  # an index into `choices`; None if no plan meets what was asked
    plan: Plan  # the chosen one or, if there is none, one with no stations that says why

    def to_dict(self) -> dict[str, Any]:
        """As `rebalance --json` prints it."""
        choices = [
            vars(each) | {"was": list(each.was), "plan": plan_to_dict(each.plan)} for each in self.choices
        ]
        no_plan = {"plan": plan_to_dict(self.plan)} if self.chosen is None else {}
        return {"chosen": self.chosen, "choices": choices, **no_plan}
