"""Checks a `split` statement against its task."""

from collections.abc import Sequence
from dataclasses import replace

from tdalbpc.limits import MAX_PIECES, MAX_POOL_PIECES
from tdalbpc.line import Line, Piece, Split
from tdalbpc.syntax import fixes
from tdalbpc.syntax.lookup import Names
from tdalbpc.syntax.names import name
from tdalbpc.syntax.settings import whole_number
from tdalbpc.syntax.source import Source, stretch
from tdalbpc.syntax.statements import Division, Word
from tdalbpc.syntax.times import TimeReader, show


def check_split(
    division: Division, time: int | None, declared: Word, times: TimeReader, ids: Names
) -> Split | None:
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
    fewest = _fewest_that_add_up([piece.time for piece in pieces], time) if division.pool else len(pieces)
    if not fewest:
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
    names = tuple(division.names) if any(division.names) else ()
    split = Split(pieces, division.pool, names, _within(division, fewest, source))
    return _with_order(split, division, ids)


def check_until(line: Line, divisions: Sequence[Division], source: Source) -> None:
    """Each task named after `until` must follow the deferred task. The precedences must have no loop."""
    deferred = [division for division in divisions if division.until and division.task.text in line.index]
    if not deferred:
        return
    tasks = {line.index[division.task.text] for division in deferred}
    bits = {task: 1 << position for position, task in enumerate(tasks)}
    earlier = [0] * len(line.tasks)  # for each task, the bits of the deferred tasks that it follows
    for task in line.order:
        for after in line.successors[task]:
            earlier[after] |= earlier[task] | bits.get(task, 0)
    for division in deferred:
        first = division.task.text
        for word in division.until:
            if word.text in line.index and not earlier[line.index[word.text]] & bits[line.index[first]]:
                message = f"'{word.text}' does not follow '{first}', so it cannot wait for its pieces"
                hint, offers = f"name a task that comes after '{first}'", []
                if word.text != first:
                    arc = f"{name(first)} -> {name(word.text)}"
                    hint, offers = f"{hint}, or add: {arc}", [fixes.add(arc)]
                source.error("E317", message, word, hint, fixes=offers)


def _within(division: Division, fewest: int, source: Source) -> int | None:
    word = division.within
    if not word:
        return None
    within = whole_number(source, word, "the number after 'within'") if word.text.strip("0") else 0
    if within is not None and within < fewest - 1:
        message = f"{fewest} pieces of '{division.task.text}' cannot lie within {within} of each other"
        hint = f"each piece needs its own station, so write at least: within {fewest - 1}"
        source.error("E316", message, word, hint, fixes=[fixes.replace(word, str(fewest - 1))])
    return within


def _with_order(split: Split, division: Division, ids: Names) -> Split:
    if not division.order:
        return split
    if division.pool:
        message = f"the pieces of a pool have no order, so it cannot take '{division.order.text}'"
        ids.source.error("E315", message, division.order, "write each way as its own 'split ... into'")
    if division.order.text == "defer":
        return replace(split, order="defer", until=ids.find_distinct(division.until, "until"))
    return replace(split, order="in order")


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
    elif len(division.names) not in (0, count):
        message = f"'{task}' has {count} pieces but {len(division.names)} names"
        source.error("E314", message, division.task, 'give one for each piece, with "" for none')
    else:
        return True
    return False


def _fewest_that_add_up(sizes: Sequence[int], time: int) -> int:
    """The fewest pieces, two or more, that add up to `time`, or 0 if none do."""
    fewest = {0: 0}
    for size in sizes:
        for total, count in list(fewest.items()):
            if size < time and total + size <= time:
                fewest[total + size] = min(count + 1, fewest.get(total + size, count + 1))
    return fewest.get(time, 0)
