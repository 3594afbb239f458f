"""Where each task and piece can go: what a formulation needs to know before it makes a variable."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from tdalbpc.formulations.builder import UnsatisfiableError
from tdalbpc.formulations.graph import closure_sums, reduced_arcs
from tdalbpc.formulations.names import pieces
from tdalbpc.line import Line, Piece, Task, Way
from tdalbpc.problem import Presolved, Problem


class Slot(NamedTuple):
    """A piece that a plan may use, by its number in `names.pieces`, and the stations open to it."""

    number: int
    piece: Piece
    window: range


class Options(NamedTuple):
    """The usable forms of one task. A form is the numbers of its slots: (0,) is the task done whole."""

    slots: tuple[Slot, ...]
    forms: tuple[tuple[int, ...], ...]
    window: range
    # How many stations must follow the task's last one, for the work that comes after it.
    tail: int = 0

    @property
    def divisible(self) -> bool:
        return self.forms != ((0,),)


@dataclass(frozen=True)
class Frame:
    problem: Problem
    horizon: int
    capacity: int
    lower_bound: int
    tasks: tuple[Options, ...]
    arcs: tuple[tuple[int, int], ...]

    @property
    def line(self) -> Line:
        return self.problem.line

    @property
    def stations(self) -> range:
        return range(1, self.horizon + 1)

    def objective_range(self) -> tuple[int, int]:
        """The values that the objective can take, from the frame's lower bound upwards."""
        match self.problem.objective:
            case "stations":
                return max(1, self.lower_bound), self.horizon
            case "cycle":
                return max(1, self.lower_bound), self.capacity
            case "penalty":
                return self.lower_bound, self.most_penalty
            case _:
                return self.lower_bound, len(self.problem.home)

    @property
    def most_penalty(self) -> int:
        return sum(slot.piece.penalty for options in self.tasks for slot in options.slots)


def paper_frame(problem: Problem, presolved: Presolved) -> Frame:
    """The windows (1) and (2), which all pieces of a task share. The paper's model is given no bound."""
    line = problem.line
    horizon, capacity = _limits(line, presolved)
    before, after = closure_sums(line, [task.time for task in line.tasks])
    tasks = []
    for number, (task, allowed) in enumerate(zip(line.tasks, _placed(line, horizon), strict=True)):
        shortest = min(piece.time for piece in pieces(task))
        window = _common(allowed, _window(before[number], shortest, after[number], horizon, capacity))
        slots = tuple(Slot(index, piece, window) for index, piece in enumerate(pieces(task)))
        tasks.append(_options(task, slots, _forms(task)))
    return Frame(problem, horizon, capacity, 0, tuple(tasks), tuple(dict.fromkeys(line.precedences)))


def tight_frame(problem: Problem, presolved: Presolved) -> Frame:
    """A window for each piece, within presolve's, that counts the penalties which no plan avoids."""
    line = problem.line
    horizon, capacity = _limits(line, presolved)
    horizon = min(horizon, _enough_stations(problem, capacity) or horizon)
    before, after = closure_sums(line, [_least_work(task, capacity) for task in line.tasks])
    whole = {task for group in line.together for task in group}
    tasks = []
    for number, (task, allowed) in enumerate(zip(line.tasks, _placed(line, horizon), strict=True)):
        allowed = _common(allowed, range(presolved.earliest[number], presolved.latest[number] + 1))
        slots = tuple(
            Slot(index, piece, _common(allowed, window))
            for index, piece in enumerate(pieces(task)[: 1 if number in whole else None])
            if piece.size <= capacity
            for window in [_window(before[number], piece.size, after[number], horizon, capacity)]
        )
        options = _options(task, slots, _forms(task))
        shortest = min(slot.piece.size for slot in options.slots)
        tasks.append(options._replace(tail=_filled(after[number] + shortest, capacity) - 1))
    return Frame(problem, horizon, capacity, presolved.lower_bound, tuple(tasks), reduced_arcs(line))


def _limits(line: Line, presolved: Presolved) -> tuple[int, int]:
    if presolved.infeasible:
        raise UnsatisfiableError(presolved.infeasible)
    horizon = min(presolved.horizon, line.stations or presolved.horizon)
    return horizon, max(1, min(presolved.capacity, line.cycle or presolved.capacity))


def _enough_stations(problem: Problem, capacity: int) -> int | None:
    """A count that is sure to suffice, where the times alone give one.

    Fill the stations with whole tasks in any feasible order, and open a new one when the next task does not
    fit. Each station but the last then has less idle time than the task that opens the next, a different task
    each time. At worst those are the longest, and the last station holds some work too.
    """
    line = problem.line
    times = sorted((task.time for task in line.tasks), reverse=True)
    if (
        problem.objective != "stations"
        or problem.max_moves is not None
        or line.has_rules
        or times[0] > capacity
    ):
        return None
    return 1 + sum(work < line.work for work in accumulate(capacity - time + 1 for time in times))


def _placed(line: Line, horizon: int) -> list[range]:
    allowed = [range(1, horizon + 1)] * len(line.tasks)
    for task, first, last in line.places:
        allowed[task] = _common(allowed[task], range(first, last + 1))
    return allowed


def _common(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


def _filled(work: int, capacity: int) -> int:
    return max(1, -(-work // capacity))


def _window(before: int, size: int, after: int, horizon: int, capacity: int) -> range:
    """A piece and all the work before it fit into the stations up to its own; likewise the work after it."""
    return range(_filled(before + size, capacity), horizon + 2 - _filled(size + after, capacity))


def _least_work(task: Task, capacity: int) -> int:
    """A task that is longer than the cycle pays at least the penalties of its cheapest way."""
    if task.time <= capacity:
        return task.time
    fitting = (way for way in task.ways if all(piece.size <= capacity for piece in way))
    return min((sum(piece.size for piece in way) for way in fitting), default=task.time)


def _forms(task: Task) -> list[tuple[int, ...]]:
    catalogue = pieces(task)

    def numbers(way: Way) -> tuple[int, ...]:
        # Of equal pieces, a way takes the first ones.
        copies = Counter(way).items()
        return tuple(catalogue.index(piece, 1) + copy for piece, count in copies for copy in range(count))

    return [(0,), *map(numbers, task.ways)]


def _options(task: Task, slots: Sequence[Slot], forms: list[tuple[int, ...]]) -> Options:
    """Drop each form that has a piece with no station, or fewer stations than pieces."""
    windows = {slot.number: slot.window for slot in slots if slot.window}

    def span(numbers: Sequence[int]) -> range:
        return range(min(windows[n].start for n in numbers), max(windows[n].stop for n in numbers))

    forms = [form for form in forms if all(n in windows for n in form) and len(span(form)) >= len(form)]
    if not forms:
        raise UnsatisfiableError(f"task {task.id} fits no station within the horizon, whole or in pieces")
    used = {number for form in forms for number in form}
    return Options(tuple(slot for slot in slots if slot.number in used), tuple(forms), span(list(used)))
