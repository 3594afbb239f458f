"""The mirror of the lowering: turns a balance into a plan in the user's tasks and unit, and back."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.figures import metrics
from tdalbpc.plan import Entry, ModelLoad, Plan, Station
from tdalbpc.problem import IN, OUT, Balance, Placement, Problem
from tdalbpc.problem.balance import by_item
from tdalbpc.problem.check import way_taken

LEGS: dict[int, Literal["in", "out"]] = {IN: "in", OUT: "out"}


def lift(
    line: Line, problem: Problem, balance: Balance, staffing: Sequence[int] | None = None, **fields: Any
) -> Plan:
    """The plan of a balance, with its figures worked out. `fields` set the rest, such as the status.

    Each station has the fewest workers that can do its work, unless `staffing` says how many it has.
    """
    if staffing is None:
        staffing = list(map(min, problem.staffing(balance), problem.allowances(balance)))
    demands = zip(problem.demands(balance), staffing, strict=True)
    cycle = line.exact_cycle or max(1, *(-(-demand // workers) for demand, workers in demands))
    loads = list(map(problem.in_ticks, problem.loads(balance)))
    names = _piece_names(problem, balance)
    stations = (
        Station(
            number,
            line.in_unit(load),
            tuple(_entry(line, piece, names) for piece in pieces),
            workers if line.parallels else None,
            _model_loads(line, pieces),
        )
        for number, (load, workers, pieces) in enumerate(
            zip(loads, staffing, _tasks_by_station(line, problem, balance, len(loads)), strict=True), 1
        )
    )
    plan = empty_plan(
        line,
        problem,
        status="feasible",
        stations=len(loads),
        workers=sum(staffing) if line.parallels else None,
        cycle=line.in_unit(cycle),
        penalty=line.in_unit(sum(placement.penalty for placement in balance)),
        metrics=metrics(line, problem.in_ticks(problem.work), loads, staffing, cycle),
        plan=tuple(stations),
    )
    return replace(plan, **fields)


def empty_plan(line: Line, problem: Problem, **fields: Any) -> Plan:
    """All that a plan says about the question, before there is an answer."""
    asked: dict[str, Any] = {
        "objective": problem.objective.name,
        "cycle": line.cycle_time,
        "max_moves": problem.max_moves,
        "format": 2 if line.models or line.parallels or problem.u_shaped else 1,
    }
    return replace(Plan(line.name, "unknown", unit=line.unit), **asked | fields)


def to_plan(line: Line, placements: Balance, **fields: Any) -> Plan:
    """The plan in which the line's own tasks are so placed, valid or not."""
    return lift(line, lower(line, fused=False), placements, **fields)


def to_balance(line: Line, problem: Problem, plan: Plan) -> Balance:
    """The balance of a plan whose tasks and times are the line's. An item is where its first task is."""
    scale, balance = 10**line.decimals, []
    led_by = {item.tasks[0]: number for number, item in enumerate(problem.items)}
    for station in plan.plan:
        for entry in station.tasks:
            if (number := led_by.get(line.index[entry.id])) is not None:
                item, leg = problem.items[number], OUT if entry.leg == LEGS[OUT] else IN
                time = item.time if len(item.tasks) > 1 else int(entry.time * scale)
                balance.append(Placement(number, station.number, time, int(entry.penalty * scale), leg))
    return tuple(balance)


def _tasks_by_station(line: Line, problem: Problem, balance: Balance, stations: int) -> list[list[Placement]]:
    """What each station does, in working order, as placements of the line's own tasks."""
    placed: list[list[Placement]] = [[] for _ in range(stations)]
    for placement in balance:
        tasks = problem.items[placement.item].tasks
        for task in tasks:
            time = line.tasks[task].time if len(tasks) > 1 else placement.time
            placed[placement.station - 1].append(placement._replace(item=task, time=time))
    rank = {task: position for position, task in enumerate(line.order)}
    return [sorted(pieces, key=lambda piece: (piece.leg, rank[piece.item])) for pieces in placed]


def _piece_names(problem: Problem, balance: Balance) -> dict[tuple[int, int], str]:
    """By task and station. Equal pieces take their names in the order in which the product meets them."""
    names, placed = {}, by_item(balance, len(problem.items))
    for number, item in enumerate(problem.items) if all(placed) else ():
        if any(way.names for way in item.ways) and (way := way_taken(problem, placed, number)) and way.names:
            unused = list(zip(way.pieces, way.names, strict=True))
            for placement in placed[number]:
                at = [piece for piece, _ in unused].index(placement.piece)
                names[item.tasks[0], placement.station] = unused.pop(at)[1]
    return names


def _entry(line: Line, piece: Placement, names: dict[tuple[int, int], str]) -> Entry:
    leg, name = LEGS[piece.leg] if line.layout == "u" else None, names.get((piece.item, piece.station), "")
    return Entry(line.tasks[piece.item].id, line.in_unit(piece.time), line.in_unit(piece.penalty), leg, name)


def _model_loads(line: Line, pieces: list[Placement]) -> tuple[ModelLoad, ...]:
    def load(piece: Placement, model: int) -> int:
        task = line.tasks[piece.item]
        time = task.model_times[model] if task.model_times else task.time
        return piece.piece.size if time == task.time else time

    return tuple(
        ModelLoad(name, line.in_unit(sum([load(piece, model) for piece in pieces])))
        for model, (name, _) in enumerate(line.models)
    )
