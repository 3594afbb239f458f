"""The tight model for MIP solvers: a first and a last station for each item, and packing cuts."""

from collections import Counter
from collections.abc import Callable, Iterator

from tdalbpc.formulations.builder import Builder, Sum, minus
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.tight import Tight, binaries, selector_terms

Weighted = list[tuple[int, int, int]]  # (weight, station, binary)


def size(frame: Frame) -> int:
    """About how many terms `build` makes."""
    widths = [1 if options.divisible else len(options.window) for options in frame.items]
    return 8 * binaries(frame) + selector_terms(frame) + sum(widths[a] + widths[b] for a, b in frame.arcs)


def build(builder: Builder, frame: Frame, objective: int) -> None:
    model = Tight(builder, frame, [(1, objective)])
    firsts, lasts = zip(*(_span(model, item) for item in range(len(frame.items))), strict=True)
    for before, after in frame.arcs:
        if frame.items[before].window[-1] > frame.items[after].window[0]:
            terms = lasts[before] + minus(firsts[after])
            builder.row(f"order_{frame.label(before)}_{frame.label(after)}", terms, "<=", 0)
    if frame.problem.objective.is_head_count:
        least, _ = frame.objective_range()
        for item, options in enumerate(frame.items):
            if options.window[-1] + options.tail > least:
                builder.row(f"tail_{frame.label(item)}", [*lasts[item], (-1, objective)], "<=", -options.tail)
    _packing_cuts(model, "halves", 2, _halves)
    _packing_cuts(model, "thirds", 6, _thirds)


def _span(model: Tight, item: int) -> tuple[Sum, Sum]:
    """The item's first station and its last, as sums."""
    builder, options, label = model.builder, model.frame.items[item], model.frame.label(item)
    if not options.divisible:
        station = list(model.x[item][0].items())
        return station, station
    low, high = options.window[0], options.window[-1]
    first, last = builder.variable(f"first_{label}", low, high), builder.variable(f"last_{label}", low, high)
    for name, room, weighted in _enclosed(model, item):
        ahead = [(weight * (high - k), variable) for weight, k, variable in weighted]
        behind = [(weight * (k - low), variable) for weight, k, variable in weighted]
        builder.row(f"first_{label}_{name}", [*ahead, (room, first)], "<=", room * high)
        builder.row(f"last_{label}_{name}", [*behind, (-room, last)], "<=", -room * low)
    return [(1, first)], [(1, last)]


def _enclosed(model: Tight, item: int) -> Iterator[tuple[str, int, Weighted]]:
    """Named groups of an item's binaries, of which those that are set weigh at most so much together.

    A group's weighted mean station then lies between the item's first and last.
    """
    options = model.frame.items[item]

    def weighted(number: int, weight: int) -> Weighted:
        return [(weight, k, variable) for k, variable in model.x[item].get(number, {}).items()]

    parts = [slot for slot in model.slots[item] if slot.number]
    copies = Counter(slot.piece for slot in options.slots if slot.number)
    for slot in parts:
        if copies[slot.piece] == 1:
            yield f"p{slot.number}", 1, weighted(0, 1) + weighted(slot.number, 1)
    if max(copies.values()) > 1:
        for k in options.window:
            yield f"s{k}", 1, [(1, k, variable) for variable in model.at(item, k)]
    # Implied, but it still binds when the relaxation spreads the item thinly.
    most = max(map(len, options.forms))
    yield "mean", most, weighted(0, most) + [term for slot in parts for term in weighted(slot.number, 1)]


def _packing_cuts(model: Tight, name: str, room: int, weight: Callable[[int, int], int]) -> None:
    """Whatever fits one station weighs at most `room`."""
    for station, load in sorted(model.contents.items()):
        terms = [(w, variable) for size, variable in load if (w := weight(size, model.frame.capacity))]
        if sum(w for w, _ in terms) > room:
            model.builder.row(f"{name}_s{station}", [*terms, (-room, model.open(station))], "<=", 0)


def _halves(size: int, capacity: int) -> int:
    """A station holds one item of over half the cycle, or two of exactly half."""
    return (2 * size >= capacity) + (2 * size > capacity)


def _thirds(size: int, capacity: int) -> int:
    """In sixths: 2 at a third of the cycle, 3 above it, 4 at two thirds and 6 above that."""
    if 3 * size >= 2 * capacity:
        return 4 if 3 * size == 2 * capacity else 6
    return 0 if 3 * size < capacity else 2 if 3 * size == capacity else 3
