"""Where each item and piece can go: what a formulation needs to know before it makes a variable."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from tdalbpc.formulations.builder import UnsatisfiableError
from tdalbpc.formulations.names import item_label, pieces
from tdalbpc.presolve.sizes import measure_sizes
from tdalbpc.problem import Presolved, Problem
from tdalbpc.problem.objectives import CYCLE, MOVES, PENALTY, STATIONS
from tdalbpc.problem.primitives import Item, Piece, Way


class Slot(NamedTuple):
    """A piece that a plan may use, by its number in `names.pieces`, and the stations open to it."""

    number: int
    piece: Piece
    window: range


class Options(NamedTuple):
    """The usable forms of one item. A form is the numbers of its slots: (0,) is the item done whole."""

    slots: tuple[Slot, ...]
    forms: tuple[tuple[int, ...], ...]
    window: range
    # How many stations must follow the item's last one, for the work that comes after it.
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
    items: tuple[Options, ...]
    arcs: tuple[tuple[int, int], ...]

    def label(self, item: int) -> str:
        return item_label(self.problem.items[item])

    @property
    def stations(self) -> range:
        return range(1, self.horizon + 1)

    def objective_range(self) -> tuple[int, int]:
        """The values that the objective can take, from the frame's lower bound upwards."""
        objective, items = self.problem.objective, self.problem.items
        most = {
            STATIONS: self.horizon,
            CYCLE: self.capacity,
            PENALTY: sum(slot.piece.penalty for options in self.items for slot in options.slots),
            MOVES: sum(len(item.homes) for item in items),
        }
        return max(self.lower_bound, 0 if objective.is_cost else 1), most[objective]


def paper_frame(problem: Problem, presolved: Presolved) -> Frame:
    """The windows (1) and (2), which all pieces of a task share. The paper's model is given no bound."""
    horizon, capacity = _limits(problem, presolved)
    times = [item.time for item in problem.items]
    before, after = problem.graph.sums_before(times), problem.graph.sums_after(times)
    items = []
    for number, item in enumerate(problem.items):
        shortest = min(piece.time for piece in pieces(item))
        allowed = range(item.first, min(item.last, horizon) + 1)
        window = _common(allowed, _window(before[number], shortest, after[number], horizon, capacity))
        slots = tuple(Slot(index, piece, window) for index, piece in enumerate(pieces(item)))
        items.append(_options(item, slots, item.forms))
    return Frame(problem, horizon, capacity, 0, tuple(items), tuple(dict.fromkeys(problem.graph.arcs)))


def tight_frame(problem: Problem, presolved: Presolved) -> Frame:
    """A window for each piece, within presolve's, that counts the penalties which no plan avoids."""
    horizon, capacity = _limits(problem, presolved)
    horizon = min(horizon, _enough_stations(problem, capacity) or horizon)
    sizes = measure_sizes(problem, capacity)
    before, after = problem.graph.sums_before(sizes.awaited), problem.graph.sums_after(sizes.least)
    items = []
    for number, item in enumerate(problem.items):
        first, last = max(item.first, presolved.earliest[number]), min(item.last, presolved.latest[number])
        slots = tuple(
            Slot(index, piece, _common(range(first, min(last, horizon) + 1), window))
            for index, piece in enumerate(pieces(item)[: 1 if number in problem.mates else None])
            for window in [_window(before[number], piece.size, after[number], horizon, capacity)]
        )
        options = _options(item, slots, sizes.ways[number])
        shortest = min(slot.piece.size for slot in options.slots)
        items.append(options._replace(tail=_filled(after[number] + shortest, capacity) - 1))
    return Frame(
        problem, horizon, capacity, presolved.lower_bound, tuple(items), problem.graph.reduced_arcs()
    )


def _limits(problem: Problem, presolved: Presolved) -> tuple[int, int]:
    if presolved.infeasible:
        raise UnsatisfiableError(presolved.infeasible)
    horizon = min(presolved.horizon, problem.most_stations or presolved.horizon)
    return horizon, max(1, min(presolved.cycle, problem.cycle or presolved.cycle))


def _enough_stations(problem: Problem, capacity: int) -> int | None:
    """A count that is sure to suffice, where the times alone give one.

    Fill the stations with whole items in any feasible order, and open a new one when the next item does not
    fit. Each station but the last then has less idle time than the item that opens the next, a different item
    each time. At worst those are the longest, and the last station holds some work too.
    """
    times = sorted((item.time for item in problem.items), reverse=True)
    has_rules = problem.has_windows or problem.ties or len(problem.capacities) > 1 or problem.kind_limits
    if (
        not problem.objective.is_head_count
        or problem.max_moves is not None
        or has_rules
        or times[0] > capacity
    ):
        return None
    return 1 + sum(work < problem.work for work in accumulate(capacity - time + 1 for time in times))


def _common(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


def _filled(work: int, capacity: int) -> int:
    return max(1, -(-work // capacity))


def _window(before: int, size: int, after: int, horizon: int, capacity: int) -> range:
    """A piece and all the work before it fit into the stations up to its own; likewise the work after it."""
    return range(_filled(before + size, capacity), horizon + 2 - _filled(size + after, capacity))


def _form(catalogue: Sequence[Piece], way: Way) -> tuple[int, ...]:
    """The numbers of a way's pieces. Of equal pieces, it takes the first ones."""
    if len(way.pieces) == 1:
        return (0,)
    copies = Counter(way.pieces).items()
    return tuple(catalogue.index(piece, 1) + copy for piece, count in copies for copy in range(count))


def _options(item: Item, slots: Sequence[Slot], ways: Sequence[Way]) -> Options:
    """Drop each way that has a piece with no station, or fewer stations than pieces."""
    catalogue = pieces(item)
    forms = [_form(catalogue, way) for way in ways]
    windows = {slot.number: slot.window for slot in slots if slot.window}

    def span(numbers: Sequence[int]) -> range:
        return range(min(windows[n].start for n in numbers), max(windows[n].stop for n in numbers))

    forms = [form for form in forms if all(n in windows for n in form) and len(span(form)) >= len(form)]
    if not forms:
        raise UnsatisfiableError(f"task {item.id} fits no station within the horizon, whole or in pieces")
    used = {number for form in forms for number in form}
    return Options(tuple(slot for slot in slots if slot.number in used), tuple(forms), span(list(used)))
