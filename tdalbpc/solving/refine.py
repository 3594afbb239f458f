"""Minimises further objectives, each with all the earlier ones held at what they reached."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Secondary
from tdalbpc.problem import Balance, Objective, Problem
from tdalbpc.problem.job import Ledger
from tdalbpc.problem.objectives import CYCLE, EVENNESS, MOVES, PENALTY
from tdalbpc.solving.question import value_in_unit
from tdalbpc.solving.stage import Runner
from tdalbpc.solving.tidy import tidy

Goal = Literal["moves", "penalty", "smooth"]
OBJECTIVES: dict[Goal, Objective] = {"moves": MOVES, "penalty": PENALTY, "smooth": CYCLE}
EVENING_SHARE = 1 / 3  # of one goal's time, kept for evening out the loads after `smooth`


@dataclass(frozen=True)
class Refined:
    balance: Balance
    found_by: str
    held: Problem  # with every objective so far as a limit
    ledgers: dict[Goal, Ledger]

    def results(self, line: Line, final: Balance) -> tuple[Secondary, ...]:
        return tuple(_result(line, goal, ledger, final) for goal, ledger in self.ledgers.items())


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


def refine(runner: Runner, first: Ledger, goals: list[Goal], deadline: float) -> Refined:
    assert first.balance and first.found_by
    problem, best, ledgers = first.problem, (first.balance, first.found_by), []
    for number, goal in enumerate(goals):
        problem = replace(problem.held(problem.value(best[0])), objective=OBJECTIVES[goal])
        if problem.objective == first.problem.objective:
            ledgers.append(first)  # the shortest cycle is already the lowest peak
            continue
        share = (deadline - runner.now()) / (len(goals) - number + (goal == "smooth") * EVENING_SHARE)
        ledger = runner.minimise(problem, runner.now() + share, best).ledger
        assert ledger.balance and ledger.found_by
        best = (ledger.balance, ledger.found_by)
        ledgers.append(ledger)
    if "smooth" in goals:
        best = _even_out(runner, problem.held(problem.value(best[0])), best, deadline)
    return Refined(*best, problem.held(problem.value(best[0])), dict(zip(goals, ledgers, strict=True)))


def _even_out(
    runner: Runner, problem: Problem, best: tuple[Balance, str], deadline: float
) -> tuple[Balance, str]:
    """Spread the idle time under the peak. Only the search can: the objective is a sum of squares."""
    # A penalty fills idle time, so this objective would divide items for nothing: only divided ones may be.
    pieces = Counter(placement.item for placement in best[0])
    items = tuple(item if pieces[n] > 1 else item._replace(ways=()) for n, item in enumerate(problem.items))
    workers = sum(problem.staffing(best[0]))
    problem = replace(problem, items=items, objective=EVENNESS, workers=workers)
    searcher = replace(runner, backend="search", settings=replace(runner.settings, solver_options={}))
    ledger = searcher.minimise(problem, deadline, best).ledger
    assert ledger.balance and ledger.found_by
    balance = tidy(problem, ledger.balance)
    return (balance, ledger.found_by) if problem.value(balance) < problem.value(best[0]) else best


def _result(line: Line, goal: Goal, ledger: Ledger, balance: Balance) -> Secondary:
    value, objective = ledger.problem.value(balance), ledger.problem.objective
    status: Literal["optimal", "feasible"] = "optimal" if value == ledger.bound else "feasible"
    shown, bound = (value_in_unit(line, objective, number) for number in (value, ledger.bound))
    return Secondary(goal, status, shown, bound, ledger.proved_by)
