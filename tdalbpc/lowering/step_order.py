"""Keeps the order in which people do a station's steps today, as far as the precedences allow.

The order within a station costs nothing, so no solver knows of it. It is restored in the finished plan.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from tdalbpc.line import Line, Split
from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.verifier import verify

Position = tuple[int, int]  # in the old plan: a station's index, and a step's index there


def with_todays_order(line: Line, plan: Plan, today: Plan | None) -> Plan:
    """A verified plan `in_order_of` today's, if the verifier accepts that order too."""
    ordered = in_order_of(line, plan, today) if today else plan
    return plan if ordered == plan or verify(line, ordered) else ordered


def in_order_of(line: Line, plan: Plan, old: Plan) -> Plan:
    """Steps that shared a station in `old` keep their order, and each station's order obeys the precedences.

    Where not all can keep it, the largest such group of a station does. `plan` has only tasks of the line.
    """
    positions: dict[str, list[Position]] = defaultdict(list)
    for at, station in enumerate(old.plan):
        for step, entry in enumerate(station.tasks):
            positions[entry.id].append((at, step))
    awaiting = dict(_deferred_pieces(line, plan))

    def ordered(station: Station) -> Iterator[Entry]:
        shared = Counter(at for entry in station.tasks for at, _ in positions[entry.id])
        largest = max(shared, key=shared.__getitem__, default=None)
        for is_out in (False, True):
            entries = [entry for entry in station.tasks if (entry.leg == "out") == is_out]
            tasks = [line.index[entry.id] for entry in entries]
            # A task that is new is a group of its own, behind all the others.
            were = [
                max(positions[entry.id], key=lambda was: shared[was[0]], default=(len(old.plan) + step, 0))
                for step, entry in enumerate(entries)
            ]
            waiting = [awaiting.get((task, station.number), line.successors[task]) for task in tasks]
            yield from (entries[step] for step in _sequence(were, _followers(tasks, waiting), largest))

    return replace(plan, plan=tuple(replace(each, tasks=tuple(ordered(each))) for each in plan.plan))


def _followers(tasks: Sequence[int], waiting: Sequence[Sequence[int]]) -> list[list[int]]:
    """For each step, the steps among these whose tasks are `waiting` for it."""
    steps = defaultdict(list)
    for step, task in enumerate(tasks):
        steps[task].append(step)
    return [[step for task in others for step in steps.get(task, ())] for others in waiting]


def _sequence(
    were: Sequence[Position], followers: Sequence[Sequence[int]], largest: int | None
) -> Iterator[int]:
    """A topological order that takes a step out of its group's turn only if no group's next step is ready."""
    waits = Counter(step for steps in followers for step in steps)
    groups: dict[int, deque[int]] = defaultdict(deque)
    for step in sorted(range(len(were)), key=were.__getitem__):
        groups[were[step][0]].append(step)
    while groups:
        step = next((group[0] for group in groups.values() if not waits[group[0]]), -1)
        if step < 0:
            ready = (step for group in groups.values() for step in group if not waits[step])
            step = min(ready, key=lambda step: were[step][0] == largest)
        groups[at := were[step][0]].remove(step)
        if not groups[at]:
            del groups[at]
        waits.subtract(followers[step])
        yield step


def _deferred_pieces(line: Line, plan: Plan) -> Iterator[tuple[tuple[int, int], Sequence[int]]]:
    """By task and station, the later pieces of a deferred task, with the only tasks that wait for them."""
    steps = [(station.number, entry) for station in plan.plan for entry in station.tasks]
    path = [step for step in steps if step[1].leg != "out"] + [s for s in steps[::-1] if s[1].leg == "out"]
    pieces = defaultdict(list)
    for number, entry in path:
        pieces[line.index[entry.id]].append((number, entry))
    for task, placed in pieces.items():
        for split in line.tasks[task].splits:
            if split.order == "defer" and _is_used(line, split, dict(placed)):
                yield from (((task, number), split.until) for number, _ in placed[1:])


def _is_used(line: Line, split: Split, placed: Mapping[int, Entry]) -> bool:
    """By these pieces, which are by station, as the product meets them."""
    sizes = [tuple(map(line.in_unit, piece)) for piece in split.pieces]
    names = split.names or [""] * len(sizes)
    return (
        [(entry.time, entry.penalty) for entry in placed.values()] == sizes
        and all(entry.name in ("", name) for entry, name in zip(placed.values(), names, strict=True))
        and (split.within is None or max(placed) - min(placed) <= split.within)
    )
