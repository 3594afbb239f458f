"""Solves a line: the first objective, then any further ones, or the reason why there is no plan."""

import math
import threading
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from tdalbpc.arguments import checked
from tdalbpc.backends import get_backend
from tdalbpc.errors import InputError, TdalbpcWarning
from tdalbpc.explaining.equipment import REMARK_SHARE, equipment_remark, fixed_values
from tdalbpc.explaining.no_plan import no_plan
from tdalbpc.files import StrPath
from tdalbpc.formulations import check_formulation
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.goals import Goal, aims_of, first_valid
from tdalbpc.lowering.results import checked_plan, further_results, value_in_unit
from tdalbpc.lowering.step_order import with_todays_order
from tdalbpc.plan import Plan
from tdalbpc.problem import Problem
from tdalbpc.problem.clock import Clock, WorkClock
from tdalbpc.problem.definition import ObjectiveName
from tdalbpc.problem.job import PRESOLVE, STRENGTHEN, Found, Ledger, Settings, level_of, machine_cores
from tdalbpc.runner import Runner, Stage, keeping_plan, passing_errors_on
from tdalbpc.solving.finish import finish, finishing_seconds, open_fewest, opening_seconds
from tdalbpc.solving.refine import Refinement

CLOSING_SECONDS = 1.5e-4  # per task: kept back to tidy, verify and write the plan
FIRST_SHARE = 0.6  # of the time limit, for the first objective when others follow
# Kept back for finishing the plan: this much of its counted seconds, but at most this share of the limit.
FINISHING_RESERVE, FINISHING_SHARE = 1.25, 0.1
OUT_OF_TIME = "the time limit ended the run before the work limit did, so another run may give another plan"


@dataclass(frozen=True)
class Progress:
    """The state of the objective that is being minimised, in the user's unit."""

    objective: ObjectiveName
    best: Decimal | None
    bound: Decimal
    seconds: float
    choice: str = ""  # of `rebalance`: the one that it is working on, such as "17 stations"


@checked
def solve(
    line: Line,
    *,
    backend: str = "auto",
    time_limit: float = 60.0,
    threads: int | None = None,
    seed: int = 0,
    memory_limit: int = Settings.memory_limit,
    formulation: str = "tight",
    optimise: int | None = None,
    presolve: bool = True,
    then: str | Sequence[str] | None = None,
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
    work_limit: float | None = None,
) -> Plan:
    """The best verified plan that `backend` finds within `time_limit` seconds of wall clock.

    The goal is the fewest stations, or the shortest cycle for a line with no cycle time. After that come the
    fewest moves away from `start_from`, and the objectives of `then` in turn. With the `auto` backend and no
    `then`, the plan is finished instead, at a small effort. Ctrl-C, or setting `stop`, returns the best plan
    so far. A line with no plan is a result too: see `Plan.status`, `Plan.reason` and `Plan.conflict`.
    A finished plan's `remark` says if a little more fixed equipment would allow a better one.

    `optimise` is the level, as in `compile`. At 2, a short run of the search comes before a named solver.
    `hint` is a warm start, used if it is valid. With a `work_limit`, every run gives the same plan.
    """
    began = time.monotonic()
    check_time_limit(time_limit)
    check_options(threads, seed, memory_limit)
    _check_work_limit(work_limit, backend)
    level = level_of(optimise, presolve)
    question, goals, _ = aims_of(line, then, start_from, max_moves)
    check_formulation(formulation, problem := lower(line, question))
    name = get_backend("search" if backend == "auto" else backend).name
    wall_deadline = began + time_limit - min(time_limit / 4, CLOSING_SECONDS * len(line.tasks))
    counted = WorkClock(wall_deadline, is_reproducible=work_limit is not None)
    settings = Settings(
        clock=Clock() if work_limit is None else counted,
        threads=threads or machine_cores() if work_limit is None else 1,
        seed=seed,
        memory_limit=memory_limit,
        formulation=formulation,
        presolve=level >= PRESOLVE,
        strengthen=level >= STRENGTHEN,
        solver_options=dict(solver_options or {}),
        keep=Path(keep) if keep else None,
        log=log and passing_errors_on(log),
        notify=passing_errors_on(notify) if notify else lambda message: None,
    )
    runner = Runner(name, settings, stop or threading.Event(), reporter(line, progress, began))
    finishing = finishing_seconds(problem) if backend == "auto" and not then else 0
    limit = wall_deadline - began if work_limit is None else work_limit
    deadline = (began if work_limit is None else 0) + limit
    start = first_valid(line, problem, hint, start_from) if settings.presolve else None
    opening = opening_seconds(problem)
    remarking = REMARK_SHARE * finishing if explain and max_moves is None and fixed_values(line) else 0
    reserve = min(FINISHING_RESERVE * (finishing + opening + remarking), FINISHING_SHARE * limit)
    stage = _first_stage(
        runner,
        problem,
        start,
        deadline - (1 - FIRST_SHARE) * limit if goals else deadline - reserve,
        deadline,
    )
    if not stage.ledger.balance:
        plan = no_plan(line, runner, stage, deadline, explain)
    else:
        refinement = Refinement(runner, stage.ledger)
        with keeping_plan("a further objective", runner.stop):
            refinement.minimise(goals, deadline - reserve)
        for step, improve, seconds in (
            ("avoiding new stations", open_fewest, opening),
            ("finishing the plan", finish, finishing),
        ):
            with keeping_plan(step, runner.stop):
                if seconds:
                    seconds = seconds if work_limit is None else min(seconds, deadline - counted.now())
                    refinement.best = improve(runner, refinement.held, refinement.best, counted, seconds)
        plan = _final_plan(line, refinement, counts_moves=start_from is not None)
        plan = with_todays_order(line, plan, start_from or hint)
        with keeping_plan("looking for equipment that would help", runner.stop):
            if remarking:
                end = math.inf if work_limit is None else deadline
                searcher, value = runner.searching(clock=counted), problem.value(refinement.best.balance)
                plan = replace(
                    plan, remark=equipment_remark(line, value, stage.ledger.bound, searcher, remarking, end)
                )
    if work_limit is not None and counted.ran_out:
        warnings.warn(OUT_OF_TIME, TdalbpcWarning, stacklevel=3)
    return plan


def _final_plan(line: Line, refinement: Refinement, counts_moves: bool) -> Plan:
    """If the line's own verifier refuses the improved plan, that of the first objective is still there."""
    first, runner = refinement.first, refinement.runner

    def plan_of(found: Found, ledgers: dict[Goal, Ledger]) -> Plan:
        moves = first.problem.moves(found.balance) if counts_moves else None
        then = further_results(line, ledgers, found.balance)
        return checked_plan(
            line, first, found.balance, backend=runner.backend, found_by=found.by, then=then, moves=moves
        )

    with keeping_plan("improving the plan", runner.stop, lambda: refinement.best != first.best):
        return plan_of(refinement.best, refinement.ledgers)
    return plan_of(first.best, {})


def _first_stage(
    runner: Runner, problem: Problem, start: Found | None, own_deadline: float, deadline: float
) -> Stage:
    stage = runner.minimise(problem, own_deadline, start)
    if own_deadline < deadline and not (stage.ledger.balance or stage.ledger.infeasible):
        return runner.resume(stage.ledger, deadline)  # with no plan, there is nothing to save time for
    return stage


def _check_work_limit(work_limit: float | None, backend: str) -> None:
    if work_limit is not None and not (math.isfinite(work_limit) and work_limit >= 0):
        raise InputError("the work limit must be a number, 0 or more")
    if work_limit is not None and backend not in ("auto", "search"):
        raise InputError(f"a work limit counts the work of the built-in search, so it cannot bound {backend}")


def check_time_limit(seconds: float) -> None:
    if not (math.isfinite(seconds) and seconds >= 0):
        raise InputError("the time limit must be a number of seconds, 0 or more")


def check_options(threads: int | None, seed: int, memory_limit: int) -> None:
    for holds, message in (
        (threads is None or threads >= 1, "the number of threads must be at least 1"),
        (0 <= seed < 2**31, f"the seed must be between 0 and {2**31 - 1}"),
        (memory_limit > 0, "the memory limit must be above zero"),
    ):
        if not holds:
            raise InputError(message)


def reporter(line: Line, progress: Callable[[Progress], None] | None, began: float) -> Callable[..., None]:
    """Tells `progress` the state of a ledger."""

    def report(ledger: Ledger, choice: str = "") -> None:
        if progress:
            problem = ledger.problem
            best = None if ledger.value is None else value_in_unit(line, problem, ledger.value)
            bound, seconds = value_in_unit(line, problem, ledger.bound), time.monotonic() - began
            passing_errors_on(progress)(Progress(problem.objective.name, best, bound, seconds, choice))

    return report
