"""The first question that a line asks, and its answer in the user's terms."""

from decimal import Decimal
from typing import Any

from tdalbpc.errors import BackendError, InputError
from tdalbpc.line import Line
from tdalbpc.lowering.lift import to_plan
from tdalbpc.plan import Plan
from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.job import Ledger
from tdalbpc.verifier import verify


def check_formulation(name: str) -> None:
    if name not in ("tight", "paper"):
        raise InputError(f"unknown formulation {name!r}: use tight or paper")


def first_problem(line: Line) -> Problem:
    if line.cycle is None and line.stations is None:
        raise InputError("the line has neither a cycle time nor a number of stations")
    return Problem(line, "stations" if line.cycle else "cycle")


def checked_plan(ledger: Ledger, balance: Balance, **fields: Any) -> Plan:
    """The plan as users see it, verified once more in its final form."""
    line, optimal = ledger.problem.line, ledger.problem.value(balance) == ledger.bound
    plan = to_plan(
        line, balance, status="optimal" if optimal else "feasible", **bound_fields(ledger), **fields
    )
    if faults := verify(line, plan):
        raise BackendError(f"the final plan failed verification and was withheld: {faults[0]}")
    return plan


def value_in_unit(problem: Problem, value: int) -> Decimal:
    return problem.line.in_unit(value) if problem.objective in ("cycle", "penalty") else Decimal(value)


def bound_fields(ledger: Ledger) -> dict[str, Any]:
    bound = None if ledger.infeasible else value_in_unit(ledger.problem, ledger.bound)
    return {"lower_bound": bound, "proved_by": ledger.proved_by, "proof": ledger.proof}
