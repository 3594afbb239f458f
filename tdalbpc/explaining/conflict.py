"""Names a minimal set of statements that no plan can meet at once."""

import threading
from math import inf

from tdalbpc.explaining.relaxing import Statement, constraints, only
from tdalbpc.line import Line, OriginKey
from tdalbpc.lowering import lower
from tdalbpc.plan import Conflict
from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.job import Ledger, Settings
from tdalbpc.runner import Runner

TRY_SHARE = 1 / 8  # of the time left, for one try


def find_conflict(line: Line, runner: Runner, deadline: float) -> tuple[tuple[Conflict, ...], bool]:
    """The conflicting statements of an infeasible line, and whether each was shown to be needed.

    Statements are dropped in ever smaller runs, and only when the rest is proved infeasible, so the set is
    a true conflict whenever time runs out.
    """
    kept = constraints(line)
    size, minimal = len(kept), True
    while size > 1:
        size, position, minimal = (size + 1) // 2, 0, True
        while position < len(kept):
            if runner.stop.is_set() or (left := deadline - runner.now()) <= 0:
                return _in_file_order(kept), False
            rest = kept[:position] + kept[position + size :]
            feasible = _has_plan(
                runner, only(line, {key for _, keys in rest for key in keys}), left * TRY_SHARE
            )
            if feasible is False:
                kept = rest
            else:
                position += size
                minimal = minimal and feasible is True
    return _in_file_order(kept), minimal


def statements_of(line: Line, keys: set[OriginKey]) -> tuple[Conflict, ...]:
    return _in_file_order([statement for statement in constraints(line) if keys.intersection(statement[1])])


def _in_file_order(statements: list[Statement]) -> tuple[Conflict, ...]:
    return tuple(sorted((conflict for conflict, _ in statements), key=lambda conflict: conflict.line or 0))


def _has_plan(runner: Runner, line: Line, seconds: float) -> bool | None:
    ledger = seek_any_plan(runner, lower(line), seconds)
    return True if ledger.balance else False if ledger.infeasible else None


def seek_any_plan(
    runner: Runner, problem: Problem, seconds: float, most: float = inf, start: Balance | None = None
) -> Ledger:
    """Search, in exact arithmetic, until there is a plan or a proof that there is none.

    It goes on, from `start` if that is given, while the plan's value is above `most`.
    """
    found = threading.Event()

    def stop_at_a_plan(ledger: Ledger) -> None:
        if ledger.value is not None and ledger.value <= most:
            found.set()

    seeker = Runner("search", Settings(clock=runner.settings.clock), found)
    ledger = Ledger(problem, stop_at_a_plan)
    if start:
        ledger.offer(start, "search")
    seeker.resume(ledger, runner.now() + seconds, prefer_undivided=False)
    if found.is_set() and (
        ledger.value is None or ledger.value > most
    ):  # by Ctrl-C, which is meant for the caller too
        runner.stop.set()
    return ledger
