"""The tight model for constraint solvers: a station number for each piece, and one bin-packing constraint.

The station after the horizon, `unused`, takes the pieces of the ways that were not chosen.
"""

from itertools import pairwise
from typing import NamedTuple

from tdalbpc.formulations.assignment import choose_form, count_moves
from tdalbpc.formulations.builder import Builder, Condition, Sum, ones
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.model import Distinct, Least, Packing, Sense
from tdalbpc.formulations.names import UNUSED, station_of


class _Task(NamedTuple):
    at: dict[int, int]  # slot: its station
    first: int
    last: int
    penalties: Sum


def size(frame: Frame) -> int:
    """About how many terms `build` makes."""
    forms = sum(len(options.slots) * (10 + 3 * len(options.forms)) for options in frame.tasks)
    maximal = sum(
        len(options.window) * (2 + len(before))
        for options, before in zip(frame.tasks, frame.line.predecessors, strict=True)
    )
    return forms + maximal + 2 * len(frame.arcs) + 4 * frame.horizon


def build(builder: Builder, frame: Frame, objective: int) -> None:
    problem, unused = frame.problem, frame.horizon + 1
    builder.variable(UNUSED, unused, unused)
    tasks = [_task(builder, frame, task) for task in range(len(frame.tasks))]
    for before, after in frame.arcs:
        terms = [(1, tasks[before].last), (-1, tasks[after].first)]
        builder.row(f"order_t{before + 1}_t{after + 1}", terms, "<=", 0)
    loads = _pack(builder, frame, tasks)
    _rules(builder, frame, tasks)
    _objective(builder, frame, tasks, loads, objective)
    if problem.objective == "moves" or problem.max_moves is not None:
        moved = [_moved(builder, frame, tasks, task) for task in sorted(problem.home)]
        count_moves(builder, frame, moved, [(1, objective)])
    else:
        _maximal_loads(builder, frame, tasks, loads, objective)
    # Station by station, as a planner would: long whole tasks first, then pieces into what room is left.
    items = [
        (slot.number > 0, -slot.piece.size, task.at[slot.number])
        for task, options in zip(tasks, frame.tasks, strict=True)
        for slot in options.slots
    ]
    builder.branching += [item[-1] for item in sorted(items)]


def _is(variable: int, sense: Sense, bound: int) -> Condition:
    return Condition([(1, variable)], sense, bound)


def _compare(one: int, sense: Sense, other: int) -> Condition:
    return Condition([(1, one), (-1, other)], sense, 0)


def _task(builder: Builder, frame: Frame, task: int) -> _Task:
    options, label, unused = frame.tasks[task], f"t{task + 1}", frame.horizon + 1
    window = options.window[0], options.window[-1]
    if not options.divisible:
        station = builder.variable(station_of(task, 0), *window)
        return _Task({0: station}, station, station, [])
    at = {s.number: builder.variable(station_of(task, s.number), s.window[0], unused) for s in options.slots}
    first, last = builder.variable(f"first_{label}", *window), builder.variable(f"last_{label}", *window)
    users = choose_form(builder, frame, task)
    for number, _, stations in options.slots:
        used, idle = Condition(ones(users[number]), "=", 1), Condition(ones(users[number]), "=", 0)
        builder.any_of(f"idle_{label}_p{number}", used, _is(at[number], "=", unused))
        builder.any_of(f"used_{label}_p{number}", idle, _is(at[number], "<=", stations[-1]))
        builder.any_of(f"last_{label}_p{number}", idle, _compare(at[number], "<=", last))
    builder.minima.append(Least(f"first_{label}", first, tuple(at.values())))
    builder.any_of(f"last_{label}", *(_compare(last, "=", station) for station in at.values()))
    builder.row(f"span_{label}", *_compare(first, "<=", last))
    builder.distinct.append(Distinct(f"pieces_{label}", tuple(at.values()), unused))
    for one, other in pairwise(options.slots):
        # Equal pieces are interchangeable, and a way takes the first ones: so they can stand in order.
        if one.number and one.piece == other.piece:
            builder.row(f"sorted_{label}_p{other.number}", *_compare(at[one.number], "<=", at[other.number]))
    penalties = [(slot.piece.penalty, user) for slot in options.slots for user in users[slot.number]]
    return _Task(at, first, last, penalties)


def _pack(builder: Builder, frame: Frame, tasks: list[_Task]) -> dict[int, int]:
    loads = {k: builder.variable(f"load_s{k}", 0, frame.capacity) for k in frame.stations}
    sizes = tuple(slot.piece.size for options in frame.tasks for slot in options.slots)
    bins = tuple(station for task in tasks for station in task.at.values())
    spare = builder.variable("load_unused", 0, sum(sizes) - frame.line.work)
    builder.packings.append(Packing("loads", bins, sizes, (*loads.values(), spare)))
    # Implied, but the packing cannot see it: time left idle early on is missing later.
    paid = [(-penalty, user) for task in tasks for penalty, user in task.penalties]
    builder.row("total_work", ones(loads.values()) + paid, "=", frame.line.work)
    return loads


def _rules(builder: Builder, frame: Frame, tasks: list[_Task]) -> None:
    for rule, group in enumerate(frame.line.together, 1):
        for one, other in pairwise(group):
            builder.row(f"together{rule}_t{other + 1}", *_compare(tasks[one].first, "=", tasks[other].first))
    for rule, group in enumerate(frame.line.apart, 1):
        stations = tuple(station for task in dict.fromkeys(group) for station in tasks[task].at.values())
        builder.distinct.append(Distinct(f"apart{rule}", stations, frame.horizon + 1))


def _objective(
    builder: Builder, frame: Frame, tasks: list[_Task], loads: dict[int, int], objective: int
) -> None:
    match frame.problem.objective:
        case "stations":
            for number, (task, options) in enumerate(zip(tasks, frame.tasks, strict=True), 1):
                builder.row(f"tail_t{number}", [(1, task.last), (-1, objective)], "<=", -options.tail)
            for k, load in loads.items():
                builder.any_of(f"open_s{k}", _is(objective, ">=", k), _is(load, "=", 0))
        case "cycle":
            for k, load in loads.items():
                builder.row(f"peak_s{k}", *_compare(load, "<=", objective))
        case "penalty":
            paid = [term for task in tasks for term in task.penalties]
            builder.row("penalties", [*paid, (-1, objective)], "=", 0)


def _moved(builder: Builder, frame: Frame, tasks: list[_Task], task: int) -> int:
    """A task that has not moved is at each of its old stations, and at no other."""
    moved, at = builder.variable(f"moved_t{task + 1}"), tasks[task].at
    home = sorted(frame.problem.home[task])
    for k in home:
        there = [_is(station, "=", k) for station in at.values() if k <= frame.horizon]
        builder.any_of(f"home_t{task + 1}_s{k}", _is(moved, "=", 1), *there)
    for number, station in at.items():
        allowed = [_is(station, "=", k) for k in (*home, frame.horizon + 1)]
        builder.any_of(f"away_t{task + 1}_p{number}", _is(moved, "=", 1), *allowed)
    return moved


def _maximal_loads(
    builder: Builder, frame: Frame, tasks: list[_Task], loads: dict[int, int], objective: int
) -> None:
    """No task starts after a station at which it is ready and still fits whole.

    Moving such a task there, whole, breaks no precedence and adds no station, penalty or peak load. Its
    first station falls and no other task's changes, so repeating this ends, in a plan that is no worse.
    That needs a task which no rule names, and that moves are not counted.
    """
    line = frame.line
    ruled = {task for group in line.together + line.apart for task in group} | {p.task for p in line.places}
    before: list[list[int]] = [[] for _ in tasks]
    for earlier, later in frame.arcs:
        before[later].append(tasks[earlier].last)
    for number, task in enumerate(tasks):
        time = line.tasks[number].time
        if number in ruled or time > frame.capacity:
            continue
        for k in frame.tasks[number].window[:-1]:
            if frame.problem.objective == "cycle":
                full = Condition([(1, objective), (-1, loads[k])], "<=", time - 1)
            else:
                full = _is(loads[k], ">=", frame.capacity - time + 1)
            waiting = [_is(last, ">=", k + 1) for last in before[number]]
            builder.any_of(f"maximal_t{number + 1}_s{k}", _is(task.first, "<=", k), full, *waiting)
