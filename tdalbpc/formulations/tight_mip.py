"""The tight model for MIP solvers: a first and a last position for each item, and packing cuts."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from tdalbpc.formulations import prices, tight
from tdalbpc.formulations.builder import Builder, Sum, minus, ones
from tdalbpc.formulations.frame import Frame, copies
from tdalbpc.formulations.tight import Tight
from tdalbpc.problem.primitives import Capacity

Weighted = list[tuple[int, int, int]]  # (weight, position, binary)


class _Span(NamedTuple):
    """Positions of an item, as sums. The first is at most its true value, and the others at least."""

    first: Sum
    last: Sum
    released: Sum  # of the last piece that its successors wait for


class _Cut(NamedTuple):
    """Whatever fits a station weighs at most `room`, plus `per_worker` for each worker after the first."""

    name: str
    room: int
    per_worker: int
    weight: Callable[[int, int], int]


def size(frame: Frame) -> int:
    """About how many terms `build` makes."""
    widths = [1 if options.divisible else len(options.path) for options in frame.items]
    return tight.size(frame, 8) + sum(widths[a] + widths[b] for a, b in frame.arcs)


def build(builder: Builder, frame: Frame, objective: int) -> None:
    model = Tight(builder, frame, [(1, objective)], lambda name, most: [(1, builder.variable(name, 0, most))])
    spans = [_span(model, item) for item in range(len(frame.items))]
    for before, after in frame.arcs:
        if frame.items[before].path[-1] > frame.items[after].path[0]:
            terms = spans[before].released + minus(spans[after].first)
            builder.row(f"order_{frame.label(before)}_{frame.label(after)}", terms, "<=", 0)
            _same_leg_or_later(model, before, after)
    _hold_up_until(model, spans)
    if frame.problem.objective.is_head_count and not frame.problem.u_shaped:
        _tails(builder, frame, spans, objective)
    for capacity in (frame.problem.time, *(capacity for capacity in frame.sums if not capacity.timed)):
        for cut in (_Cut("halves", 2, 4, _halves), _Cut("thirds", 6, 9, _thirds)):
            _packing_cuts(model, capacity, cut)
    prices.add_rows(model)


def _same_leg_or_later(model: Tight, before: int, after: int) -> None:
    """What follows an item on the way out of a U is on the way out. Mean positions hide most of that."""
    frame = model.frame

    def way_out(item: int) -> Sum:
        return ones(binary for at, binary in model.x[item].get(0, {}).items() if at > frame.horizon)

    if not frame.items[after].divisible and (out := way_out(before)):
        name = f"legs_{frame.label(before)}_{frame.label(after)}"
        model.builder.row(name, out + minus(way_out(after)), "<=", 0)


def _hold_up_until(model: Tight, spans: list[_Span]) -> None:
    """An `until` item waits for the last piece. It follows the item, so it does in any undeferred way too."""
    frame = model.frame
    for item, choice in model.choices.items():
        for later in choice.options.until:
            if (overlap := choice.options.path[-1] - frame.items[later].path[0]) > 0:
                terms = spans[item].last + minus(spans[later].first) + ones(choice.deferred(later), -overlap)
                model.builder.row(f"wait_{frame.label(item)}_{frame.label(later)}", terms, "<=", 0)


def _tails(builder: Builder, frame: Frame, spans: list[_Span], objective: int) -> None:
    """Each station up to an item's has a worker, and the work that waits for the item needs more."""
    least, _ = frame.objective_range()
    for item, options in enumerate(frame.items):
        if options.window[-1] + options.tail_workers > least:
            terms = [*spans[item].released, (-1, objective)]
            builder.row(f"tail_{frame.label(item)}", terms, "<=", -options.tail_workers)


def _span(model: Tight, item: int) -> _Span:
    builder, options, label = model.builder, model.frame.items[item], model.frame.label(item)
    if not options.divisible:
        position = list(model.x[item][0].items())
        return _Span(position, position, position)
    low, high = options.path[0], options.path[-1]
    first, last = builder.variable(f"first_{label}", low, high), builder.variable(f"last_{label}", low, high)
    for name, room, weighted in _enclosed(model, item):
        ahead = [(weight * (high - k), variable) for weight, k, variable in weighted]
        behind = [(weight * (k - low), variable) for weight, k, variable in weighted]
        builder.row(f"first_{label}_{name}", [*ahead, (room, first)], "<=", room * high)
        builder.row(f"last_{label}_{name}", [*behind, (-room, last)], "<=", -room * low)
    return _Span([(1, first)], [(1, last)], [(1, _released(model, item) if options.defers else last)])


def _released(model: Tight, item: int) -> int:
    """A position no earlier than any piece, unless the chosen way defers that piece."""
    builder, choice, label = model.builder, model.choices[item], model.frame.label(item)
    options, x = choice.options, model.x[item]
    low, high = options.path[0], options.path[-1]
    released = builder.variable(f"released_{label}", low, high)
    ways = list(zip(choice.selectors, options.ways, options.forms, strict=True))
    for slot in options.slots:
        deferring = [selector for selector, way, form in ways if way.deferred and slot.number in form[1:]]
        if slot.number and deferring != choice.users[slot.number]:
            # The whole item and a piece exclude each other, so one row serves both.
            behind = [(k - low, binary) for n in (0, slot.number) for k, binary in x.get(n, {}).items()]
            terms = [*behind, *ones(deferring, low - slot.positions.span[-1]), (-1, released)]
            builder.row(f"released_{label}_p{slot.number}", terms, "<=", -low)
    return released


def _enclosed(model: Tight, item: int) -> Iterator[tuple[str, int, Weighted]]:
    """Named groups of an item's binaries, of which those that are set weigh at most so much together.

    A group's weighted mean position then lies between the item's first and last.
    """
    options = model.frame.items[item]

    def weighted(number: int, weight: int) -> Weighted:
        return [(weight, k, variable) for k, variable in model.x[item].get(number, {}).items()]

    parts = [slot for slot in model.slots[item] if slot.number]
    single = [slot for slot in parts if len(copies(options, slot)) == 1]
    for slot in single:
        yield f"p{slot.number}", 1, weighted(0, 1) + weighted(slot.number, 1)
    for k in options.path if single != parts else ():
        yield model.frame.place_label(k), 1, [(1, k, variable) for variable in model.on(item, k)]
    # Implied, but it still binds when the relaxation spreads the item thinly.
    most = max(map(len, options.forms))
    yield "mean", most, weighted(0, most) + [term for slot in parts for term in weighted(slot.number, 1)]


def _packing_cuts(model: Tight, capacity: Capacity, cut: _Cut) -> None:
    is_time, room = capacity is model.frame.problem.time, capacity.room(model.frame.cycle)
    name = cut.name if is_time else f"{capacity.label}_{cut.name}"
    for station, used in sorted((model.contents if is_time else model.uses(capacity)).items()):
        terms = [(w, variable) for use, variable in used if (w := cut.weight(use, room))]
        if sum(w for w, _ in terms) > cut.room:
            opened, *further = model.crews.staffed[station]
            limit = [(-cut.room, opened), *ones(further if is_time else (), -cut.per_worker)]
            model.builder.row(f"{name}_s{station}", terms + limit, "<=", 0)


def _halves(use: int, room: int) -> int:
    """One worker takes one item of over half the room, or two of exactly half. w workers take 2w − 1 over."""
    return (2 * use >= room) + (2 * use > room)


def _thirds(use: int, room: int) -> int:
    """In sixths: 2 at a third of the room, 3 above it, 4 at two thirds and 6 above that.

    That is 3 for each third that an item exceeds, and w workers have room to exceed 3w − 1 thirds.
    """
    if 3 * use >= 2 * room:
        return 4 if 3 * use == 2 * room else 6
    return 0 if 3 * use < room else 2 if 3 * use == room else 3
