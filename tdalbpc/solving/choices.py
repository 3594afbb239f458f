"""Works out the choices of a rebalancing, and shares the time limit among them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from math import inf

from tdalbpc import search
from tdalbpc.explaining.no_plan import no_plan
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.goals import first_valid, moves_from
from tdalbpc.lowering.lift import empty_plan
from tdalbpc.lowering.question import counts_workers
from tdalbpc.lowering.results import checked_plan
from tdalbpc.lowering.step_order import with_todays_order
from tdalbpc.plan import Plan, Secondary, counted, old_stations
from tdalbpc.problem import Problem
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.clock import WorkClock
from tdalbpc.problem.job import Found, Ledger
from tdalbpc.problem.objectives import MOVES
from tdalbpc.problem.presolved import EXHAUSTED
from tdalbpc.problem.sites import with_fewest_moves
from tdalbpc.rebalanced import RebalanceChoice, Rebalancing
from tdalbpc.runner import Runner, Stage, keeping_plan
from tdalbpc.solving.finish import open_fewest, opening_seconds
from tdalbpc.solving.frontier import NAME, Frontier
from tdalbpc.solving.solve import CLOSING_SECONDS

# Shares of the time that is left. The line's own question comes first, and again if it is still open.
QUESTION_SHARE, CYCLE_QUESTION_SHARE = 0.1, 0.25
CHOSEN_SHARE = 0.2
COMPILING_SHARE = 0.75  # at most, on first use
FIRST_ROUND_SHARE = 0.1  # for all the choices together; it settles the easy ones
CLOSING_SHARE = 0.1  # of the time limit, at most: kept back to finish and verify the choices
TYPICAL_CHOICES = 5


class _Study(ABC):
    def __init__(
        self,
        line: Line,
        today: Plan,
        heads: int | None,
        max_moves: int | None,
        runner: Runner,
        report: Callable[[Ledger, str], None],
    ) -> None:
        if heads and not line.cycle:
            most = min(heads, (line.workers if line.parallels else line.stations) or heads)
            line = replace(line, workers=most) if line.parallels else replace(line, stations=most)
        self.line, self.today, self.heads, self.max_moves = line, today, heads, max_moves
        self.runner, self.report, self.deadline = runner, report, 0.0
        self.problem = lower(line, moves_from(line, today, by_number=False))
        self.question = Ledger(lower(line), lambda ledger: report(ledger, ""))  # as `solve` would answer it
        self.noun = "worker" if counts_workers(line) else "station"
        self.olds = old_stations(today, [station.id for station in line.declared])

    @cached_property
    @abstractmethod
    def frontier(self) -> Frontier: ...

    @abstractmethod
    def explore(self) -> None:
        """Fill the frontier, beginning with the choice that is wanted."""

    @abstractmethod
    def bound_of(self, limit: int, value: int) -> tuple[int, bool]:
        """For a plan of the frontier: the fewest moves that one as good can have, and if it is proved."""

    @abstractmethod
    def wanted(self, choices: list[RebalanceChoice]) -> RebalanceChoice:
        """Of those within `heads` and `max_moves`, where the user gave neither or only the latter."""

    def run(self, began: float, time_limit: float) -> Rebalancing:
        line, runner, end = self.line, self.runner, began + time_limit
        closing = TYPICAL_CHOICES * CLOSING_SECONDS * len(line.tasks) + opening_seconds(self.problem)
        self.deadline = end - min(CLOSING_SHARE * time_limit, closing)
        with keeping_plan("compiling the search", runner.stop):
            search.prepare(
                len(line.tasks), runner.settings.notify, lambda: self.until(1) - runner.now(), COMPILING_SHARE
            )
        if start := first_valid(line, self.question.problem, self.today):
            self.question.offer(*start)
        stage = self.answer_question(QUESTION_SHARE if line.cycle else CYCLE_QUESTION_SHARE)
        if not self.question.infeasible:
            with keeping_plan("rebalancing", runner.stop, lambda: bool(self.frontier.plans)):
                self.explore()
        if not self.frontier.plans and not self.question.infeasible:
            stage = self.answer_question(1)
        if not self.frontier.plans:
            return Rebalancing(self.today, (), None, no_plan(line, runner, stage, end, explain=True))
        clock, plans = WorkClock(end), self.frontier.plans
        choices = [
            self._choice(limit, clock, opening_seconds(self.problem) / len(plans)) for limit in self.offered()
        ]
        allowed = [c for c in choices if c.heads <= (self.heads or NEVER) and c.moves <= self.most_moves]
        if not allowed:
            return Rebalancing(self.today, tuple(choices), None, self._nothing_within())
        chosen = min(allowed, key=lambda choice: choice.moves) if self.heads else self.wanted(allowed)
        return Rebalancing(self.today, tuple(choices), choices.index(chosen), chosen.plan)

    def offered(self) -> list[int]:
        return list(self.frontier.plans)

    @property
    def most_moves(self) -> int:
        return NEVER if self.max_moves is None else self.max_moves

    def until(self, share: float) -> float:
        """The end of a share of the time that is left."""
        now = self.runner.now()
        return now + share * max(self.deadline - now, 0) * (not self.runner.stop.is_set())

    def answer_question(self, share: float) -> Stage:
        stage = self.runner.resume(self.question, self.until(share), prefer_undivided=False)
        if self.question.balance:
            self.frontier.add(self.question.best)
        return stage

    def minimise(self, problem: Problem, start: Found | None, share: float, choice: str) -> Ledger:
        """A problem beside the frontier's own, whose plan may yet belong to it."""
        runner = self.runner.searching(presolve=False)
        ledger = Ledger(problem, lambda changed: self.report(changed, choice))
        if start:
            ledger.offer(*start)
        runner.resume(ledger, self.until(share))
        if ledger.balance:
            self.frontier.add(ledger.best)
        return ledger

    @abstractmethod
    def is_ruled_out(self) -> bool:
        """It is proved that no plan is within `heads` and `max_moves`."""

    def _choice(self, limit: int, clock: WorkClock, seconds: float) -> RebalanceChoice:
        value, found = self.frontier.plans[limit]
        with keeping_plan("avoiding new stations", self.runner.stop):
            fewer = open_fewest(self.runner, self.frontier.held(limit).held(value), found, clock, seconds)
            if fewer is not found:
                found = Found(with_fewest_moves(self.problem, fewer.balance), fewer.by)
        balance, moves = found.balance, self.problem.moves(found.balance)
        bound, proved = self.bound_of(limit, value)
        fewest = Secondary(
            "moves", "optimal" if moves == bound else "feasible", Decimal(moves), Decimal(bound), NAME
        )
        plan = checked_plan(
            self.line, self.question, balance, backend=NAME, found_by=found.by, moves=moves, then=(fewest,)
        )
        plan = with_todays_order(self.line, plan, self.today)
        was = tuple(self.olds[old - 1].number if old else None for old in self.problem.continued(balance))
        assert plan.cycle
        return RebalanceChoice(balance.workers, plan.cycle, moves, bound, proved, was, plan)

    def _nothing_within(self) -> Plan:
        limits = [f"has at most {counted(self.heads, self.noun)}"] if self.heads else []
        limits += [f"moves at most {counted(self.max_moves, 'task')}"] if self.max_moves is not None else []
        wanted = " and ".join(limits)
        if self.is_ruled_out():
            status, reason = "infeasible", f"no plan {wanted}"
        else:
            status, reason = "unknown", f"no plan was found in time that {wanted}"
        return empty_plan(
            self.line, self.problem, status=status, reason=reason, backend=NAME, max_moves=self.max_moves
        )


class ByHeads(_Study):
    """With a cycle time: the fewest moves for each head count."""

    @cached_property
    def frontier(self) -> Frontier:
        def report(heads: int, ledger: Ledger) -> None:
            self.report(ledger, counted(heads, self.noun))

        return Frontier(self.runner, replace(self.problem, objective=MOVES), self.problem.objective, report)

    @property
    def usual_heads(self) -> int:
        """No more than today, or than the line now needs."""
        crews = (station.workers or len(station.operators) or 1 for station in self.today.plan)
        today = sum(crews) if self.line.parallels else len(self.today.plan)
        return min(max(today, min(self.frontier.plans, default=today)), self.problem.most_workers or NEVER)

    @property
    def most_heads(self) -> int:
        """A plan within `max_moves` may need more than the usual choices have."""
        within = [heads for heads, (moves, _) in self.frontier.plans.items() if moves <= self.most_moves]
        most = max(self.usual_heads + 1, self.heads or 0, 0 if self.heads else min(within, default=0))
        return min(most, self.problem.most_workers or NEVER)

    def explore(self) -> None:
        frontier = self.frontier
        frontier.raise_bound(self.question.bound - 1, inf)
        if self.max_moves is not None and not self.heads:
            self._fewest_heads_within(self.max_moves)
        else:
            frontier.minimise(min(self.heads or self.usual_heads, self.most_heads), self.until(CHOSEN_SHARE))
        frontier.minimise_all(self._head_counts(), self.until(FIRST_ROUND_SHARE))
        self._seek_fewer_heads(QUESTION_SHARE)
        frontier.minimise_all(self._head_counts(), self.deadline)
        # What the last ones have left over goes to those that are still open.
        self._seek_fewer_heads(1 / 2)
        frontier.minimise_all(self._head_counts(), self.deadline)
        for heads, bound in frontier.bounds.items():
            if bound == inf and heads >= self.question.bound:
                self.question.raise_bound(heads + 1, NAME, EXHAUSTED)

    def _seek_fewer_heads(self, share: float) -> None:
        fewest = min(self.frontier.plans, default=NEVER)
        if (
            self.question.bound < fewest
            and not self.question.settled
            and self.until(share) > self.runner.now()
        ):
            is_needed = not self.frontier.plans or (self.heads or NEVER) < fewest
            self.answer_question(max(share, 1 / 2) if is_needed else share)
            self.frontier.raise_bound(self.question.bound - 1, inf)

    def _fewest_heads_within(self, moves: int) -> None:
        within = (found for value, found in self.frontier.plans.values() if value <= moves)
        ledger = self.minimise(
            MOVES.hold(self.problem, moves), next(within, None), CHOSEN_SHARE, counted(moves, "move")
        )
        self.frontier.raise_bound(NEVER if ledger.infeasible else ledger.bound - 1, moves + 1)

    def _head_counts(self) -> range:
        """From the most down, as those take the fewest moves and the least search."""
        return range(self.most_heads, min(self.frontier.plans, default=self.most_heads) - 1, -1)

    def offered(self) -> list[int]:
        return [heads for heads in self.frontier.plans if heads <= self.most_heads]

    def bound_of(self, limit: int, value: int) -> tuple[int, bool]:
        return int(self.frontier.bound(limit)), self.frontier.is_settled(limit)

    def wanted(self, choices: list[RebalanceChoice]) -> RebalanceChoice:
        if self.max_moves is not None:
            return choices[0]
        return [choice for choice in choices if choice.heads <= self.usual_heads][-1]

    def is_ruled_out(self) -> bool:
        heads = min(self.heads or NEVER, self.problem.most_workers or NEVER)
        return self.frontier.bound(heads) > self.most_moves


class ByMoves(_Study):
    """With no cycle time: the shortest cycle for each number of moves."""

    @cached_property
    def frontier(self) -> Frontier:
        def report(moves: int, ledger: Ledger) -> None:
            self.report(ledger, counted(moves, "move"))

        return Frontier(self.runner, self.problem, MOVES, report)

    def explore(self) -> None:
        frontier = self.frontier
        frontier.raise_bound(NEVER, self.question.bound)
        if self.max_moves is not None:
            frontier.minimise(self.max_moves, self.until(CHOSEN_SHARE))
        if frontier.plans:
            cycle, found = frontier.plans[max(frontier.plans)]
            posed = replace(self.problem.held(cycle), objective=MOVES)
            fewest = self.minimise(posed, found, CHOSEN_SHARE, "the shortest cycle")
            frontier.raise_bound(fewest.bound - 1, cycle + 1)
        for share in (2 * FIRST_ROUND_SHARE, 1, 1):  # the third round gets what the second leaves over
            frontier.minimise_all(range(max(frontier.plans, default=0)), self.until(share))

    def bound_of(self, limit: int, value: int) -> tuple[int, bool]:
        fewest = next(moves for moves in range(limit + 1) if self.frontier.bound(moves) <= value)
        return fewest, fewest == limit and self.frontier.is_settled(limit)

    def wanted(self, choices: list[RebalanceChoice]) -> RebalanceChoice:
        return choices[-1]

    def is_ruled_out(self) -> bool:
        return self.frontier.bound(self.most_moves) == inf
