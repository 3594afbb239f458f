"""Makes a plan from a file fit to report: verified, with its figures and its proof worked out afresh."""

from dataclasses import replace

from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import lift, to_balance
from tdalbpc.plan import Plan
from tdalbpc.report.value import objective_value
from tdalbpc.verifier import verify


def restated(line: Line, plan: Plan, name: str) -> Plan:
    """The file's stations in the file's order, without its claims: the spec may have changed since."""
    if plan.plan and plan.objective == "cycle" and line.cycle is not None:
        count = len(plan.plan)
        raise InputError(f"{name} seeks the shortest cycle, but the line has one: add --stations {count}")
    if faults := verify(line, plan):
        raise InvalidPlanError("\n  ".join([f"{name} is not a valid plan for this line:", *faults]))
    problem = lower(line, fused=False)
    fresh = lift(line, problem, to_balance(line, problem, plan), found_by=plan.found_by, moves=plan.moves)
    # Empty stations after the last task are no part of the line.
    return replace(fresh, plan=plan.plan[: len(fresh.plan)])


def with_bound(plan: Plan, solved: Plan) -> Plan:
    """The plan, measured against the lower bound from a solve of the same line."""
    value = objective_value(plan)
    return replace(
        plan,
        status="optimal" if value == solved.lower_bound else "feasible",
        lower_bound=solved.lower_bound,
        proved_by=solved.proved_by,
        proof=solved.proof,
    )
