"""Solves a line: the first objective, then any further ones, or the reason why there is no plan."""

import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Literal

from tdalbpc.backends import get_backend
from tdalbpc.errors import InputError
from tdalbpc.files import StrPath
from tdalbpc.line import Line
from tdalbpc.lowering.lift import to_balance
from tdalbpc.plan import Plan
from tdalbpc.problem import Balance, Objective, Problem
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.job import Ledger, Settings, machine_cores
from tdalbpc.solving.conflict import find_conflict
from tdalbpc.solving.question import (
    bound_fields,
    check_formulation,
    checked_plan,
    first_problem,
    value_in_unit,
)
from tdalbpc.solving.refine import Goal, refine
from tdalbpc.solving.stage import Runner, Stage

CLOSING_SECONDS = 1.5e-4  # per task: kept back to tidy, verify and write the plan
FIRST_SHARE = 0.6  # of the time limit, for the first objective when others follow


@dataclass(frozen=True)
class Progress:
    """The state of the objective that is being minimised, in the user's unit."""

    objective: Objective
    best: Decimal | None
    bound: Decimal
    seconds: float


def solve(
    line: Line,
    *,
    backend: str = "auto",
    time_limit: float = 60.0,
    threads: int | None = None,
    seed: int = 0,
    memory_limit: int = Settings.memory_limit,
    formulation: str = "tight",
    presolve: bool = True,
    then: Literal["penalty", "smooth"] | None = None,
    start_from: Plan | None = None,
    max_moves: int | None = None,
    solver_options: Mapping[str, str] | None = None,
    keep: StrPath | None = None,
    log: Callable[[str], None] | None = None,
    notify: Callable[[str], None] | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    hint: Plan | None = None,
    explain: bool = True,
) -> Plan:
    """The best verified plan that `backend` finds within `time_limit` seconds of wall clock.

    The goal is the fewest stations, or the shortest cycle for a line with no cycle time. After that come the
    fewest moves away from `start_from`, and `then`. Ctrl-C, or setting `stop`, returns the best plan so far.
    A line with no plan is a result too: see `Plan.status`, `Plan.reason` and `Plan.conflict`.

    `hint` is a warm start, used if it is valid.
    """
    began = time.monotonic()
    check_time_limit(time_limit)
    _check_options(threads, seed, memory_limit, then, start_from, max_moves)
    check_formulation(formulation)
    problem = replace(first_problem(line), home=_home(line, start_from), max_moves=max_moves)
    goals: list[Goal] = ["moves"] if start_from else []
    goals += [then] if then else []
    name = get_backend("search" if backend == "auto" else backend).name
    settings = Settings(
        threads=threads or machine_cores(),
        seed=seed,
        memory_limit=memory_limit,
        formulation=formulation,
        presolve=presolve,
        solver_options=dict(solver_options or {}),
        keep=Path(keep) if keep else None,
        log=log,
        notify=notify or (lambda message: None),
    )
    runner = Runner(name, settings, stop or threading.Event(), _reporter(progress, began))
    time_limit -= min(time_limit / 4, CLOSING_SECONDS * len(line.tasks))
    deadline = began + time_limit
    start = _first_valid(problem, hint, start_from) if presolve else None
    first_deadline = began + time_limit * (FIRST_SHARE if goals else 1)
    stage = runner.minimise(problem, first_deadline, start)
    if goals and not (stage.ledger.balance or stage.ledger.infeasible):
        stage = runner.resume(stage.ledger, deadline)  # with no plan, there is nothing to save time for
    if not stage.ledger.balance:
        return _no_plan(runner, stage, deadline, explain)
    refined = refine(runner, stage.ledger, goals, deadline)
    return checked_plan(
        stage.ledger,
        refined.balance,
        backend=name,
        found_by=refined.found_by,
        then=refined.results,
        moves=problem.moves(refined.balance) if start_from else None,
    )


def check_time_limit(seconds: float) -> None:
    if not (math.isfinite(seconds) and seconds >= 0):
        raise InputError("the time limit must be a number of seconds, 0 or more")


def _check_options(
    threads: int | None,
    seed: int,
    memory_limit: int,
    then: str | None,
    start_from: Plan | None,
    max_moves: int | None,
) -> None:
    for holds, message in (
        (threads is None or threads >= 1, "the number of threads must be at least 1"),
        (0 <= seed < 2**31, f"the seed must be between 0 and {2**31 - 1}"),
        (memory_limit > 0, "the memory limit must be above zero"),
        (then in (None, "penalty", "smooth"), f"unknown second objective {then!r}: use penalty or smooth"),
        (max_moves is None or start_from, "a limit on moves needs a plan to start from (--from)"),
        (max_moves is None or max_moves >= 0, "the limit on moves must be 0 or more"),
        (not start_from or start_from.plan, "the plan to start from has no stations"),
    ):
        if not holds:
            raise InputError(message)


def _home(line: Line, old: Plan | None) -> dict[int, frozenset[int]]:
    """The old stations of each task that is in both the old plan and the line."""
    stations = defaultdict(set)
    for station in old.plan if old else ():
        for entry in station.tasks:
            if entry.id in line.index:
                stations[line.index[entry.id]].add(station.number)
    if old and not stations:
        raise InputError("the plan to start from has no task in common with this line")
    if any(min(numbers) < 1 for numbers in stations.values()):
        raise InputError("the plan to start from must number its stations from 1")
    return {task: frozenset(numbers) for task, numbers in sorted(stations.items())}


def _first_valid(problem: Problem, *plans: Plan | None) -> tuple[Balance, str] | None:
    line = problem.line
    for plan in plans:
        if plan and plan.plan and all(e.id in line.index for station in plan.plan for e in station.tasks):
            balance = to_balance(line, plan)
            if not balance_violations(problem, balance):
                return balance, plan.found_by or "presolve"
    return None


def _reporter(progress: Callable[[Progress], None] | None, began: float) -> Callable[[Ledger], None]:
    def report(ledger: Ledger) -> None:
        if progress:
            problem = ledger.problem
            best = None if ledger.value is None else value_in_unit(problem, ledger.value)
            progress(
                Progress(
                    problem.objective, best, value_in_unit(problem, ledger.bound), time.monotonic() - began
                )
            )

    return report


def _no_plan(runner: Runner, stage: Stage, deadline: float, explain: bool) -> Plan:
    ledger, problem = stage.ledger, stage.ledger.problem
    line = problem.line
    plan = Plan(
        line=line.name,
        status="infeasible" if ledger.infeasible else "unknown",
        objective="stations" if line.cycle else "cycle",
        cycle=line.in_unit(line.cycle) if line.cycle else None,
        backend=runner.backend,
        unit=line.unit,
        **bound_fields(ledger),
    )
    if not ledger.infeasible:
        return replace(
            plan, reason=f"{'stopped' if runner.stop.is_set() else 'time ran out'} before a plan was found"
        )
    if problem.max_moves is not None:
        free = Runner("search", Settings(), runner.stop).minimise(
            first_problem(line), min(deadline, time.monotonic() + 2)
        )
        if not free.ledger.infeasible:
            return replace(plan, reason=f"no plan moves at most {problem.max_moves} of the tasks")
    reason = stage.reason or "no plan meets all of the line's statements at once"
    if not explain:
        return replace(plan, reason=reason)
    conflict, minimal = find_conflict(line, deadline, runner.stop)
    remark = "" if minimal else " (time ran out while narrowing down the conflict, so it may not be minimal)"
    return replace(plan, reason=reason + remark, conflict=conflict)
