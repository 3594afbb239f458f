"""`split`: the ways to divide an item, each with the clauses of its statement."""

from collections.abc import Iterator

from tdalbpc.line import Piece, Split, Task
from tdalbpc.problem.balance import NEVER
from tdalbpc.problem.primitives import Way


def ways_of(task: Task) -> tuple[Way, ...]:
    """Of ways that differ only in the names of their pieces, the first is kept."""
    distinct: dict[Way, Way] = {}
    for split in task.splits:
        for way in _ways(split, task.time):
            distinct.setdefault(way._replace(names=()), way)
    return tuple(distinct.values())


def _ways(split: Split, time: int) -> Iterator[Way]:
    within, ordered = NEVER if split.within is None else split.within, split.order != "any"
    for pieces in [split.pieces] if ordered else split.ways(time):
        until = tuple(sorted(set(split.until)))
        yield Way(pieces, within, ordered, split.order == "defer", until, _names(split, pieces))


def _names(split: Split, pieces: tuple[Piece, ...]) -> tuple[str, ...]:
    """Equal pieces take their names in the order written."""
    if not split.names:
        return ()
    unused = list(zip(split.pieces, split.names, strict=True))
    return tuple(unused.pop([each for each, _ in unused].index(piece))[1] for piece in pieces)
