"""Finds what changed between two plans: each task's pieces, and the stations that only got a new number."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.reports.steps import Pieces, pieces_by_task

# The ways in which a task can stay at its stations and yet change, each with what it compares.
_IN_PLACE: dict[str, Callable[[Entry], object]] = {
    "retimed": lambda entry: (entry.time, entry.penalty),
    "changed_leg": lambda entry: entry.leg or "in",
    "renamed": lambda entry: entry.name,
}
KINDS = ("moved", "added", "removed", *_IN_PLACE)


@dataclass(frozen=True)
class TaskChange:
    """One task's pieces in each plan, as pairs of a station's number and an entry. A plan may have none."""

    id: str
    description: str
    old: Pieces
    new: Pieces


@dataclass(frozen=True)
class Renumbering:
    """The old stations `first` to `last` kept most of their work, under numbers that are `shift` higher."""

    first: int
    last: int
    shift: int


def task_changes(old: Plan, new: Plan, descriptions: dict[str, str]) -> Iterator[TaskChange]:
    """One for each task of either plan, changed or not."""
    before, after = pieces_by_task(old), pieces_by_task(new)
    for task in {**after, **before}:
        yield TaskChange(task, descriptions.get(task, ""), before.get(task, []), after.get(task, []))


def kinds_of(change: TaskChange, renumbered: dict[int, int] | None = None) -> list[str]:
    """Which of `KINDS` a change is. With `renumbered`, a task that went with its station has not moved."""
    if not (change.old and change.new):
        return ["added" if change.new else "removed"]
    old = {at if renumbered is None else renumbered.get(at): entry for at, entry in change.old}
    new = dict(change.new)
    if old.keys() != new.keys():
        return ["moved"]
    return [kind for kind, of in _IN_PLACE.items() if any(of(old[at]) != of(new[at]) for at in new)]


def renumberings(old: Plan, new: Plan) -> Iterator[Renumbering]:
    """A lone task that changes stations is a move, so a run of stations must take at least two along."""
    kept = list(_kept_stations(old, new))
    # In a run, the stations follow one another and have the same shift.
    for (_, shift), group in groupby(enumerate(kept), lambda at: (at[1][0] - at[0], at[1][1] - at[1][0])):
        run = [station for _, station in group]
        if shift and sum(shared for _, _, shared in run) > 1:
            yield Renumbering(run[0][0], run[-1][0], shift)


def _kept_stations(old: Plan, new: Plan) -> Iterator[tuple[int, int, int]]:
    """An old and a new number, and how many tasks they share, where that is most of each one's tasks."""
    homes, sizes = pieces_by_task(new), {station.number: len(station.tasks) for station in new.plan}
    taken = set()
    for station in old.plan:
        shared = Counter(at for entry in station.tasks for at, _ in homes.get(entry.id, ()))
        for number, count in shared.most_common():
            if 2 * count > max(len(station.tasks), sizes[number]) and number not in taken:
                taken.add(number)
                yield station.number, number, count
                break


def new_numbers(old: Plan, runs: tuple[Renumbering, ...]) -> dict[int, int]:
    """Of the old stations. One whose number went to another station has none."""
    shifted = {n: n + run.shift for run in runs for n in range(run.first, run.last + 1)}
    taken = set(shifted.values())
    return {s.number: s.number for s in old.plan if s.number not in taken} | shifted


def is_reordered(old: Station, new: Station) -> bool:
    """Whether the tasks that stay, on the same leg, are done in another order."""

    def staying(station: Station, other: Station) -> list[str]:
        there = {(entry.id, entry.leg or "in") for entry in other.tasks}
        return [entry.id for entry in station.tasks if (entry.id, entry.leg or "in") in there]

    return staying(old, new) != staying(new, old)
