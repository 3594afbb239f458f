"""What a user asks beyond a line's first objective: the fewest moves, and the objectives of `then`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Literal, NamedTuple

from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.lowering.lift import to_balance
from tdalbpc.lowering.question import Question
from tdalbpc.plan import Plan, old_stations
from tdalbpc.problem import Balance, Objective, Problem
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import staffed
from tdalbpc.problem.job import Found
from tdalbpc.problem.objectives import CYCLE, MOVES, PENALTY
from tdalbpc.problem.sites import with_fewest_moves

Goal = Literal["moves", "penalty", "smooth"]
OBJECTIVES: dict[Goal, Objective] = {"moves": MOVES, "penalty": PENALTY, "smooth": CYCLE}


class Aims(NamedTuple):
    """What is asked beyond a line's first objective."""

    question: Question
    goals: list[Goal]  # in order of priority
    start_from: Plan | None


def aims_of(
    line: Line, then: str | Sequence[str] | None, start_from: Plan | None, max_moves: int | None
) -> Aims:
    if max_moves is not None and not start_from:
        raise InputError("a limit on moves needs a plan to start from (--from)")
    check_max_moves(max_moves)
    goals: list[Goal] = ["moves"] if start_from else []
    question = moves_from(line, start_from, by_number=not line.declared) if start_from else Question()
    question = replace(question, max_moves=max_moves)
    return Aims(question, goals + further_goals(then), start_from)


def check_max_moves(max_moves: int | None) -> None:
    if max_moves is not None and max_moves < 0:
        raise InputError("the limit on moves must be 0 or more")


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


def moves_from(line: Line, old: Plan, by_number: bool) -> Question:
    """The old stations of each task and operator that is in both the old plan and the line."""
    if not old.plan:
        raise InputError("the plan to start from has no stations")
    if not by_number:
        _check_ids(line, old)
    stations, homes = old_stations(old, [station.id for station in line.declared]), defaultdict(set)
    posts: dict[int, int] = {}
    for place, station in enumerate(stations, 1):
        number = station.number if by_number else place
        for entry in station.tasks:
            if entry.id in line.index:
                homes[line.index[entry.id]].add(number)
        for id in station.operators:
            if id in line.operator_index:
                posts.setdefault(line.operator_index[id], number)
    if not homes:
        raise InputError("the plan to start from has no task in common with this line")
    if any(min(numbers) < 1 for numbers in homes.values()):
        raise InputError("the plan to start from must number its stations from 1")
    old_ids = () if by_number else tuple(station.id for station in stations)
    home = {task: frozenset(each) for task, each in sorted(homes.items())}
    return Question(home=home, old_ids=old_ids, posts=posts)


def _check_ids(line: Line, old: Plan) -> None:
    declared, seen = [station.id for station in line.declared], set()
    for station in old.plan:
        where = f"station {station.number} of the plan to start from has the id {station.id!r}"
        if station.id is not None and station.id not in declared:
            near = "".join(
                f"did you mean {id!r}? Otherwise " for id in get_close_matches(station.id, declared, 1)
            )
            raise InputError(
                f"{where}, which the spec does not declare: {near}add its `station` statement, "
                "or remove the id from the plan"
            )
        if station.id is not None and station.id in seen:
            raise InputError(f"{where}, and so has an earlier one: give each station its own")
        seen.add(station.id)


def first_valid(line: Line, problem: Problem, *plans: Plan | None) -> Found | None:
    for plan in plans:
        if plan and plan.plan and all(e.id in line.index for station in plan.plan for e in station.tasks):
            balance = with_fewest_moves(problem, staffed(problem, to_balance(line, problem, plan)))
            if not balance_violations(problem, balance):
                return Found(balance, plan.found_by or "presolve")
    return None
