"""Makes a plan from a file fit to report: verified, with its figures and its proof worked out afresh."""

from dataclasses import replace

from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import lift, to_balance
from tdalbpc.plan import Plan, Station
from tdalbpc.problem import station_count
from tdalbpc.reports.value import objective_value
from tdalbpc.verifier import verify


def restated(line: Line, plan: Plan, name: str) -> Plan:
    """The file's stations in the file's order, without its claims: the spec may have changed since."""
    if plan.plan and plan.objective == "cycle" and line.cycle is not None:
        count = len(plan.plan)
        raise InputError(f"{name} seeks the shortest cycle, but the line has one: add --stations {count}")
    if faults := verify(line, plan):
        raise InvalidPlanError("\n  ".join([f"{name} is not a valid plan for this line:", *faults]))
    problem = lower(line, fused=False)
    balance = to_balance(line, problem, plan)
    staffing = [station.workers or 1 for station in plan.plan[: station_count(balance)]]
    fresh = lift(line, problem, balance, staffing, found_by=plan.found_by, moves=plan.moves)
    # Empty stations after the last task are no part of the line.
    stations = (_in_order_of(given, own) for given, own in zip(plan.plan, fresh.plan, strict=False))
    return replace(fresh, plan=tuple(stations))


def _in_order_of(given: Station, own: Station) -> Station:
    """Our own station, in the file's order and with its names for pieces. A file may leave out legs."""
    entries = {entry.id: entry for entry in own.tasks}
    return replace(
        own, tasks=tuple(replace(entries[e.id], name=e.name or entries[e.id].name) for e in given.tasks)
    )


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
