"""Checks a certificate of a lower bound against the line, in exact integers. See docs/proofs.md."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.verifier import verify
from tdalbpc.verifier.loads import station_loads
from tdalbpc.verifier.operators import people_in
from tdalbpc.verifier.proofs.argument import Argument
from tdalbpc.verifier.proofs.certificate import (
    Certificate,
    Claim,
    digest,
    read_certificate,
    shown,
    unknown_parts,
)
from tdalbpc.verifier.proofs.effort import Effort, RefusalError
from tdalbpc.verifier.proofs.relaxation import Relaxation, most_workers

HEAD_COUNTS = ("stations", "workers")


@dataclass(frozen=True)
class ConfirmedBound:
    """No plan is better than `lower_bound`, and the plan in hand reaches `value`. Times are in the unit."""

    objective: str
    value: Decimal
    lower_bound: Decimal
    then: tuple["ConfirmedBound", ...] = ()  # among the plans that are as good in this objective

    @property
    def optimal(self) -> bool:
        return self.value <= self.lower_bound


@checked
def verify_proof(line: Line, plan: Plan, proof: str | os.PathLike[str]) -> ConfirmedBound:
    """What the certificate in the file `proof` shows about a valid plan.

    A certificate that is damaged, or was made for another line, raises an InputError.
    """
    require_valid(line, plan)
    try:
        return _confirm(line, plan, read_certificate(proof))
    except RefusalError as reason:
        raise InputError(f"{proof}: the proof is refused: {reason}") from None


def require_valid(line: Line, plan: Plan) -> None:
    if faults := verify(line, plan):
        raise InvalidPlanError("\n  ".join(["the plan is not valid for this line:", *faults]))


def _confirm(line: Line, plan: Plan, certificate: Certificate) -> ConfirmedBound:
    if certificate.line != digest(line):
        raise RefusalError(
            "it was made for another line. Give the same file and options as to `solve`, such as --cycle, "
            "--stations, --workers, --parallel and --no-split"
        )
    values, effort, objective = plan_values(line, plan), Effort(), first_objective(line)
    if objective not in [claim.objective for claim in certificate.claims]:
        raise RefusalError(f"it has no bound on `{objective}`")
    for claim in certificate.claims:
        if claim.objective not in values or (claim.held is None) != (claim.objective == objective):
            raise RefusalError(f"its bound on {shown(claim.objective)} answers no question about this line")
        check_claim(line, claim, effort)
    return outcome(line, values, certificate.claims)


def outcome(line: Line, values: Mapping[str, Fraction | int], claims: Iterable[Claim]) -> ConfirmedBound:
    """What claims that have been checked say of a plan with these `plan_values`."""
    objective = first_objective(line)
    confirmed = {c.objective: c.bound for c in claims if c.held is None or values[objective] <= c.held}

    def result(name: str, then: tuple[ConfirmedBound, ...] = ()) -> ConfirmedBound:
        if name in HEAD_COUNTS:
            return ConfirmedBound(name, Decimal(int(values[name])), Decimal(confirmed[name]), then)
        return ConfirmedBound(name, line.in_unit(values[name]), line.in_unit(confirmed[name]), then)

    return result(objective, tuple(result(name) for name in confirmed if name != objective))


def check_claim(line: Line, claim: Claim, effort: Effort) -> None:
    """Suppose that some plan is one better than the bound. The steps must show that this is impossible."""
    if claim.bound > least_value(claim.objective):
        if unknown := unknown_parts(line):
            raise RefusalError(f"no argument is known to hold for a line with `{unknown[0]}`")
        Argument(*supposing(line, claim, effort), claim).check()
    elif claim.steps or claim.prices:
        raise RefusalError(f"a bound of {claim.bound} on `{claim.objective}` takes no steps")


def supposing(line: Line, claim: Claim, effort: Effort) -> tuple[Relaxation, int]:
    """The line at the cycle time of a plan that beats the claim, and the most workers of that plan."""
    cycle, workers = line.exact_cycle or claim.held or 0, most_workers(line)
    if claim.objective in HEAD_COUNTS:
        workers = claim.bound - 1
    elif line.cycle:
        workers = claim.held
    if claim.objective in ("cycle", "smooth"):
        cycle = claim.bound - 1
    if workers is None:
        raise RefusalError("the line has neither a cycle time nor a limit on its stations")
    return Relaxation(line, Fraction(cycle), effort), workers


def least_value(objective: str) -> int:
    """Any plan has a station, and a cycle time of a tick."""
    return 0 if objective == "penalty" else 1


def first_objective(line: Line) -> str:
    if not line.cycle:
        return "cycle"
    return "workers" if line.parallels or line.has_operators else "stations"


def plan_values(line: Line, plan: Plan) -> dict[str, Fraction | int]:
    """By each objective that a certificate can bound. Times are in ticks."""
    per_unit, loads = 10**line.decimals, station_loads(line, plan, people_in(line, plan))
    needs = [load.mean / load.workers for load in loads]
    if line.peak is not None:
        needs += [100 * own / Fraction(line.peak) / load.workers for load in loads for own in load.models]
    shortest = max(1, ceil(max(needs) * per_unit))
    penalty = sum(Fraction(entry.penalty) for station in plan.plan for entry in station.tasks) * per_unit
    if not line.cycle:
        return {"cycle": Fraction(plan.cycle) * per_unit if plan.cycle else shortest, "penalty": penalty}
    # Under a takt that lies between two ticks, a peak load is measured more finely than a bound can be.
    smooth = {"smooth": shortest} if line.exact_cycle == line.cycle else {}
    return {first_objective(line): sum(load.workers for load in loads), "penalty": penalty, **smooth}
