"""Minimises further objectives, each with all the earlier ones held at what they reached."""

import time
from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from tdalbpc.plan import Secondary
from tdalbpc.problem import Balance, Objective, Problem, loads, station_count
from tdalbpc.problem.job import Ledger
from tdalbpc.solving.stage import Runner
from tdalbpc.solving.tidy import tidy

Goal = Literal["moves", "penalty", "smooth"]
OBJECTIVES: dict[Goal, Objective] = {"moves": "moves", "penalty": "penalty", "smooth": "cycle"}


@dataclass(frozen=True)
class Refined:
    balance: Balance
    found_by: str
    results: tuple[Secondary, ...]


def refine(runner: Runner, first: Ledger, goals: list[Goal], deadline: float) -> Refined:
    assert first.balance and first.found_by
    problem, best, ledgers = first.problem, (first.balance, first.found_by), [first]
    for number, goal in enumerate(goals):
        problem = replace(_held(problem, best[0]), objective=OBJECTIVES[goal])
        if problem.objective == first.problem.objective:
            ledgers.append(first)  # the shortest cycle is already the lowest peak
            continue
        share = (deadline - time.monotonic()) / (len(goals) - number + (goal == "smooth") / 3)
        ledger = runner.minimise(problem, time.monotonic() + share, best).ledger
        assert ledger.balance and ledger.found_by
        best = (ledger.balance, ledger.found_by)
        ledgers.append(ledger)
    if "smooth" in goals:
        best = _even_out(runner, _held(problem, best[0]), best, deadline)
    results = (_result(goal, ledger, best[0]) for goal, ledger in zip(goals, ledgers[1:], strict=True))
    return Refined(*best, tuple(results))


def _held(problem: Problem, balance: Balance) -> Problem:
    """The problem with its objective turned into a limit."""
    value = problem.value(balance)
    if problem.objective == "moves":
        return replace(problem, max_moves=value)
    if problem.objective == "stations":
        return replace(problem, line=replace(problem.line, stations=value))
    if problem.objective == "cycle":
        return replace(problem, line=replace(problem.line, cycle=value))
    return problem


def _even_out(
    runner: Runner, problem: Problem, best: tuple[Balance, str], deadline: float
) -> tuple[Balance, str]:
    """Spread the idle time under the peak. Only the search can: the objective is a sum of squares."""
    # A penalty fills idle time, so this objective would divide tasks for nothing: only divided ones may be.
    pieces = Counter(placement.task for placement in best[0])
    tasks = tuple(t if pieces[n] > 1 else replace(t, splits=()) for n, t in enumerate(problem.line.tasks))
    line = replace(problem.line, tasks=tasks, cycle=max(1, *loads(best[0])), stations=station_count(best[0]))
    problem = replace(problem, line=line, objective="evenness")
    searcher = replace(runner, backend="search", settings=replace(runner.settings, solver_options={}))
    ledger = searcher.minimise(problem, deadline, best).ledger
    assert ledger.balance and ledger.found_by
    balance = tidy(problem, ledger.balance)
    return (balance, ledger.found_by) if problem.value(balance) < problem.value(best[0]) else best


def _result(goal: Goal, ledger: Ledger, balance: Balance) -> Secondary:
    value = ledger.problem.value(balance)
    shown = Decimal if goal == "moves" else ledger.problem.line.in_unit
    status: Literal["optimal", "feasible"] = "optimal" if value == ledger.bound else "feasible"
    return Secondary(goal, status, shown(value), shown(ledger.bound), ledger.proved_by)
