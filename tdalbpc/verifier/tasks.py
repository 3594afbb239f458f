"""Checks that each task is done once, whole or in a way that the spec offers, and before those that wait."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from tdalbpc.line import Line, Split, Task
from tdalbpc.plan import Plan
from tdalbpc.verifier.violation import Violation, called


class Placed(NamedTuple):
    """A task or a piece in the plan, in ticks. These sort in the order in which the product meets them."""

    stop: int  # on the product's path: a U of m stations has 2m stops, and its way out begins at m + 1
    row: int  # in the station's list
    station: int
    time: int
    penalty: int
    name: str
    label: str  # of the station, in messages


def placements(line: Line, plan: Plan) -> tuple[list[list[Placed]], list[Violation]]:
    """Each task's pieces along the product's path, and the faults of entries that can be no task's."""
    placed: list[list[Placed]] = [[] for _ in line.tasks]
    faults = []
    for station in plan.plan:
        number, label = station.number, called(station)
        for row, entry in enumerate(station.tasks):
            time, penalty = (Fraction(value) * 10**line.decimals for value in (entry.time, entry.penalty))
            if entry.id not in line.index:
                message = f"station {label} holds {entry.id!r}, which is no task of the line"
                faults.append(Violation(message, [entry.id], [number]))
            elif time.denominator != 1 or penalty.denominator != 1:
                message = f"{entry.id!r} at station {label} has a time that the spec does not"
                faults.append(Violation(message, [entry.id], [number]))
            else:
                stop = (
                    2 * len(plan.plan) + 1 - number if line.layout == "u" and entry.leg == "out" else number
                )
                piece = Placed(stop, row, number, int(time), int(penalty), entry.name, label)
                placed[line.index[entry.id]].append(piece)
    return [sorted(pieces) for pieces in placed], faults


def task_faults(line: Line, placed: list[list[Placed]]) -> Iterator[Violation]:
    for number, (task, pieces) in enumerate(zip(line.tasks, placed, strict=True)):
        if not pieces:
            yield Violation(f"task {task.id!r} is in no station", [task.id])
            continue
        splits = [split for split in task.splits if len(pieces) > 1 and _offers(split, pieces)]
        yield from _at_pieces(task, pieces, _size_faults(line, task, pieces, bool(splits)))
        # One split must fit in every respect. If none does, the faults of the closest are reported.
        yield from min(
            (
                [
                    *_at_pieces(task, pieces, _clause_faults(line, task, split, pieces)),
                    *_wait_faults(line, number, split, placed),
                ]
                for split in splits
            ),
            key=len,
            default=_wait_faults(line, number, None, placed),
        )


def _at_pieces(task: Task, pieces: list[Placed], messages: Iterator[str]) -> Iterator[Violation]:
    return (Violation(message, [task.id], (piece.station for piece in pieces)) for message in messages)


def _offers(split: Split, pieces: list[Placed]) -> bool:
    used = Counter((piece.time, piece.penalty) for piece in pieces)
    offered = Counter((piece.time, piece.penalty) for piece in split.pieces)
    return used <= offered if split.pool else used == offered


def _size_faults(line: Line, task: Task, pieces: list[Placed], offered: bool) -> Iterator[str]:
    if len(pieces) == 1 and (pieces[0].time, pieces[0].penalty) == (task.time, 0):
        if pieces[0].name:
            yield f"task {task.id!r} is done whole, but the plan names it as the piece {pieces[0].name!r}"
        return
    if len({piece.station for piece in pieces}) < len(pieces):
        yield f"task {task.id!r} stands twice in one station: its pieces must go to different stations"
    shown = _listed(line, pieces)
    if sum(piece.time for piece in pieces) != task.time:
        yield f"task {task.id!r} takes {line.in_unit(task.time)}, but the plan has {shown}"
    elif len(pieces) == 1:
        yield f"task {task.id!r} is done whole, which carries no penalty, but the plan has {shown}"
    elif not offered:
        yield f"task {task.id!r} is divided in a way that the spec does not offer: {shown}"


def _clause_faults(line: Line, task: Task, split: Split, pieces: list[Placed]) -> Iterator[str]:
    """The names, order and reach of pieces whose sizes the split offers. A piece may go without its name."""
    subject = f"the pieces of {task.id!r}"
    names = split.names or [""] * len(split.pieces)
    written = [(piece.time, piece.penalty, name) for piece, name in zip(split.pieces, names, strict=True)]
    if Counter((piece.time, piece.penalty, piece.name) for piece in pieces if piece.name) - Counter(written):
        yield f"{subject} do not have these names in the spec: {_listed(line, pieces)}"
    elif split.order != "any" and not all(
        (piece.time, piece.penalty) == (time, penalty) and piece.name in ("", name)
        for piece, (time, penalty, name) in zip(pieces, written, strict=True)
    ):
        yield f"{subject} must come in the order written, but the product meets {_listed(line, pieces)}"
    first, *_, last = sorted(pieces, key=lambda piece: piece.station)
    if split.within is not None and last.station - first.station > split.within:
        used = f"stations {first.label} and {last.label}"
        yield f"{subject} must lie within {split.within} of each other, but use {used}"


def _wait_faults(
    line: Line, task: int, split: Split | None, placed: list[list[Placed]]
) -> Iterator[Violation]:
    """Tasks that begin before the piece of `task` that they wait for, given the split that was used."""
    first, last = placed[task][0], placed[task][-1]
    awaited = dict.fromkeys(line.successors[task], last)
    if split and split.order == "defer":
        awaited = dict.fromkeys(awaited, first) | dict.fromkeys(split.until, last)
    for follower, piece in awaited.items():
        if not placed[follower] or (start := placed[follower][0]) > piece:
            continue
        ids = [line.tasks[task].id, line.tasks[follower].id]
        before, after = map(repr, ids)
        if start.stop == piece.stop:
            message = f"station {piece.label} lists {after} before {before}, which must be done first"
        else:
            message = (
                f"precedence broken: {before} ({_where(line, piece)}) "
                f"must come before {after} ({_where(line, start)})"
            )
        yield Violation(message, ids, [piece.station, start.station])


def _where(line: Line, piece: Placed) -> str:
    leg = " on the way in" if piece.stop == piece.station else " on the way out"
    return f"station {piece.label}{leg if line.layout == 'u' else ''}"


def _listed(line: Line, pieces: list[Placed]) -> str:
    return ", ".join(
        f"{line.in_unit(piece.time)}{f' {piece.name!r}' if piece.name else ''} "
        f"with penalty {line.in_unit(piece.penalty)} at {_where(line, piece)}"
        for piece in pieces
    )
