"""What changed between two plans: which station continues which, each task's pieces, and who works where."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, takewhile

from tdalbpc.plan import Entry, Plan, Station, old_stations
from tdalbpc.problem.matching import continuations
from tdalbpc.reports.steps import Pieces, pieces_by_task

# The ways in which a task can stay at its stations and yet change, each with what it compares.
_IN_PLACE: dict[str, Callable[[Entry], object]] = {
    "retimed": lambda entry: (entry.time, entry.penalty),
    "changed_leg": lambda entry: entry.leg or "in",
    "renamed": lambda entry: entry.name,
}
Was = tuple[int | None, ...]  # for each new station, the number of the old one that it continues
KINDS = ("moved", "added", "removed", *_IN_PLACE)


@dataclass(frozen=True)
class TaskChange:
    """One task's pieces in each plan, as pairs of a station's number and an entry. A plan may have none."""

    id: str
    description: str
    old: Pieces
    new: Pieces


@dataclass(frozen=True)
class OperatorChange:
    """The number of an operator's station in each plan, or None where they are at none."""

    id: str
    old: int | None
    new: int | None


@dataclass(frozen=True)
class Renumbering:
    """The old stations `first` to `last` continue under numbers that are `shift` higher."""

    first: int
    last: int
    shift: int


def task_changes(old: Plan, new: Plan, descriptions: dict[str, str]) -> Iterator[TaskChange]:
    """One for each task of either plan, changed or not."""
    before, after = pieces_by_task(old), pieces_by_task(new)
    for task in {**after, **before}:
        yield TaskChange(task, descriptions.get(task, ""), before.get(task, []), after.get(task, []))


def operator_changes(old: Plan, new: Plan, new_numbers: Mapping[int, int]) -> Iterator[OperatorChange]:
    """Those who come, go or change station. Of a station that only gets a new number, nobody does."""
    before, after = (
        {id: plan.plan[at - 1].number for id, at in _posts(plan.plan).items()} for plan in (old, new)
    )
    for id in {**after, **before}:
        if id not in before or id not in after or new_numbers.get(before[id]) != after[id]:
            yield OperatorChange(id, before.get(id), after.get(id))


def kinds_of(change: TaskChange, new_numbers: Mapping[int, int]) -> list[str]:
    """Which of `KINDS` a change is. A task that went with its station to a new number has not moved."""
    if not (change.old and change.new):
        return ["added" if change.new else "removed"]
    old = {new_numbers.get(at): entry for at, entry in change.old}
    new = dict(change.new)
    if old.keys() != new.keys():
        return ["moved"]
    return [kind for kind, of in _IN_PLACE.items() if any(of(old[at]) != of(new[at]) for at in new)]


def matched(old: Plan, new: Plan) -> Was:
    """As `rebalance` matches stations: by id, and otherwise in order, so that there are the fewest moves."""
    olds = _in_order_of(old, new)
    places = {station.id: at for at, station in reversed(list(enumerate(olds, 1))) if station.id is not None}
    # Of stations that wrongly share an id, only the first continues.
    fixed = {at: places.pop(each.id) for at, each in enumerate(new.plan, 1) if each.id in places}
    before, after, may_continue = _homes(olds), _homes(new.plan), _may_continue(old)
    tasks = [(after[task], before[task]) for task in after if task in before]
    posts = _posts(olds)  # an operator stays or moves as a task does
    tasks += [({at}, {posts[id]}) for id, at in _posts(new.plan).items() if id in posts]

    def is_allowed(now: int, was: int) -> bool:
        return was <= len(olds) and may_continue(new.plan[now - 1], olds[was - 1])

    def stayed(found: list[int]) -> int:
        return sum({found[at - 1] for at in now} == was for now, was in tasks)

    best = continuations(len(new.plan), tasks, fixed, is_allowed)
    if not fixed:  # of equal matchings, the one that keeps the numbers is the easiest to read
        best = max([at if is_allowed(at, at) else 0 for at in range(1, len(new.plan) + 1)], best, key=stayed)
    return tuple(olds[was - 1].number if was else None for was in best)


def with_gaps_matched(old: Plan, new: Plan, was: Was) -> Was:
    """A station that opens just where another closes is that one, with other work. This adds no move."""
    olds, may_continue = _in_order_of(old, new), _may_continue(old)
    places, taken = {station.number: at for at, station in enumerate(olds)}, set(was)
    found, start = list(was), 0
    for at, station in enumerate(new.plan):
        if was[at] is None:
            gap = takewhile(lambda each: each.number not in taken, olds[start:])
            found[at] = next((each.number for each in gap if may_continue(station, each)), None)
        if (number := found[at]) is not None:
            taken.add(number)
            start = places[number] + 1
    return tuple(found)


def _in_order_of(old: Plan, new: Plan) -> list[Station]:
    return old_stations(old, list(dict.fromkeys(station.id for station in new.plan)))


def _may_continue(old: Plan) -> Callable[[Station, Station], bool]:
    """Other than by id. A plan with no id at all was made before its stations were declared."""
    has_ids = any(station.id is not None for station in old.plan)
    return lambda now, was: not has_ids or (now.id is None and was.id is None)


def _homes(stations: Sequence[Station]) -> dict[str, set[int]]:
    homes: dict[str, set[int]] = {}
    for at, station in enumerate(stations, 1):
        for entry in station.tasks:
            homes.setdefault(entry.id, set()).add(at)
    return homes


def _posts(stations: Sequence[Station]) -> dict[str, int]:
    """Each operator's place, from 1. One who is wrongly at several stations counts at the first."""
    posts: dict[str, int] = {}
    for at, station in enumerate(stations, 1):
        for id in station.operators:
            posts.setdefault(id, at)
    return posts


def new_numbers(new: Plan, was: Was) -> dict[int, int]:
    """Of the old stations that continue."""
    return {old: station.number for station, old in zip(new.plan, was, strict=False) if old is not None}


def renumberings(new_numbers: Mapping[int, int]) -> Iterator[Renumbering]:
    # In a run, the stations follow one another and have the same shift.
    shifts = enumerate((old, new - old) for old, new in sorted(new_numbers.items()))
    for (_, shift), group in groupby(shifts, lambda at: (at[1][0] - at[0], at[1][1])):
        if shift:
            run = [old for _, (old, _) in group]
            yield Renumbering(run[0], run[-1], shift)


def is_reordered(old: Station, new: Station) -> bool:
    """Whether the tasks that stay, on the same leg, are done in another order."""

    def staying(station: Station, other: Station) -> list[str]:
        there = {(entry.id, entry.leg or "in") for entry in other.tasks}
        return [entry.id for entry in station.tasks if (entry.id, entry.leg or "in") in there]

    return staying(old, new) != staying(new, old)
