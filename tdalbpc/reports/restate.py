"""Makes a plan from a file fit to report, with its figures and its proof worked out afresh."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import lift, to_balance
from tdalbpc.plan import Entry, Plan, Station, objective_value


def restated(line: Line, plan: Plan) -> Plan:
    """A valid plan's stations in its own order, without its claims: the spec may have changed since."""
    problem = lower(line, fused=False)
    fresh = lift(line, problem, to_balance(line, problem, plan), found_by=plan.found_by, moves=plan.moves)
    # Empty stations after the last task are no part of the line.
    stations = (_with_names_of(given, own) for given, own in zip(plan.plan, fresh.plan, strict=False))
    return replace(fresh, plan=tuple(stations))


def _with_names_of(given: Station, own: Station) -> Station:
    """Our own station, with the file's names for pieces."""
    pairs = zip(given.tasks, own.tasks, strict=True)
    return replace(own, tasks=tuple(replace(entry, name=named.name or entry.name) for named, entry in pairs))


def lacks_figures(plan: Plan) -> bool:
    """As a plan written by hand does."""
    return None in (plan.metrics, plan.stations, plan.cycle, plan.penalty, getattr(plan, plan.objective))


def without_figures(plan: Plan) -> Plan:
    """Only who does what. An old plan's figures answer an old question, and are no fault of the line."""
    stations = tuple(replace(station, models=(), load_stated=False) for station in plan.plan)
    return Plan(plan.line, "feasible", plan=stations, unit=plan.unit)


def with_own_numbers(plan: Plan) -> Plan:
    """If two stations share a number, all are numbered afresh, so that a number tells which one is meant."""
    if len({station.number for station in plan.plan}) == len(plan.plan):
        return plan
    return replace(plan, plan=tuple(replace(each, number=at) for at, each in enumerate(plan.plan, 1)))


def as_known_to(old: Plan, line: Line) -> Line:
    """A plan with no ids was made before the stations were declared, so their rules cannot be put to it."""
    if not line.declared or any(station.id is not None for station in old.plan):
        return line
    return replace(line, declared=(), new_stations=None, places=())


def retimed(line: Line, old: Plan) -> Plan:
    """Who does what of the line's tasks, at the line's times. A divided task keeps its pieces."""
    counts = Counter(entry.id for station in old.plan for entry in station.tasks)

    def entries(station: Station) -> Iterator[Entry]:
        for entry in station.tasks:
            if entry.id in line.index:
                time = line.in_unit(line.tasks[line.index[entry.id]].time)
                yield entry if counts[entry.id] > 1 else Entry(entry.id, time, leg=entry.leg)

    stations = tuple(replace(station, tasks=tuple(entries(station))) for station in old.plan)
    return without_figures(replace(old, plan=stations, unit=line.unit))


def with_bound(plan: Plan, solved: Plan) -> Plan:
    """The plan, measured against the lower bound from a solve of the same line."""
    value = objective_value(plan)
    return replace(
        plan,
        status="optimal" if value == solved.lower_bound else "feasible",
        lower_bound=solved.lower_bound,
        proved_by=solved.proved_by,
        proof=solved.proof,
        binding=solved.binding,
    )
