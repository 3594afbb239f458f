"""Minimises further objectives, each with all the earlier ones held at what they reached."""

from tdalbpc.lowering.goals import Goal, in_turn
from tdalbpc.problem import Problem
from tdalbpc.problem.job import Ledger
from tdalbpc.runner import Runner
from tdalbpc.solving.finish import even_out

EVENING_SHARE = 1 / 3  # of one goal's time, kept for evening out the loads after `smooth`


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
