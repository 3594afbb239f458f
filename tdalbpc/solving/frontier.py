"""One objective under ever looser limits: the fewest moves by head count, or the shortest cycle by moves.

A plan within one limit is within all looser ones, and a bound under one limit holds under all tighter ones.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import inf

from tdalbpc.problem import Objective, Problem
from tdalbpc.problem.job import Found, Ledger
from tdalbpc.problem.sites import with_fewest_moves
from tdalbpc.runner import Runner

NAME = "search"


class Frontier:
    """It minimises the objective of `problem`, with `limited` held at some limit."""

    def __init__(
        self, runner: Runner, problem: Problem, limited: Objective, report: Callable[[int, Ledger], None]
    ) -> None:
        self.runner, self.problem, self.limited, self.report = runner, problem, limited, report
        self.plans: dict[int, tuple[int, Found]] = {}  # by the least limit that each keeps, with its value
        self.bounds: dict[int, float] = {}  # by limit; infinite where there is no plan

    def add(self, found: Found) -> None:
        """A plan of the line, whichever old stations it has been matched with."""
        balance = with_fewest_moves(self.problem, found.balance)
        limit, value = self.limited.measure(self.problem, balance), self.problem.value(balance)
        if value < self.value(limit):
            kept = {own: plan for own, plan in self.plans.items() if own < limit or plan[0] < value}
            self.plans = dict(sorted({**kept, limit: (value, Found(balance, found.by))}.items()))

    def best(self, limit: int) -> int | None:
        """The key in `plans` of the best one within a limit."""
        return max((own for own in self.plans if own <= limit), default=None)

    def value(self, limit: int) -> float:
        return inf if (own := self.best(limit)) is None else self.plans[own][0]

    def bound(self, limit: int) -> float:
        return max((bound for own, bound in self.bounds.items() if own >= limit), default=0)

    def raise_bound(self, limit: int, bound: float) -> None:
        self.bounds[limit] = max(bound, self.bound(limit))

    def is_settled(self, limit: int) -> bool:
        return self.bound(limit) >= self.value(limit)

    def held(self, limit: int) -> Problem:
        return self.limited.hold(self.problem, limit)

    def minimise(self, limit: int, deadline: float) -> None:
        if self.is_settled(limit) or self.runner.stop.is_set() or self.runner.now() >= deadline:
            return
        ledger = Ledger(self.held(limit), lambda changed: self.report(limit, changed))
        if (own := self.best(limit)) is not None:
            ledger.offer(*self.plans[own][1])
        ledger.raise_bound(int(self.bound(limit)), NAME)
        # Presolve's plans take no notice of the old one.
        replace(self.runner, settings=replace(self.runner.settings, presolve=False)).resume(ledger, deadline)
        self.raise_bound(limit, inf if ledger.infeasible else ledger.bound)
        if ledger.balance:
            self.add(ledger.best)

    def minimise_all(self, limits: Iterable[int], deadline: float) -> None:
        """Each gets an equal share of the time that is left, so put the easy ones first."""
        waiting = list(limits)
        while waiting := [limit for limit in waiting if not self.is_settled(limit)]:
            now = self.runner.now()
            if now >= deadline or self.runner.stop.is_set():
                return
            self.minimise(waiting[0], now + (deadline - now) / len(waiting))
            del waiting[0]
