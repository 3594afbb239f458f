"""The answer to a line's first question, in the user's terms."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from tdalbpc.errors import BackendError, InputError
from tdalbpc.line import Line
from tdalbpc.lowering.binding import binding
from tdalbpc.lowering.lift import lift
from tdalbpc.plan import Plan
from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.job import Ledger
from tdalbpc.problem.objectives import CYCLE
from tdalbpc.verifier import verify


def check_formulation(name: str, line: Line) -> None:
    if name not in ("tight", "paper"):
        raise InputError(f"unknown formulation {name!r}: use tight or paper")
    if name == "paper" and (statements := _beyond_the_paper(line)):
        named = ", ".join(f"`{statement}`" for statement in statements)
        raise InputError(f"the paper's formulation has no {named}: use --formulation tight")


def _beyond_the_paper(line: Line) -> list[str]:
    splits = [split for task in line.tasks for split in task.splits]
    used = {
        "model": line.models,
        "limit": line.limits,
        "parallel": line.parallels,
        "layout u": line.layout == "u",
        "within": any(split.within is not None for split in splits),
        **{order: any(split.order == order for split in splits) for order in ("in order", "defer")},
    }
    return [statement for statement, is_used in used.items() if is_used]


def checked_plan(line: Line, ledger: Ledger, balance: Balance, **fields: Any) -> Plan:
    """The plan as users see it, verified against the line itself, and so with no trust in the lowering."""
    status = "optimal" if ledger.problem.value(balance) == ledger.bound else "feasible"
    plan = lift(line, ledger.problem, balance, status=status, **bound_fields(line, ledger), **fields)
    if faults := verify(line, plan):
        raise BackendError(f"the final plan failed verification and was withheld: {faults[0]}")
    return plan


def value_in_unit(line: Line, problem: Problem, value: int) -> Decimal:
    """A value of the problem's objective."""
    if problem.objective == CYCLE:  # the last step may reach past the takt that it stands for
        return line.in_unit(min(Fraction(value, problem.steps_per_tick), line.exact_cycle or value))
    return line.in_unit(value) if problem.objective.in_ticks else Decimal(value)


def bound_fields(line: Line, ledger: Ledger) -> dict[str, Any]:
    proof = ledger.proof
    return {
        "lower_bound": value_in_unit(line, ledger.problem, ledger.bound) if not ledger.infeasible else None,
        "proved_by": ledger.proved_by,
        "proof": proof and proof.kind,
        "binding": proof and proof.label and binding(line, proof.label),
    }
