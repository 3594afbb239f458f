"""What the arguments know of a line at one cycle time. Every plan obeys all of it; the rest is left out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import combinations
from math import floor, gcd, lcm
from typing import NamedTuple

from tdalbpc.line import Attribute, Line, Piece, Task
from tdalbpc.verifier.proofs.certificate import shown
from tdalbpc.verifier.proofs.effort import Effort, RefusalError

Way = tuple[Piece, ...]
Values = list[dict[Piece, int]]  # by item
Use = Callable[[int, Piece], int]  # of a task's piece


class Capacity(NamedTuple):
    uses: Values
    size: Fraction
    timed: bool  # then each worker adds `size`; otherwise that is for the station

    def room(self, workers: int) -> int:
        return floor(self.size * (workers if self.timed else 1))


def most_workers(line: Line) -> int | None:
    stations = [line.stations]
    if line.declared and line.new_stations is not None:
        stations.append(len(line.declared) + line.new_stations)
    crew = max((parallel.workers for parallel in line.parallels), default=1)
    limits = [count * crew for count in filter(None, stations)]
    return min(filter(None, [*limits, line.workers, len(line.operators)]), default=None)


class Relaxation:
    """An *item* is a task, or several that must share a station. Items are numbered in an order of work.

    If an arc leads from one item to another, no piece of the first is at a later station than one of the
    second. So a U has no arcs, and neither has a task that can defer any to its successors.
    """

    def __init__(self, line: Line, cycle: Fraction, effort: Effort) -> None:
        self.line, self.cycle, self.effort = line, cycle, effort
        self.tasks, self.earlier = self._items()
        self.later: list[list[int]] = [[] for _ in self.tasks]
        for item, earlier in enumerate(self.earlier):
            for other in earlier:
                self.later[other].append(item)
        self.item_of = {task: item for item, tasks in enumerate(self.tasks) for task in tasks}
        self.crews = [max((p.workers for p in line.parallels if not p.tasks), default=1)] * len(self.tasks)
        for workers, tasks in line.parallels:
            for task in tasks:
                self.crews[self.item_of[task]] = max(self.crews[self.item_of[task]], workers)
        self.crew = max(self.crews)
        tied = {task for group in line.together for task in group}
        self.ways = [
            self._ways(line.tasks[tasks[0]]) if tied.isdisjoint(tasks) else [(self.whole(item),)]
            for item, tasks in enumerate(self.tasks)
        ]
        self._pieces = [{piece for way in ways for piece in way} for ways in self.ways]
        self._capacities: dict[str, Capacity] = {}
        for name in self.capacity_names:
            if not name.startswith("apart"):
                self._drop_ways_over(self.capacity(name))

    def whole(self, item: int) -> Piece:
        return Piece(sum(self.line.tasks[task].time for task in self.tasks[item]))

    def name(self, item: int) -> str:
        return self.line.tasks[self.tasks[item][0]].id

    def item(self, id: str) -> int:
        if id not in self.line.index:
            raise RefusalError(f"the line has no task {shown(id)}")
        return self.item_of[self.line.index[id]]

    def reached(self, item: int, arcs: Sequence[Sequence[int]]) -> set[int]:
        """The items that `earlier` or `later` arcs lead to, directly or not."""
        found, waiting, steps = set(), [item], 0
        while waiting:
            steps += 3 + len(others := arcs[waiting.pop()])
            for other in others:
                if other not in found:
                    found.add(other)
                    waiting.append(other)
        self.effort.spend(steps)
        return found

    @cached_property
    def capacity_names(self) -> dict[str, tuple[str, int]]:
        """With the statement that each comes from, and its index."""
        line = self.line
        numbered = [("peak", at) for at in range(len(line.models)) if line.peak is not None]
        numbered += [("limit", at) for at, limit in enumerate(line.limits) if not limit.kinds]
        numbered += [("apart", at) for at in range(len(line.apart))]
        return {"time": ("time", 0)} | {f"{word}{at + 1}": (word, at) for word, at in numbered}

    def capacity(self, name: str) -> Capacity:
        """In the largest unit in which every use is whole."""
        if name not in self.capacity_names:
            raise RefusalError(f"the line has no capacity {shown(name)}")
        if name not in self._capacities:
            use, size, timed = self._definition(*self.capacity_names[name])
            self.effort.spend(20 * (len(self.line.tasks) + sum(map(len, self._pieces))))
            uses = [
                {piece: use(tasks[0], piece) for piece in pieces}
                if len(tasks) == 1
                else {self.whole(item): sum(use(task, Piece(self.line.tasks[task].time)) for task in tasks)}
                for item, (tasks, pieces) in enumerate(zip(self.tasks, self._pieces, strict=True))
            ]
            unit = gcd(*(amount for each in uses for amount in each.values())) or 1
            uses = [{piece: amount // unit for piece, amount in each.items()} for each in uses]
            self._capacities[name] = Capacity(uses, size / unit, timed)
        return self._capacities[name]

    def kinds(self, name: str) -> tuple[list[set[object]], int]:
        """Those of each item under a limit on kinds, and how many of them a station may have."""
        limits = {f"limit{at}": limit for at, limit in enumerate(self.line.limits, 1) if limit.kinds}
        if name not in limits:
            raise RefusalError(f"the line has no limit on kinds {shown(name)}")
        values = self._values(limits[name].attribute)
        return [{values[t] for t in tasks if t in values} for tasks in self.tasks], int(limits[name].amount)

    @cached_property
    def declared(self) -> list[set[int] | None]:
        """For each item, the numbers of the declared stations that it may go to. None if it needs none."""
        having: dict[Attribute, set[int]] = defaultdict(set)
        for number, station in enumerate(self.line.declared, 1):
            for attribute in station.attributes:
                having[attribute].add(number)
        wanted: list[list[set[int]]] = [[] for _ in self.tasks]
        for task, own in enumerate(self.line.tasks):
            wanted[self.item_of[task]] += [having[value] for value in own.attributes if value in having]
        for task, first, last in self.line.places if self.line.declared else ():
            self.effort.spend(10 * (last - first))
            wanted[self.item_of[task]].append(set(range(first, last + 1)))
        self.effort.spend(5 * sum(len(numbers) for each in wanted for numbers in each))
        return [set.intersection(*each) if each else None for each in wanted]

    def _items(self) -> tuple[list[list[int]], list[list[int]]]:
        """The tasks of each item, and the items that an arc leads from. A circle of arcs is one item."""
        line, leaders = self.line, list(range(len(self.line.tasks)))
        members = {task: [task] for task in leaders}
        deferring = [any(split.order == "defer" for split in task.splits) for task in line.tasks]
        arcs = [(a, b) for a, b in line.precedences if line.layout == "straight" and not deferring[a]]

        def join(tasks: Iterable[int]) -> None:
            leader, *others = sorted({leaders[task] for task in tasks}, key=lambda own: -len(members[own]))
            for task in (task for other in others for task in members.pop(other)):
                leaders[task] = leader
                members[leader].append(task)

        for group in line.together:
            join(group)
        while True:
            self.effort.spend(10 * len(members) + 3 * len(arcs))
            before: dict[int, set[int]] = {leader: set() for leader in members}
            for a, b in arcs:
                if leaders[a] != leaders[b]:
                    before[leaders[b]].add(leaders[a])
            try:
                order = {leader: at for at, leader in enumerate(TopologicalSorter(before).static_order())}
            except CycleError as circle:
                join(circle.args[1])
            else:
                return [sorted(members[n]) for n in order], [[order[o] for o in before[n]] for n in order]

    def _ways(self, task: Task) -> list[Way]:
        ways: list[Way] = [(Piece(task.time),)]
        for split in task.splits:
            pieces = sorted(split.pieces)
            self.effort.spend(10 * (2 ** len(pieces) if split.pool else len(pieces)))
            counts = range(2, len(pieces) + 1) if split.pool else [len(pieces)]
            subsets = (subset for count in counts for subset in combinations(pieces, count))
            ways += [subset for subset in subsets if sum(piece.time for piece in subset) == task.time]
        return list(dict.fromkeys(ways))

    def _drop_ways_over(self, capacity: Capacity) -> None:
        room = capacity.room(self.crew)
        for item, uses in enumerate(capacity.uses):
            if max(uses.values()) > room:
                self.effort.spend(sum(map(len, self.ways[item])))
                self.ways[item] = [way for way in self.ways[item] if all(uses[p] <= room for p in way)]

    def _definition(self, statement: str, at: int) -> tuple[Use, Fraction, bool]:
        line = self.line
        if statement == "apart":
            group = set(line.apart[at])
            return lambda task, piece: task in group, Fraction(1), False
        if statement == "limit":
            values = {task: Fraction(own) for task, own in self._values(line.limits[at].attribute).items()}  # type: ignore[call-overload]
            scale = lcm(*(value.denominator for value in values.values()))
            whole = {task: int(value * scale) for task, value in values.items()}
            return lambda task, piece: whole.get(task, 0), Fraction(line.limits[at].amount) * scale, False
        if statement == "peak":
            return self._time({at: 1}), self.cycle * Fraction(line.peak or 0) / 100, True
        volumes = [Fraction(model.volume) for model in line.models] or [Fraction(1)]
        scale = lcm(*(volume.denominator for volume in volumes))
        weights = {model: int(volume * scale) for model, volume in enumerate(volumes)}
        return self._time(weights), self.cycle * sum(weights.values()), True

    def _time(self, weights: dict[int, int]) -> Use:
        """The models' times, each multiplied by its weight. With operators, it is the least of theirs."""
        line, total = self.line, sum(weights.values())

        def use(number: int, piece: Piece) -> int:
            task, parts = line.tasks[number], [(total, piece)]
            if task.model_times:  # a model does the pieces of a divisible task as they are, or not at all
                own = ((weight, task.model_times[model]) for model, weight in weights.items())
                parts = [(weight, piece if task.splits else Piece(time)) for weight, time in own if time]
            self.effort.spend(len(task.model_times and weights) + 20 * len(line.operators) * len(parts))
            if not line.operators:
                return sum(weight * part.size for weight, part in parts)
            by_each = (
                [(weight, line.piece_by(person, number, part)) for weight, part in parts]
                for person in range(len(line.operators))
            )
            able = (each for each in by_each if all(part is not None for _, part in each))
            return min((sum(weight * part.size for weight, part in each if part) for each in able), default=0)

        return use

    def _values(self, attribute: str) -> dict[int, object]:
        self.effort.spend(sum(2 + len(task.attributes) for task in self.line.tasks))
        tasks = enumerate(self.line.tasks)
        return {task: value for task, own in tasks for name, value in own.attributes if name == attribute}
