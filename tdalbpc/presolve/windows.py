"""What the work alone implies: the least room that each task takes, and the stations that it can reach."""

from functools import lru_cache
from graphlib import TopologicalSorter

from tdalbpc.line import Line, Piece, Task, Way


def forms(task: Task, capacity: int) -> list[Way]:
    """The ways to do a task whose every piece fits a station, whole first."""
    return [way for way in ((Piece(task.time),), *task.ways) if all(piece.size <= capacity for piece in way)]


def least_room(task: Task, capacity: int) -> int:
    """The task's time, plus the penalties that it cannot avoid."""
    if task.time <= capacity:
        return task.time
    return min((sum(piece.size for piece in way) for way in forms(task, capacity)), default=task.time)


def smallest_piece(task: Task, capacity: int) -> int:
    return min((piece.size for way in forms(task, capacity) for piece in way), default=0)


@lru_cache(maxsize=8)  # it is quadratic, and presolve and the search ask the same of it several times
def chained_work(before: tuple[tuple[int, ...], ...], sizes: tuple[int, ...]) -> tuple[int, ...]:
    """For each task, the summed sizes of all that lies before it, directly or not."""
    planes = [
        int("".join("01"[size >> bit & 1] for size in reversed(sizes)), 2)
        for bit in range(max(sizes).bit_length())
    ]
    reach, work = [0] * len(sizes), [0] * len(sizes)
    for task in TopologicalSorter(dict(enumerate(before))).static_order():
        for other in before[task]:
            reach[task] |= reach[other] | 1 << other
        work[task] = sum((reach[task] & plane).bit_count() << bit for bit, plane in enumerate(planes))
    return tuple(work)


def windows(line: Line, capacity: int, horizon: int) -> tuple[list[int], list[int]]:
    """The first and last station open to any piece of each task."""
    sizes = tuple(least_room(task, capacity) for task in line.tasks)
    smallest = [smallest_piece(task, capacity) for task in line.tasks]

    def stations(before: tuple[tuple[int, ...], ...]) -> list[int]:
        # Up to a task's first station lie all of its predecessors and at least its smallest piece.
        work = chained_work(before, sizes)
        return [max(1, -(-(ahead + own) // capacity)) for ahead, own in zip(work, smallest, strict=True)]

    earliest = stations(line.predecessors)
    latest = [horizon + 1 - count for count in stations(line.successors)]
    for task, first, last in line.places:
        earliest[task], latest[task] = max(earliest[task], first), min(latest[task], last)
    for task in line.order:
        earliest[task] = max([earliest[task], *(earliest[other] for other in line.predecessors[task])])
    for task in reversed(line.order):
        latest[task] = min([latest[task], *(latest[other] for other in line.successors[task])])
    return earliest, latest
