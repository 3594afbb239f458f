"""`in order` and `within` as rows over the binaries of one item, for the MIP and SMT models."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from tdalbpc.formulations.assignment import Assignment
from tdalbpc.formulations.builder import minus, ones
from tdalbpc.formulations.choice import Choice
from tdalbpc.formulations.frame import Options, Slot
from tdalbpc.problem.primitives import Way


def size(options: Options, binaries: int) -> int:
    """About how many terms the clauses of an item with so many binaries take."""
    order = 2 * binaries + len(options.ways) * len(options.slots) if options.ordered else 0
    return order + sum(binaries * min(2 * within + 1, len(options.window)) for within, _ in _reaches(options))


def keep_order(model: Assignment, choice: Choice) -> None:
    """The distance from one piece's position to another's is at least what the chosen way makes it.

    A piece that is not used counts as position 0. Equal pieces of a way that has no order can be exchanged,
    so they too may stand in the order of their numbers.
    """
    options, x, label = choice.options, model.x[choice.item], model.frame.label(choice.item)
    slots = {slot.number: slot for slot in options.slots}
    runs = [list(_runs(way, form)) for way, form in zip(options.ways, options.forms, strict=True)]
    for one, other in sorted({pair for own in runs for run in own for pair in pairwise(run)}):
        distances = [_least_distance(slots[one], slots[other], own) for own in runs]
        least = list(zip(distances, choice.selectors, strict=True))
        terms = [*x[other].items(), *minus(list(x[one].items())), *minus(least)]
        model.builder.row(f"in_order_{label}_p{one}_p{other}", terms, ">=", 0)


def _runs(way: Way, form: Sequence[int]) -> Iterator[Sequence[int]]:
    """A way's slots, in groups that each stand in order."""
    if way.ordered:
        yield form
        return
    for piece in dict.fromkeys(way.pieces):
        yield [number for number, each in zip(form, way.pieces, strict=True) if each == piece]


def _least_distance(one: Slot, other: Slot, runs: list[Sequence[int]]) -> int:
    for run in runs:
        if one.number in run and other.number in run[run.index(one.number) :]:
            return run.index(other.number) - run.index(one.number)
    used = {number for run in runs for number in run}
    return other.positions.span[0] * (other.number in used) - one.positions.span[-1] * (one.number in used)


def keep_close(model: Assignment, choice: Choice) -> None:
    """Around each piece, the way's other pieces are all within reach. Only a looser way lifts that."""
    options, item = choice.options, choice.item
    parts = [number for number in model.x[item] if number]
    pieces = {k: [binary for n in parts for binary in model.piece_at(item, n, k)] for k in options.window}
    for within, count in _reaches(options):
        looser = [
            selector
            for selector, way in zip(choice.selectors, options.ways, strict=True)
            if len(way.pieces) > 1 and (way.within > within or len(way.pieces) < count)
        ]
        for k in options.window:
            near = [b for at in range(k - within, k + within + 1) if at != k for b in pieces.get(at, ())]
            terms = [*ones(pieces[k], count - 1), *ones(near, -1), *ones(looser, 1 - count)]
            model.builder.row(f"within{within}_{model.frame.label(item)}_of{count}_s{k}", terms, "<=", 0)


def _reaches(options: Options) -> list[tuple[int, int]]:
    """The `within` and the number of pieces of the ways that their window does not keep close enough."""
    span = len(options.window) - 1
    return sorted({(way.within, len(way.pieces)) for way in options.ways if way.within < span})
