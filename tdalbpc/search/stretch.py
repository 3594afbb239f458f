"""A run of a plan's stations as a problem of its own, so that a long line can be improved part by part."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import product

from tdalbpc.line import Line, Place, Task
from tdalbpc.problem import Balance, Placement, Problem, station_count


@dataclass(frozen=True)
class Stretch:
    """Any plan of `problem` can stand in for the stations first..last of `whole`."""

    whole: Balance
    first: int
    last: int
    problem: Problem
    balance: Balance  # what `whole` does there, as a plan of `problem`
    origins: tuple[
        int | Placement, ...
    ]  # by task: a task of the line, or a piece of one that reaches outside

    def splice(self, balance: Balance, close_up: bool) -> Balance:
        """`whole` with a new plan for the stretch. With `close_up`, later stations fill any that it saved."""
        saved = self.last - self.first + 1 - station_count(balance) if close_up else 0
        placed = [p for p in self.whole if p.station < self.first]
        for piece in balance:
            origin, station = self.origins[piece.task], piece.station + self.first - 1
            base = origin if isinstance(origin, Placement) else piece._replace(task=origin)
            placed.append(base._replace(station=station))
        return (
            *placed,
            *(p._replace(station=p.station - saved) for p in self.whole if p.station > self.last),
        )


def cut(problem: Problem, whole: Balance, first: int, last: int) -> Stretch | None:
    """None if the stations are empty. A task with pieces outside keeps its pieces, each as a task."""
    line, count, offset = problem.line, last - first + 1, first - 1
    inside: dict[int, list[Placement]] = defaultdict(list)
    outside = set()
    for piece in whole:
        if first <= piece.station <= last:
            inside[piece.task].append(piece)
        else:
            outside.add(piece.task)
    tasks: list[Task] = []
    origins: list[int | Placement] = []
    numbers: dict[int, range] = {}
    balance: list[Placement] = []
    places, home = [], {}
    for task, pieces in inside.items():
        numbers[task] = range(len(tasks), len(tasks) + (len(pieces) if task in outside else 1))
        if task not in outside:
            balance += [p._replace(task=len(tasks), station=p.station - offset) for p in pieces]
            if task in problem.home and all(first <= station <= last for station in problem.home[task]):
                home[len(tasks)] = frozenset(station - offset for station in problem.home[task])
            tasks.append(line.tasks[task])
            origins.append(task)
            continue
        for piece in pieces:
            balance.append(Placement(len(tasks), piece.station - offset, piece.time + piece.penalty))
            if task in problem.home:  # held where it is, so that whether it has moved stays as it is
                places.append(Place(len(tasks), piece.station - offset, piece.station - offset))
            tasks.append(Task(f"{line.tasks[task].id} {piece.station}", piece.time + piece.penalty))
            origins.append(piece)
    if not tasks:
        return None
    for task, low, high in line.places:
        if low > first or high < last:
            places += [
                Place(n, max(low - offset, 1), min(high - offset, count)) for n in numbers.get(task, ())
            ]

    def groups(rules: tuple[tuple[int, ...], ...]) -> list[tuple[int, ...]]:
        found = (tuple(number for task in rule for number in numbers.get(task, ())) for rule in rules)
        return [group for group in found if len(group) > 1]

    # A chain of precedences between two tasks in the stretch lies wholly in it, so the direct arcs suffice.
    arcs = (product(numbers[a], numbers[b]) for a in numbers for b in line.successors[a] if b in numbers)
    part = Line(
        tuple(tasks),
        tuple(arc for pairs in arcs for arc in pairs),
        cycle=line.cycle,
        stations=count,
        together=tuple(groups(line.together)),
        apart=tuple(groups((*line.apart, *((task,) for task in numbers)))),
        places=tuple(places),
    )
    smaller = Problem(part, problem.objective, home)
    if problem.max_moves is not None:
        elsewhere = problem.moves(whole) - smaller.moves(tuple(balance))
        smaller = replace(smaller, max_moves=problem.max_moves - elsewhere)
    return Stretch(whole, first, last, smaller, tuple(balance), tuple(origins))
