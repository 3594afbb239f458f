"""The tight model for constraint solvers: a station number for each piece, and one bin-packing constraint.

The station after the horizon, `unused`, takes the pieces of the ways that were not chosen.
"""

from itertools import pairwise
from typing import NamedTuple

from tdalbpc.formulations.assignment import choose_form, count_moves, count_penalties
from tdalbpc.formulations.builder import Builder, Condition, Sum, ones
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.model import Distinct, Least, Packing, Sense
from tdalbpc.formulations.names import UNUSED, station_of
from tdalbpc.problem.objectives import CYCLE, counts_moves
from tdalbpc.problem.primitives import Home


class _Item(NamedTuple):
    at: dict[int, int]  # slot: its station
    first: int
    last: int
    penalties: Sum


def size(frame: Frame) -> int:
    """About how many terms `build` makes."""
    forms = sum(len(options.slots) * (10 + 3 * len(options.forms)) for options in frame.items)
    maximal = sum(
        len(options.window) * (2 + len(before))
        for options, before in zip(frame.items, frame.problem.graph.predecessors, strict=True)
    )
    return forms + maximal + 2 * len(frame.arcs) + 4 * frame.horizon


def build(builder: Builder, frame: Frame, objective: int) -> None:
    problem, unused = frame.problem, frame.horizon + 1
    builder.variable(UNUSED, unused, unused)
    items = [_item(builder, frame, item) for item in range(len(frame.items))]
    for before, after in frame.arcs:
        terms = [(1, items[before].last), (-1, items[after].first)]
        builder.row(f"order_{frame.label(before)}_{frame.label(after)}", terms, "<=", 0)
    loads = _pack(builder, frame, items)
    _rules(builder, frame, items)
    _objective(builder, frame, items, loads, objective)
    if counts_moves(problem):
        moved = [
            _moved(builder, frame, item, home)
            for item, own in zip(items, problem.items, strict=True)
            for home in own.homes
        ]
        count_moves(builder, frame, moved, [(1, objective)])
    else:
        _maximal_loads(builder, frame, items, loads, objective)
    # Station by station, as a planner would: long whole items first, then pieces into what room is left.
    pieces = [
        (slot.number > 0, -slot.piece.size, item.at[slot.number])
        for item, options in zip(items, frame.items, strict=True)
        for slot in options.slots
    ]
    builder.branching += [piece[-1] for piece in sorted(pieces)]


def _is(variable: int, sense: Sense, bound: int) -> Condition:
    return Condition([(1, variable)], sense, bound)


def _compare(one: int, sense: Sense, other: int) -> Condition:
    return Condition([(1, one), (-1, other)], sense, 0)


def _item(builder: Builder, frame: Frame, item: int) -> _Item:
    options, label, unused = frame.items[item], frame.label(item), frame.horizon + 1
    window = options.window[0], options.window[-1]
    own = frame.problem.items[item]
    if not options.divisible:
        station = builder.variable(station_of(own, 0), *window)
        return _Item({0: station}, station, station, [])
    at = {s.number: builder.variable(station_of(own, s.number), s.window[0], unused) for s in options.slots}
    first, last = builder.variable(f"first_{label}", *window), builder.variable(f"last_{label}", *window)
    users = choose_form(builder, frame, item)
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
    return _Item(at, first, last, penalties)


def _pack(builder: Builder, frame: Frame, items: list[_Item]) -> dict[int, int]:
    loads = {k: builder.variable(f"load_s{k}", 0, frame.capacity) for k in frame.stations}
    sizes = tuple(slot.piece.size for options in frame.items for slot in options.slots)
    bins = tuple(station for item in items for station in item.at.values())
    spare = builder.variable("load_unused", 0, sum(sizes) - frame.problem.work)
    builder.packings.append(Packing("loads", bins, sizes, (*loads.values(), spare)))
    # Implied, but the packing cannot see it: time left idle early on is missing later.
    paid = [(-penalty, user) for item in items for penalty, user in item.penalties]
    builder.row("total_work", ones(loads.values()) + paid, "=", frame.problem.work)
    return loads


def _rules(builder: Builder, frame: Frame, items: list[_Item]) -> None:
    for label, tied in frame.problem.ties:
        for one, other in pairwise(tied):
            builder.row(f"{label}_{frame.label(other)}", *_compare(items[one].first, "=", items[other].first))
    for capacity in frame.problem.capacities[1:]:
        stations = tuple(station for item in capacity.users for station in items[item].at.values())
        builder.distinct.append(Distinct(str(capacity.label), stations, frame.horizon + 1))


def _objective(
    builder: Builder, frame: Frame, items: list[_Item], loads: dict[int, int], objective: int
) -> None:
    if frame.problem.objective.is_head_count:
        for number, (item, options) in enumerate(zip(items, frame.items, strict=True)):
            builder.row(f"tail_{frame.label(number)}", [(1, item.last), (-1, objective)], "<=", -options.tail)
        for k, load in loads.items():
            builder.any_of(f"open_s{k}", _is(objective, ">=", k), _is(load, "=", 0))
    if frame.problem.objective == CYCLE:
        for k, load in loads.items():
            builder.row(f"peak_s{k}", *_compare(load, "<=", objective))
    count_penalties(builder, frame, (term for item in items for term in item.penalties), [(1, objective)])


def _moved(builder: Builder, frame: Frame, item: _Item, old: Home) -> int:
    """A task that has not moved is at each of its old stations, and at no other."""
    label, home, at = f"t{old.task + 1}", sorted(old.stations), item.at
    moved = builder.variable(f"moved_{label}")
    for k in home:
        there = [_is(station, "=", k) for station in at.values() if k <= frame.horizon]
        builder.any_of(f"home_{label}_s{k}", _is(moved, "=", 1), *there)
    for number, station in at.items():
        allowed = [_is(station, "=", k) for k in (*home, frame.horizon + 1)]
        builder.any_of(f"away_{label}_p{number}", _is(moved, "=", 1), *allowed)
    return moved


def _maximal_loads(
    builder: Builder, frame: Frame, items: list[_Item], loads: dict[int, int], objective: int
) -> None:
    """No item starts after a station at which it is ready and still fits whole.

    Moving such an item there, whole, breaks no precedence and adds no station, penalty or peak load. Its
    first station falls and no other item's changes, so repeating this ends, in a plan that is no worse.
    That needs an item which no rule names, and that moves are not counted.
    """
    problem = frame.problem
    before: list[list[int]] = [[] for _ in items]
    for earlier, later in frame.arcs:
        before[later].append(items[earlier].last)
    for number, item in enumerate(items):
        time = problem.items[number].time
        ruled = problem.items[number].has_window or problem.capacities_used[number] or number in problem.mates
        if ruled or time > frame.capacity:
            continue
        for k in frame.items[number].window[:-1]:
            if frame.problem.objective == CYCLE:
                full = Condition([(1, objective), (-1, loads[k])], "<=", time - 1)
            else:
                full = _is(loads[k], ">=", frame.capacity - time + 1)
            waiting = [_is(last, ">=", k + 1) for last in before[number]]
            builder.any_of(f"maximal_{frame.label(number)}_s{k}", _is(item.first, "<=", k), full, *waiting)
