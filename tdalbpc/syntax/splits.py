"""Checks a `split` statement against its task."""

from collections.abc import Sequence

from tdalbpc.limits import MAX_PIECES, MAX_POOL_PIECES
from tdalbpc.line import Piece, Split
from tdalbpc.syntax.source import Source, stretch
from tdalbpc.syntax.statements import Division, Word
from tdalbpc.syntax.times import TimeReader, show


def check_split(division: Division, time: int | None, declared: Word, times: TimeReader) -> Split | None:
    """The split in millionths, or None after a fault. `time` is the task's, written at `declared`."""
    source, task = times.source, division.task.text
    if not _check_counts(division, source):
        return None
    sizes = [times.read(word, f"a piece of '{task}'") for word in division.pieces]
    penalties = [times.read(word, f"a penalty of '{task}'") for word in division.penalties] or [0]
    if 0 in sizes:
        at = division.pieces[sizes.index(0)]
        source.error("E313", f"a piece of '{task}' takes no time", at, "leave it out")
    if time is None or not all(sizes) or None in penalties:
        return None
    penalties *= len(sizes) // len(penalties)
    pieces = tuple(Piece(size or 0, penalty or 0) for size, penalty in zip(sizes, penalties, strict=True))
    at, also = stretch(division.pieces), [(declared, "the task's time")]
    if division.pool and not _some_add_up([piece.time for piece in pieces], time):
        message = f"no two or more of these pieces add up to {show(time)}, the time of '{task}'"
        source.error("E311", message, at, "add a piece that completes one choice", also)
    elif not division.pool and (total := sum(piece.time for piece in pieces)) != time:
        message = f"the pieces of '{task}' add up to {show(total)}, not {show(time)}"
        hint = (
            f"they are {show(time - total)} short"
            if total < time
            else f"they are {show(total - time)} over; extra time goes after 'penalty'"
        )
        source.error("E310", message, at, hint, also)
    return Split(pieces, division.pool)


def _check_counts(division: Division, source: Source) -> bool:
    count, task = len(division.pieces), division.task.text
    limit, kind = (MAX_POOL_PIECES, "pool") if division.pool else (MAX_PIECES, "split")
    if count < 2:
        at = division.pieces[0] if count else division.task
        hint = "separate them with commas: into 6, 2"
        source.error("E312", f"a split of '{task}' needs at least two pieces", at, hint)
    elif count > limit:
        message = f"this {kind} of '{task}' has {count} pieces, above the limit of {limit}"
        source.error("E404", message, stretch(division.pieces), "use fewer, larger pieces")
    elif len(division.penalties) not in (0, 1, count):
        message = f"'{task}' has {count} pieces but {len(division.penalties)} penalties"
        source.error("E314", message, stretch(division.penalties), "give one for all, or one for each piece")
    else:
        return True
    return False


def _some_add_up(sizes: Sequence[int], time: int) -> bool:
    totals = {0}
    for size in sizes:
        if size < time:
            totals |= {total + size for total in totals if total + size <= time}
        if time in totals:
            return True
    return False
