"""The variables of one item in the constraint model: a station for each piece, and on a U a position too.

The station after the horizon, `unused`, takes the pieces of the ways that were not chosen. Their position is
the one after the whole path.
"""

from collections import defaultdict
from itertools import pairwise, permutations
from typing import NamedTuple

from tdalbpc.formulations.builder import ONE, Builder, Condition, compare, is_, none_of, one_of
from tdalbpc.formulations.choice import Choice
from tdalbpc.formulations.frame import Frame, Slot
from tdalbpc.formulations.model import Distinct, Least
from tdalbpc.formulations.names import leg_of, position_of, station_of


class Located(NamedTuple):
    at: dict[int, int]  # slot: its station
    # Positions: of its first piece, of its last, and of the last that its successors wait for.
    first: int
    last: int
    released: int
    choice: Choice | None = None


def locate(builder: Builder, frame: Frame, item: int) -> Located:
    options, own, label = frame.items[item], frame.problem.items[item], frame.label(item)
    unused = frame.horizon + 1
    highest = unused if options.divisible else options.window[-1]
    at = {s.number: builder.variable(station_of(own, s.number), s.window[0], highest) for s in options.slots}
    positions = at
    if frame.problem.u_shaped:
        positions = {s.number: _position(builder, frame, item, s, at[s.number]) for s in options.slots}
    if not options.divisible:
        return Located(at, positions[0], positions[0], positions[0])
    path = options.path[0], options.path[-1]
    first, last = builder.variable(f"first_{label}", *path), builder.variable(f"last_{label}", *path)
    choice = Choice(builder, frame, item)
    for slot in options.slots:
        number, users = slot.number, choice.users[slot.number]
        builder.any_of(f"idle_{label}_p{number}", one_of(users), is_(at[number], "=", unused))
        builder.any_of(f"used_{label}_p{number}", none_of(users), is_(at[number], "<=", slot.window[-1]))
        builder.any_of(f"last_{label}_p{number}", none_of(users), compare(positions[number], "<=", last))
    builder.minima.append(Least(f"first_{label}", first, tuple(positions.values())))
    builder.any_of(f"last_{label}", *(compare(last, "=", position) for position in positions.values()))
    builder.row(f"span_{label}", *compare(first, "<=", last))
    builder.distinct.append(Distinct(f"pieces_{label}", tuple(at.values()), unused))
    _keep_order(builder, label, choice, positions)
    _keep_close(builder, label, choice, at)
    released = _released(builder, label, choice, first, last) if options.defers else last
    return Located(at, first, last, released, choice)


def _position(builder: Builder, frame: Frame, item: int, slot: Slot, station: int) -> int:
    """On a U, the position is the station's number on the way in, and its mirror image on the way out."""
    own, beyond, divisible = frame.problem.items[item], 2 * frame.horizon + 1, frame.items[item].divisible
    name = position_of(own, slot.number)
    position = builder.variable(
        name, slot.positions.span[0], beyond if divisible else slot.positions.span[-1]
    )
    out = builder.variable(leg_of(own, slot.number))
    idle = is_(station, "=", frame.horizon + 1) if divisible else is_(ONE, "=", 0)
    builder.any_of(f"{name}_in", is_(out, "=", 1), idle, compare(position, "=", station))
    builder.any_of(f"{name}_out", is_(out, "=", 0), Condition([(1, position), (1, station)], "=", beyond))
    # Implied, but these narrow the station before the leg is known.
    builder.row(f"{name}_after", *compare(station, "<=", position))
    builder.any_of(f"{name}_before", idle, Condition([(1, position), (1, station)], "<=", beyond))
    if divisible:
        builder.any_of(f"{name}_idle", is_(station, "<=", frame.horizon), is_(position, "=", beyond))
        builder.any_of(f"{name}_used", idle, is_(position, "<=", slot.positions.span[-1]))
    return position


def _keep_order(builder: Builder, label: str, choice: Choice, positions: dict[int, int]) -> None:
    options = choice.options
    for one, other in pairwise(options.slots):
        # Equal pieces are interchangeable, and a way takes the first ones, in its own order if it has one.
        if one.number and one.piece == other.piece:
            in_order = compare(positions[one.number], "<=", positions[other.number])
            builder.row(f"sorted_{label}_p{other.number}", *in_order)
    ordering = defaultdict(list)
    for selector, way, form in zip(choice.selectors, options.ways, options.forms, strict=True):
        for pair in pairwise(form) if way.ordered else ():
            ordering[pair].append(selector)
    for (before, after), selectors in ordering.items():
        in_order = compare(positions[before], "<=", positions[after], -1)
        builder.any_of(f"in_order_{label}_p{before}_p{after}", none_of(selectors), in_order)


def _keep_close(builder: Builder, label: str, choice: Choice, at: dict[int, int]) -> None:
    options, limiting = choice.options, defaultdict(list)
    for selector, way, form in zip(choice.selectors, options.ways, options.forms, strict=True):
        for pair in permutations(form, 2) if way.within < len(options.window) - 1 else ():
            limiting[way.within, *pair].append(selector)
    for (within, one, other), selectors in limiting.items():
        close = compare(at[one], "<=", at[other], within)
        builder.any_of(f"within{within}_{label}_p{one}_p{other}", none_of(selectors), close)


def _released(builder: Builder, label: str, choice: Choice, first: int, last: int) -> int:
    path = choice.options.path
    released = builder.variable(f"released_{label}", path[0], path[-1])
    builder.any_of(f"deferred_{label}", none_of(choice.deferred()), compare(released, "=", first))
    builder.any_of(f"awaited_{label}", one_of(choice.deferred()), compare(released, "=", last))
    # Implied, but this passes precedences on before the way is known.
    builder.row(f"released_{label}", *compare(first, "<=", released))
    return released
