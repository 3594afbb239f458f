"""The tight model for constraint solvers: a station number for each piece, and bin-packing constraints."""

from itertools import pairwise

from tdalbpc.formulations import kinds, operators, prices, sites
from tdalbpc.formulations.assignment import count_moves, count_penalties
from tdalbpc.formulations.builder import Builder, compare, is_, one_of
from tdalbpc.formulations.cp_items import Located, locate
from tdalbpc.formulations.cp_maximal import maximal_loads
from tdalbpc.formulations.cp_stations import Stations
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.model import Distinct
from tdalbpc.formulations.names import UNUSED, post_turn
from tdalbpc.problem.objectives import counts_moves
from tdalbpc.problem.primitives import Home


def size(frame: Frame) -> int:
    """About how many terms `build` makes."""
    problem, legs = frame.problem, 1 + frame.problem.u_shaped
    forms = sum(len(options.slots) * (10 * legs + 3 * len(options.forms)) for options in frame.items)
    maximal = sum(
        legs * len(options.window) * (2 + len(before) + len(used))
        for options, before, used in zip(
            frame.items, problem.graph.predecessors, problem.capacities_used, strict=True
        )
    )
    slots = sum(len(slot.window) for options in frame.items for slot in options.slots)
    allowing = slots * (len(frame.allowances) - 1)
    stations = 4 * frame.horizon * (1 + len(frame.sums)) * (frame.largest_crew if frame.seeks_cycle else 1)
    rules = kinds.size(frame) + sites.size(
        frame, lambda item: sum(1 + len(slot.window) for slot in frame.items[item].slots) * 2
    )
    if problem.operators:  # a binary for each piece and station takes the place of the maximal loads
        maximal = 4 * slots + operators.size(frame)
    return forms + maximal + 2 * len(frame.arcs) + stations + allowing + rules


def build(builder: Builder, frame: Frame, objective: int) -> None:
    problem, unused = frame.problem, frame.horizon + 1
    builder.variable(UNUSED, unused, unused)
    items = [locate(builder, frame, item) for item in range(len(frame.items))]
    _precedences(builder, frame, items)
    _rules(builder, frame, items)
    stations = Stations(builder, frame, items, objective)
    prices.add_packings(builder, stations)
    penalties = (term for item in items if item.choice for term in item.choice.penalties())
    count_penalties(builder, frame, penalties, [(1, objective)])
    sited = sites.Sites(builder, frame, stations.holds, stations.open)
    staffing = operators.Staffing(builder, frame, stations, [(1, objective)])
    if frame.continues_old:
        moved = [*sited.moved(), *staffing.moved(sited)]
        count_moves(builder, frame, moved, [(1, objective)])
        builder.late_branching += moved
    elif counts_moves(problem):
        moved = [
            _moved(builder, frame, item, home)
            for item, own in zip(items, problem.items, strict=True)
            for home in own.homes
        ]
        count_moves(builder, frame, [*moved, *staffing.moved(sited)], [(1, objective)])
    else:
        maximal_loads(stations)
    # Station by station, as a planner would: its operators, long whole items, and pieces into what is left.
    for (first, k), binaries in staffing.posts.items():
        # The variable with the least value is chosen next, so this one stands for the binary at its station.
        turn = builder.variable(post_turn(first, k), k, k + 1)
        builder.row(post_turn(first, k), [(1, turn), (1, binaries[0])], "=", k + 1)
        builder.branching.append(turn)
    pieces = [
        (slot.number > 0, -slot.load, item.at[slot.number])
        for item, options in zip(items, frame.items, strict=True)
        for slot in options.slots
    ]
    builder.branching += [piece[-1] for piece in sorted(pieces)]
    builder.late_branching += [*stations.workers.values(), *sited.branching]


def _precedences(builder: Builder, frame: Frame, items: list[Located]) -> None:
    for before, after in frame.arcs:
        name = f"order_{frame.label(before)}_{frame.label(after)}"
        builder.row(name, *compare(items[before].released, "<=", items[after].first))
    for number, item in enumerate(items):
        for later in frame.items[number].until:
            assert item.choice
            # It follows the item, so it waits for the last piece of any undeferred way too.
            passes = one_of(item.choice.deferred(later))
            name = f"wait_{frame.label(number)}_{frame.label(later)}"
            builder.any_of(name, passes, compare(item.last, "<=", items[later].first))


def _rules(builder: Builder, frame: Frame, items: list[Located]) -> None:
    for label, tied in frame.problem.ties:
        for one, other in pairwise(tied):
            builder.row(f"{label}_{frame.label(other)}", *compare(items[one].at[0], "=", items[other].at[0]))
    for capacity in frame.exclusions:
        if stations := tuple(station for item in capacity.users for station in items[item].at.values()):
            builder.distinct.append(Distinct(str(capacity.label), stations, frame.horizon + 1))


def _moved(builder: Builder, frame: Frame, item: Located, old: Home) -> int:
    """By station number: a task that has not moved is at each of its old stations, and at no other."""
    label, home, at = f"t{old.task + 1}", sorted(old.stations), item.at
    moved = builder.variable(f"moved_{label}")
    for k in home:
        there = [is_(station, "=", k) for station in at.values() if k <= frame.horizon]
        builder.any_of(f"home_{label}_s{k}", is_(moved, "=", 1), *there)
    for number, station in at.items():
        allowed = [is_(station, "=", k) for k in (*home, frame.horizon + 1)]
        builder.any_of(f"away_{label}_p{number}", is_(moved, "=", 1), *allowed)
    return moved
