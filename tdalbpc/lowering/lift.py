"""The mirror of the lowering: turns a balance into a plan in the user's tasks and unit, and back."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal

from tdalbpc.line import Line, Piece
from tdalbpc.lowering import lower
from tdalbpc.lowering.figures import metrics, station_loads
from tdalbpc.lowering.question import counts_workers
from tdalbpc.plan import Entry, ModelLoad, Plan, Station
from tdalbpc.problem import IN, OUT, Balance, Placement, Problem
from tdalbpc.problem.balance import Site, StationKind, Step, Workstation, in_working_order
from tdalbpc.problem.check import way_taken
from tdalbpc.problem.fitting import balance_of
from tdalbpc.problem.objectives import CYCLE

LEGS: dict[int, Literal["in", "out"]] = {IN: "in", OUT: "out"}


def lift(line: Line, problem: Problem, balance: Balance, **fields: Any) -> Plan:
    """The plan of a balance, with its figures worked out. `fields` set the rest, such as the status."""
    cycle = line.exact_cycle or CYCLE.measure(problem, balance)
    names, crews = _piece_names(problem, balance), [station.kind.workers for station in balance.stations]
    worked = list(_of_tasks(line, problem, balance))
    loads, works, model_loads = zip(*station_loads(line, worked), strict=True)
    stations = (
        Station(
            number,
            line.in_unit(loads[number - 1]),
            tuple(_entry(line, step, names.get((step.item, number), "")) for step in steps),
            kind.workers if line.parallels else None,
            tuple(
                ModelLoad(model.name, line.in_unit(load))
                for model, load in zip(line.models, model_loads[number - 1], strict=False)
            ),
            id=line.declared[kind.site.declared - 1].id if kind.site.declared else None,
            operators=tuple(line.operators[each].id for each in sorted(kind.operators)),
        )
        for number, (steps, kind) in enumerate(worked, 1)
    )
    work = sum(works, Fraction(0)) if line.has_operators else problem.in_ticks(problem.work)
    plan = empty_plan(
        line,
        problem,
        status="feasible",
        stations=len(loads),
        workers=balance.workers if counts_workers(line) else None,
        cycle=line.in_unit(cycle),
        penalty=line.in_unit(balance.penalty),
        metrics=metrics(line, work, loads, crews, cycle),
        plan=tuple(stations),
    )
    if any(station.id is not None or station.operators for station in plan.plan):
        plan = replace(plan, format=3)
    return replace(plan, **fields)


def empty_plan(line: Line, problem: Problem, **fields: Any) -> Plan:
    """All that a plan says about the question, before there is an answer."""
    asked: dict[str, Any] = {
        "objective": problem.objective.name,
        "cycle": line.cycle_time,
        "max_moves": problem.max_moves,
        "format": 2 if line.models or counts_workers(line) or problem.u_shaped else 1,
    }
    return replace(Plan(line.name, "unknown", unit=line.unit), **asked | fields)


def to_plan(
    line: Line, placements: Iterable[Placement], ids: Mapping[int, str] | None = None, **fields: Any
) -> Plan:
    """The plan in which the line's own tasks are so placed, valid or not. `ids` are by station."""
    problem, sites = lower(line, fused=False), {k: site_of(line, id) for k, id in (ids or {}).items()}
    return lift(line, problem, balance_of(problem, placements, sites), **fields)


def site_of(line: Line, id: str | None) -> Site:
    """An id that the line lacks is that of a new station."""
    return Site(next((number for number, station in enumerate(line.declared, 1) if station.id == id), 0))


def to_balance(line: Line, problem: Problem, plan: Plan) -> Balance:
    """The balance of a plan whose tasks and times are the line's, up to its last station that has work."""
    scale, led_by = 10**line.decimals, {item.tasks[0]: number for number, item in enumerate(problem.items)}

    def steps(station: Station) -> Iterator[Step]:
        for entry in station.tasks:  # an item is where its first task is
            if (number := led_by.get(line.index[entry.id])) is not None:
                item, leg = problem.items[number], OUT if entry.leg == LEGS[OUT] else IN
                time = item.time if len(item.tasks) > 1 else int(entry.time * scale)
                yield Step(number, Piece(time, int(entry.penalty * scale)), leg)

    def kind(station: Station) -> StationKind:
        """It leaves out those who are unknown or absent."""
        crew = tuple(line.operator_index[id] for id in station.operators if id in line.operator_index)
        workers = station.workers or (len(station.operators) if line.has_operators else 1)
        return StationKind(max(workers, 1), site_of(line, station.id), crew)

    worked = {station.number: station for station in plan.plan}
    last = max((number for number, station in worked.items() if station.tasks), default=0)
    return Balance(
        tuple(
            Workstation(tuple(steps(station)), kind(station))
            if (station := worked.get(number))
            else Workstation()
            for number in range(1, last + 1)
        )
    )


def _of_tasks(line: Line, problem: Problem, balance: Balance) -> Iterator[Workstation]:
    """The stations with steps of the line's own tasks, in the line's order if any item has several."""
    if len(problem.items) == len(line.tasks):
        yield from balance.stations
        return
    ranks = sorted(range(len(line.tasks)), key=line.order.__getitem__)
    for station in balance.stations:
        steps = (
            Step(task, Piece(line.tasks[task].time) if len(tasks) > 1 else piece, leg)
            for item, piece, leg in station.steps
            for tasks in [problem.items[item].tasks]
            for task in tasks
        )
        yield station._replace(steps=in_working_order(steps, ranks))


def _piece_names(problem: Problem, balance: Balance) -> dict[tuple[int, int], str]:
    """By task and station. Equal pieces take their names in the order in which the product meets them."""
    names, placed = {}, balance.by_item(len(problem.items))
    for number, item in enumerate(problem.items) if all(placed) else ():
        if any(way.names for way in item.ways) and (way := way_taken(problem, placed, number)) and way.names:
            unused = list(zip(way.pieces, way.names, strict=True))
            for placement in placed[number]:
                at = [piece for piece, _ in unused].index(placement.piece)
                names[item.tasks[0], placement.station] = unused.pop(at)[1]
    return names


def _entry(line: Line, step: Step, name: str) -> Entry:
    time, penalty = map(line.in_unit, step.piece)
    return Entry(
        line.tasks[step.item].id, time, penalty, LEGS[step.leg] if line.layout == "u" else None, name
    )
