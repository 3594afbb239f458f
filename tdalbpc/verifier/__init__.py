"""Checks a plan against its line, from the problem's definition alone.

It shares no code with the lowering, presolve, the models or the search: not even `Task.ways`.
"""

from collections.abc import Iterator

from tdalbpc.arguments import checked
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.verifier.declared import declared_faults
from tdalbpc.verifier.figures import figure_faults
from tdalbpc.verifier.loads import capacity_faults, station_loads
from tdalbpc.verifier.operators import operator_faults, people_in
from tdalbpc.verifier.rules import limit_faults, rule_faults, staffing_faults
from tdalbpc.verifier.tasks import placements, task_faults
from tdalbpc.verifier.violation import Violation, called


@checked
def verify(line: Line, plan: Plan) -> list[str]:
    """Every way in which a plan breaks the line or misstates its own figures. None means that it is valid."""
    return list(map(str, violations(line, plan)))


def violations(line: Line, plan: Plan) -> list[Violation]:
    """The same messages, each with the tasks and the stations that it concerns."""
    # Nothing else can be judged in a plan whose stations make no sense.
    if faults := list(_shape_faults(plan)):
        return faults
    placed, faults = placements(line, plan)
    if plan.unit and line.unit and plan.unit != line.unit:
        faults.append(Violation(f"the plan is in {plan.unit}, but the line is in {line.unit}"))
    stations = [{piece.station for piece in pieces} for pieces in placed]
    people = people_in(line, plan)
    loads = station_loads(line, plan, people)
    return [
        *faults,
        *_leg_faults(line, plan),
        *task_faults(line, placed),
        *operator_faults(line, plan, people),
        *capacity_faults(line, plan, loads),
        *staffing_faults(line, plan, stations),
        *declared_faults(line, plan, stations),
        *rule_faults(line, plan, stations),
        *limit_faults(line, plan, stations),
        *figure_faults(line, plan, loads),
    ]


def _shape_faults(plan: Plan) -> Iterator[Violation]:
    if not plan.plan:
        yield Violation(f"the plan has no stations (its status is {plan.status})")
    numbers = [station.number for station in plan.plan]
    if numbers != list(range(1, len(numbers) + 1)):
        yield Violation(f"the stations must be numbered 1 to {len(numbers)}, in order")
    for station in plan.plan:
        if station.workers is not None and station.workers < 1:
            message = f"station {called(station)} has {station.workers} workers, and needs at least one"
            yield Violation(message, stations=[station.number])


def _leg_faults(line: Line, plan: Plan) -> Iterator[Violation]:
    """A plan without any legs is that of a straight line. It also fits a U, all on the way in."""
    has_legs = any(entry.leg for station in plan.plan for entry in station.tasks)
    for station in plan.plan:
        last_out = None
        for entry in station.tasks:
            where = f"{entry.id!r} at station {called(station)}"
            at = [station.number]
            if line.layout != "u":
                if entry.leg == "out":
                    yield Violation(f"{where} is on the way out, but the line is straight", [entry.id], at)
            elif entry.leg == "out":
                last_out = entry.id
            elif entry.leg != "in" and has_legs:
                yield Violation(f"{where} must be on the leg 'in' or 'out'", [entry.id], at)
            elif last_out is not None:
                message = (
                    f"{where} is on the way in, so it must be listed before {last_out!r}, on the way out"
                )
                yield Violation(message, [entry.id, last_out], at)
