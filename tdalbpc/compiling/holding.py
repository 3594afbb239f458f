"""States a further objective as one problem, by holding each earlier objective at a value."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from itertools import dropwhile

from tdalbpc.errors import InfeasibleError, InputError
from tdalbpc.explaining.overlong import overlong_reason, overlong_tasks
from tdalbpc.explaining.unable import unable_summary
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.goals import OBJECTIVES, Aims, first_valid, in_turn
from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.clock import WorkClock
from tdalbpc.problem.job import Found, Settings
from tdalbpc.problem.objectives import MOVES
from tdalbpc.runner import Runner

# The search gets this much counted work, about as many seconds, for each value that is held. Another amount
# would change the compiled files, and with them what a saved `glpsol -w` file is matched against.
WORK_LIMIT = 2.0


def last_problem(
    line: Line, aims: Aims, max_stations: int | None = None, notify: Callable[[str], None] | None = None
) -> tuple[Problem, Balance | None]:
    """The problem of the last goal, and a plan of it if one is in hand.

    `max_stations` holds the head count, and a limit on moves holds the moves. Every other earlier objective
    is held at what the search reaches with a fixed amount of work, which is the same on every run.
    """
    problem = lower(line, aims.question)
    # With no cycle time given, the shortest one is already the lowest peak.
    if not (goals := list(dropwhile(lambda goal: OBJECTIVES[goal] == problem.objective, aims.goals))):
        return problem, None
    if max_stations:
        problem = replace(problem, stations=min(max_stations, problem.stations or max_stations))
    best = first_valid(line, problem, aims.start_from)

    def reached(posed: Problem) -> Balance | None:
        nonlocal best
        if max_stations if posed.objective.is_head_count else posed.objective == MOVES and limits_moves:
            return None
        best = _search(line, posed, best, notify)
        return best.balance

    limits_moves = problem.max_moves is not None
    *_, last = in_turn(problem, goals, reached)
    return last, best.balance if best else None


def infeasible(line: Line, reason: str) -> InfeasibleError:
    if unable := unable_summary(line):
        reason = "; ".join(unable)
    elif tasks := overlong_tasks(line):
        reason = overlong_reason(line, tasks)
    return InfeasibleError(f"the line is infeasible: {reason}")


def _search(line: Line, problem: Problem, start: Found | None, notify: Callable[[str], None] | None) -> Found:
    settings = Settings(clock=WorkClock(math.inf, is_reproducible=True), notify=notify or (lambda text: None))
    stop = threading.Event()
    stage = Runner("search", settings, stop).minimise(problem, WORK_LIMIT, start)
    if stop.is_set():  # the runner takes Ctrl-C as "the best so far", which another run would not repeat
        raise KeyboardInterrupt
    if stage.ledger.infeasible:
        raise infeasible(
            line, stage.reason or "no plan meets its rules and the limits given; `solve` says why"
        )
    if not stage.ledger.balance:
        raise InputError(
            f"a short search found no plan, so {problem.objective.meaning} cannot be held: "
            "give --max-stations, with --from also --max-moves, and a cycle time"
        )
    return stage.ledger.best
