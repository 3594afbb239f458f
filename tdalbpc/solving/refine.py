"""Minimises further objectives, each with all the earlier ones held at what they reached."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Secondary
from tdalbpc.problem import Balance, Objective, Problem
from tdalbpc.problem.job import Ledger
from tdalbpc.problem.objectives import CYCLE, MOVES, PENALTY
from tdalbpc.solving.finish import even_out
from tdalbpc.solving.question import value_in_unit
from tdalbpc.solving.stage import Runner

Goal = Literal["moves", "penalty", "smooth"]
OBJECTIVES: dict[Goal, Objective] = {"moves": MOVES, "penalty": PENALTY, "smooth": CYCLE}
EVENING_SHARE = 1 / 3  # of one goal's time, kept for evening out the loads after `smooth`


def further_goals(then: str | Sequence[str] | None) -> list[Goal]:
    """The goals that `then` names, in order of priority."""
    known: dict[str, list[Goal]] = {"penalty": ["penalty"], "smooth": ["smooth"], "none": []}
    names = list(dict.fromkeys([then] if isinstance(then, str) else then or ()))
    for name in names:
        if name not in known:
            raise InputError(f"unknown second objective {name!r}: use penalty, smooth or none")
    if "none" in names and len(names) > 1:
        raise InputError(
            "--then none means that no objective follows, so it cannot stand beside another --then"
        )
    return [goal for name in names for goal in known[name]]


def in_turn(
    problem: Problem, goals: Sequence[Goal], reached: Callable[[Problem], Balance | None]
) -> Iterator[Problem]:
    """The problem of each goal, in which each earlier objective is held at the value of its best plan.

    `reached` gives that plan, or None if a limit already holds the objective.
    """
    for goal in goals:
        if balance := reached(problem):
            problem = problem.held(problem.value(balance))
        yield (problem := replace(problem, objective=OBJECTIVES[goal]))


class Refinement:
    """The best plan so far, from the first objective on. It is valid whenever a step fails."""

    def __init__(self, runner: Runner, first: Ledger) -> None:
        self.runner, self.first, self.problem, self.best = runner, first, first.problem, first.best
        self.ledgers: dict[Goal, Ledger] = {}

    @property
    def held(self) -> Problem:
        """With every objective so far as a limit."""
        return self.problem.held(self.problem.value(self.best.balance))

    def minimise(self, goals: list[Goal], deadline: float) -> None:
        runner, problems = self.runner, in_turn(self.problem, goals, lambda _: self.best.balance)
        for number, (goal, problem) in enumerate(zip(goals, problems, strict=True)):
            ledger = self.first  # if that sought the shortest cycle, it has the lowest peak already
            if problem.objective != ledger.problem.objective:
                share = (deadline - runner.now()) / (len(goals) - number + (goal == "smooth") * EVENING_SHARE)
                ledger = runner.minimise(problem, runner.now() + share, self.best).ledger
                self.best = ledger.best
            self.problem, self.ledgers[goal] = problem, ledger
        if "smooth" in goals:
            self.best = even_out(runner.searching(), self.held, self.best, deadline)


def results(line: Line, ledgers: dict[Goal, Ledger], balance: Balance) -> tuple[Secondary, ...]:
    """How the final plan does on each goal."""

    def result(goal: Goal, ledger: Ledger) -> Secondary:
        value = ledger.problem.value(balance)
        shown, bound = (value_in_unit(line, ledger.problem, number) for number in (value, ledger.bound))
        return Secondary(
            goal, "optimal" if value == ledger.bound else "feasible", shown, bound, ledger.proved_by
        )

    return tuple(result(goal, ledger) for goal, ledger in ledgers.items())
