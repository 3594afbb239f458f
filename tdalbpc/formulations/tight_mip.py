"""The tight model for MIP solvers: a first and a last station for each task, and packing cuts."""

from collections.abc import Callable

from tdalbpc.formulations.builder import Builder, Sum, minus, ones
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.tight import Tight, binaries, selector_terms


def size(frame: Frame) -> int:
    """About how many terms `build` makes."""
    widths = [1 if options.divisible else len(options.window) for options in frame.tasks]
    return 7 * binaries(frame) + selector_terms(frame) + sum(widths[a] + widths[b] for a, b in frame.arcs)


def build(builder: Builder, frame: Frame, objective: int) -> None:
    model = Tight(builder, frame, [(1, objective)])
    firsts, lasts = zip(*(_span(model, task) for task in range(len(frame.tasks))), strict=True)
    for before, after in frame.arcs:
        if frame.tasks[before].window[-1] > frame.tasks[after].window[0]:
            terms = lasts[before] + minus(firsts[after])
            builder.row(f"order_t{before + 1}_t{after + 1}", terms, "<=", 0)
    if frame.problem.objective == "stations":
        least, _ = frame.objective_range()
        for task, options in enumerate(frame.tasks):
            if options.window[-1] + options.tail > least:
                builder.row(f"tail_t{task + 1}", [*lasts[task], (-1, objective)], "<=", -options.tail)
    _packing_cuts(model, "halves", 2, _halves)
    _packing_cuts(model, "thirds", 6, _thirds)


def _span(model: Tight, task: int) -> tuple[Sum, Sum]:
    """The task's first station and its last, as sums."""
    builder, options, label = model.builder, model.frame.tasks[task], f"t{task + 1}"
    if not options.divisible:
        station = list(model.x[task][0].items())
        return station, station
    low, high = options.window[0], options.window[-1]
    first, last = builder.variable(f"first_{label}", low, high), builder.variable(f"last_{label}", low, high)
    for k in options.window:
        if here := model.at(task, k):
            builder.row(f"first_{label}_s{k}", [(1, first), *ones(here, high - k)], "<=", high)
            builder.row(f"last_{label}_s{k}", [(1, last), *ones(here, low - k)], ">=", low)
    # The mean station of the task's work lies between the two. Unlike the rows above, this still binds when
    # the relaxation spreads the task thinly.
    time = model.frame.line.tasks[task].time
    moment = [
        (slot.piece.time * k, variable)
        for slot in model.slots[task]
        for k, variable in model.x[task][slot.number].items()
    ]
    builder.row(f"mean_first_{label}", [*moment, (-time, first)], ">=", 0)
    builder.row(f"mean_last_{label}", [*moment, (-time, last)], "<=", 0)
    return [(1, first)], [(1, last)]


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
