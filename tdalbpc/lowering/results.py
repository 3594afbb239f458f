"""What the ledgers of a solve say, in the user's terms."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from tdalbpc.errors import BackendError
from tdalbpc.line import Line
from tdalbpc.lowering.goals import Goal
from tdalbpc.lowering.lift import lift
from tdalbpc.plan import Plan, Secondary
from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.job import Ledger
from tdalbpc.problem.primitives import Label
from tdalbpc.verifier import verify


def checked_plan(line: Line, ledger: Ledger, balance: Balance, **fields: Any) -> Plan:
    """The plan as users see it, verified against the line itself, and so with no trust in the lowering."""
    status = "optimal" if ledger.problem.value(balance) == ledger.bound else "feasible"
    plan = lift(line, ledger.problem, balance, status=status, **bound_fields(line, ledger), **fields)
    if faults := verify(line, plan):
        raise BackendError(f"the final plan failed verification and was withheld: {faults[0]}")
    return plan


def value_in_unit(line: Line, problem: Problem, value: int) -> Decimal:
    """A value of the problem's objective."""
    if problem.objective.seeks_cycle:  # the last step may reach past the takt that it stands for
        return line.in_unit(min(Fraction(value, problem.steps_per_tick), line.exact_cycle or value))
    return line.in_unit(value) if problem.objective.in_ticks else Decimal(value)


def bound_fields(line: Line, ledger: Ledger) -> dict[str, Any]:
    proof = ledger.proof
    return {
        "lower_bound": value_in_unit(line, ledger.problem, ledger.bound) if not ledger.infeasible else None,
        "proved_by": ledger.proved_by,
        "proof": proof and proof.kind,
        "binding": proof and proof.label and _binding(line, proof.label),
    }


def further_results(line: Line, ledgers: dict[Goal, Ledger], balance: Balance) -> tuple[Secondary, ...]:
    """How the final plan does on each goal."""

    def result(goal: Goal, ledger: Ledger) -> Secondary:
        value = ledger.problem.value(balance)
        shown, bound = (value_in_unit(line, ledger.problem, number) for number in (value, ledger.bound))
        return Secondary(
            goal, "optimal" if value == ledger.bound else "feasible", shown, bound, ledger.proved_by
        )

    return tuple(result(goal, ledger) for goal, ledger in ledgers.items())


def _binding(line: Line, label: Label) -> str | None:
    """What a bound rests on, as words that follow "as shown by". None for all work against the cycle time."""
    at = (label.number or 1) - 1
    match label.statement:
        case "peak":
            work = sum(task.model_times[at] if task.model_times else task.time for task in line.tasks)
            amount = f"{line.in_unit(work):f} {line.unit}".rstrip()
            return f"the {amount} of work for model {line.models[at].name}, under a peak of {line.peak:f}%"
        case "limit" if line.limits[at].kinds:
            attribute, amount_of_kinds, _ = line.limits[at]
            return f"the work for each kind of {attribute}, with at most {amount_of_kinds:f} at a station"
        case "limit":
            attribute, most, _ = line.limits[at]
            total = sum(Decimal(dict(task.attributes).get(attribute, 0)) for task in line.tasks)
            return f"the total {attribute} of {total:f}, with at most {most:f} at a station"
        case "apart":
            first, *others = line.apart[at]
            return f"the rule that keeps task {line.tasks[first].id} and {len(others)} more apart"
        case "place":
            return "the `place` rules"
        case "order of kinds":
            attribute, amount_of_kinds, _ = line.limits[at]
            kinds = f"their kinds of {attribute}, with at most {amount_of_kinds:f} at a station"
            return f"the order of the tasks and {kinds}"
        case "work around place":
            return "the work before and after the tasks that `place` rules name"
        case "task":
            return f"the time of task {line.tasks[at].id}"
    return None
