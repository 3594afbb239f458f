"""The result of a solve that has no plan, with the reason."""

from dataclasses import replace

from tdalbpc.explaining.conflict import TRY_SHARE, find_conflict, seek_any_plan, statements_of
from tdalbpc.explaining.lessons import possible_lessons, with_lessons
from tdalbpc.explaining.operators import deciding_keys
from tdalbpc.explaining.overlong import overlong_keys, overlong_reason, overlong_tasks
from tdalbpc.explaining.remedy import remedies
from tdalbpc.explaining.stranded import stranded_reason, unshared_reason
from tdalbpc.explaining.unable import unable_summary, unable_tasks
from tdalbpc.explaining.understaffed import understaffed_reason
from tdalbpc.line import STANDARD_PACE, Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import empty_plan
from tdalbpc.lowering.results import bound_fields
from tdalbpc.plan import Plan
from tdalbpc.problem.job import Ledger
from tdalbpc.runner import Runner, Stage

EXACT_SOURCES = ("presolve", "search")
SOLVER_MARGIN_SECONDS = 2  # a solver that keeps to the time limit ends up to this much before it
REMEDY_SHARE = 0.7  # of the time left: what to change matters more than a minimal conflict
MOVES_SECONDS = 2  # to find out whether the line has a plan at all, when it has none within a limit on moves
STAFF_SECONDS, STAFF_SHARE = (
    8,
    0.4,
)  # at most, and of the time left: for the cycle that those present can keep
TRAIN = "`tdalbpc suggest --train` looks for skills that would give the line a plan."
NOT_MINIMAL = "time ran out while narrowing down the conflict, so it may not be minimal"


def no_plan(line: Line, runner: Runner, stage: Stage, deadline: float, explain: bool) -> Plan:
    ledger, problem = stage.ledger, stage.ledger.problem
    status = "infeasible" if ledger.infeasible else "unknown"
    plan = empty_plan(line, problem, status=status, backend=runner.backend, **bound_fields(line, ledger))
    if not ledger.infeasible:
        return replace(plan, reason=f"{_why_it_ended(runner, deadline)} before a plan was found")
    if tasks := unable_tasks(line):
        conflict = (
            statements_of(line, {("task", tasks[0]), *deciding_keys(line, tasks[:1])}) if explain else ()
        )
        reason = "; ".join(unable_summary(line)) + f".\n{TRAIN}" * bool(explain and line.operators)
        return replace(plan, reason=reason, conflict=conflict)
    if tasks := overlong_tasks(line):
        conflict = statements_of(line, overlong_keys(line, tasks)) if explain else ()
        return replace(plan, reason=overlong_reason(line, tasks), conflict=conflict)
    if problem.max_moves is not None:
        ledger = seek_any_plan(runner, lower(line), min(deadline - runner.now(), MOVES_SECONDS))
        if not ledger.infeasible:
            return replace(plan, reason=f"no plan moves at most {problem.max_moves} of the tasks")
    plain = stranded_reason(line) or unshared_reason(line)
    reason = plain or stage.reason or "no plan meets all of the line's statements at once"
    if not explain:
        return replace(plan, reason=reason)
    if not _is_confirmed(runner, ledger, deadline):
        return replace(plan, reason=f"{reason} (time ran out before a conflict could be confirmed)")
    searcher = runner.searching(presolve=True)
    if not plain:
        seconds = min(STAFF_SECONDS, STAFF_SHARE * (deadline - runner.now()))
        reason = understaffed_reason(line, searcher, seconds) or reason
    ways_out = remedies(line, searcher, runner.now() + REMEDY_SHARE * (deadline - runner.now()))
    ways_out += [TRAIN] * _training_helps(line, runner, TRY_SHARE * (deadline - runner.now()))
    conflict, minimal = find_conflict(line, runner, deadline)
    if ways_out:
        reason = "\n".join([f"{reason}.", *ways_out] + [f"{NOT_MINIMAL.capitalize()}."] * (not minimal))
    elif not minimal:
        reason += f" ({NOT_MINIMAL})"
    return replace(plan, reason=reason, conflict=conflict)


def _training_helps(line: Line, runner: Runner, seconds: float) -> bool:
    if not (lessons := [each for own in possible_lessons(line, STANDARD_PACE).values() for each in own]):
        return False
    return bool(seek_any_plan(runner, lower(with_lessons(line, lessons, STANDARD_PACE)), seconds).balance)


def _why_it_ended(runner: Runner, deadline: float) -> str:
    if runner.stop.is_set():
        return "stopped"
    return "time ran out" if deadline - runner.now() < SOLVER_MARGIN_SECONDS else f"{runner.backend} gave up"


def _is_confirmed(runner: Runner, ledger: Ledger, deadline: float) -> bool:
    """A conflict blames the user's statements, so it never rests on another solver's word alone."""
    if ledger.proved_by in EXACT_SOURCES:
        return True
    own = seek_any_plan(runner, ledger.problem, (deadline - runner.now()) / 2)
    if own.balance and own.found_by:
        ledger.offer(own.balance, own.found_by)  # which reports the contradiction
    return own.infeasible
