"""Makes the frame of each formulation: a piece can stand only where the work before and after it fits."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from tdalbpc.formulations.builder import UnsatisfiableError
from tdalbpc.formulations.frame import Frame, Options, Positions, Slot
from tdalbpc.formulations.names import form_of, pieces
from tdalbpc.presolve.sizes import measure_sizes
from tdalbpc.problem import IN, OUT, Presolved, Problem
from tdalbpc.problem.primitives import Item, Way


class _Work(NamedTuple):
    """The least load that the product meets up to a piece, and from it on. Both include the piece."""

    up_to: int
    onwards: int


def paper_frame(problem: Problem, presolved: Presolved) -> Frame:
    """The windows (1) and (2), which all pieces of a task share. The paper's model is given no bound."""
    frame = _empty_frame(problem, presolved)
    times = [item.time for item in problem.items]
    before, after = problem.graph.sums_before(times), problem.graph.sums_after(times)
    items = []
    for number, item in enumerate(problem.items):
        shortest = min(piece.time for piece in pieces(item))
        allowed = range(item.first, min(item.last, frame.horizon) + 1)
        work = _Work(before[number] + shortest, shortest + after[number])
        window = _common(allowed, _straight_window(frame, work))
        slots = [
            Slot(index, piece, piece.size, window, Positions(window))
            for index, piece in enumerate(pieces(item))
        ]
        items.append(_options(item, slots, item.forms))
    return replace(frame, items=tuple(items), arcs=tuple(dict.fromkeys(problem.graph.arcs)))


def tight_frame(problem: Problem, presolved: Presolved) -> Frame:
    """A window for each piece, within presolve's, that counts the penalties which no plan avoids."""
    frame = _empty_frame(problem, presolved)
    horizon = min(frame.horizon, _enough_stations(frame) or frame.horizon)
    frame = replace(frame, horizon=horizon, lower_bound=presolved.lower_bound, prices=presolved.prices)
    windows = _TightWindows(frame, presolved)
    items = tuple(windows.options(number) for number in range(len(problem.items)))
    return replace(frame, items=items, arcs=problem.graph.reduced_arcs())


class _TightWindows:
    def __init__(self, frame: Frame, presolved: Presolved) -> None:
        self.frame, self.presolved, self.problem = frame, presolved, frame.problem
        self.sizes = measure_sizes(frame.problem, frame.cycle)
        # An item waits only for the awaited part of an earlier one, but all of a later one waits for it.
        self.before = frame.problem.graph.sums_before(self.sizes.awaited)
        self.after = frame.problem.graph.sums_after(self.sizes.least)

    def options(self, number: int) -> Options:
        frame, item, catalogue = self.frame, self.problem.items[number], pieces(self.problem.items[number])
        ways = [w for w in self.sizes.ways[number] if len(w.pieces) == 1 or number not in self.problem.mates]
        least: dict[int, _Work] = {}  # by slot, over the ways that use it
        for way in ways:
            for slot, work in zip(form_of(catalogue, way), self._work(number, way), strict=True):
                least[slot] = _Work(*map(min, work, least.get(slot, work)))
        slots = [
            Slot(slot, catalogue[slot], load, *self._places(number, work))
            for slot, work in sorted(least.items())
            for load in [self.problem.time.use(number, catalogue[slot])]
        ]
        options = _options(item, slots, ways)
        work_left = self.after[number] + min(slot.load for slot in options.slots)
        return options._replace(
            tail=_stations_for(frame, work_left) - 1, tail_workers=_workers_for(frame, work_left) - 1
        )

    def _work(self, number: int, way: Way) -> Iterator[_Work]:
        """For each piece of a way. Only the `until` items, and what follows them, wait for a deferred one."""
        loads = [self.problem.time.use(number, piece) for piece in way.pieces]
        held_up = max((self.sizes.least[later] + self.after[later] for later in way.until), default=0)
        for at, load in enumerate(loads):
            up_to, onwards = (sum(loads[: at + 1]), sum(loads[at:])) if way.ordered else (load, load)
            waiting = held_up if way.deferred and at else self.after[number]
            yield _Work(self.before[number] + up_to, onwards + waiting)

    def _places(self, number: int, work: _Work) -> tuple[range, Positions]:
        """The stations and the positions open to a piece."""
        frame, item, presolved = self.frame, self.problem.items[number], self.presolved
        first, last = max(item.first, presolved.earliest[number]), min(item.last, presolved.latest[number])
        allowed = range(first, min(last, frame.horizon) + 1)
        if item.declared is not None:
            runs = [run for run in map(frame.declared_window, item.declared) if run]
            allowed = _common(allowed, _hull(runs) if runs else range(1, 1))
        if not self.problem.u_shaped:
            window = _common(allowed, _straight_window(frame, work))
            return window, Positions(window)
        # On the way in, the earlier work is at the piece's own or lower stations; on the way out, the later.
        way_in, way_out = (
            _common(allowed, range(_stations_for(frame, load), allowed.stop))
            if leg in item.legs
            else range(0)
            for leg, load in ((IN, work.up_to), (OUT, work.onwards))
        )
        back = range(frame.position(way_out.stop - 1, OUT), frame.position(way_out.start - 1, OUT))
        return max(way_in, way_out, key=len), Positions(way_in, back)


def _empty_frame(problem: Problem, presolved: Presolved) -> Frame:
    if presolved.infeasible:
        raise UnsatisfiableError(presolved.infeasible)
    horizon = min(presolved.horizon, problem.most_stations or presolved.horizon)
    cycle = max(1, min(presolved.cycle, problem.cycle or presolved.cycle))
    workers = min(filter(None, (presolved.workers, problem.workers)), default=None)
    return Frame(problem, min(horizon, workers or horizon), cycle, workers=workers)


def _enough_stations(frame: Frame) -> int | None:
    """A count that is sure to suffice, where the loads alone give one.

    Fill the stations with whole items in any feasible order, and open a new one when the next item does not
    fit. Each station but the last then has less idle time than the item that opens the next, a different item
    each time. At worst those are the longest, and the last station holds some work too. That plan has one
    worker at each station, so a plan with no more workers has no more stations. A limit on new stations
    leaves that plan valid, or else limits the horizon to less.
    """
    problem = frame.problem
    loads = sorted((problem.time.total_use(n, i.whole) for n, i in enumerate(problem.items)), reverse=True)
    has_rules = problem.has_windows or problem.ties or len(problem.capacities) > 1 or problem.kind_limits
    if (
        not problem.objective.is_head_count
        or problem.max_moves is not None
        or has_rules
        or problem.operators
        or any(IN not in item.legs or item.declared is not None for item in problem.items)
        or loads[0] > frame.room
    ):
        return None
    return 1 + sum(work < problem.work for work in accumulate(frame.room - load + 1 for load in loads))


def _common(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


def _workers_for(frame: Frame, load: int) -> int:
    return max(1, -(-load // frame.room))


def _stations_for(frame: Frame, load: int) -> int:
    return -(-_workers_for(frame, load) // frame.largest_crew)


def _straight_window(frame: Frame, work: _Work) -> range:
    """The work up to a piece fits into the stations up to its own, and the rest into those from it on."""
    last = frame.horizon + 1 - _stations_for(frame, work.onwards)
    if frame.workers:  # each earlier station takes at least one of them
        last = min(last, frame.workers + 1 - _workers_for(frame, work.onwards))
    return range(_stations_for(frame, work.up_to), last + 1)


def _hull(runs: Iterable[range]) -> range:
    ends = [end for run in runs for end in (run[0], run[-1])]
    return range(min(ends), max(ends) + 1)


def _options(item: Item, slots: Sequence[Slot], ways: Sequence[Way]) -> Options:
    """Drop each way that has a piece with no station, or fewer stations than pieces."""
    catalogue, windows = pieces(item), {slot.number: slot.window for slot in slots if slot.window}
    forms = {
        way: form
        for way in ways
        for form in [form_of(catalogue, way)]
        if all(n in windows for n in form) and len(_hull(windows[n] for n in form)) >= len(form)
    }
    if not forms:
        raise UnsatisfiableError(f"task {item.id} fits no station within the horizon, whole or in pieces")
    numbers = {number for form in forms.values() for number in form}
    used = tuple(slot for slot in slots if slot.number in numbers)
    window, path = _hull(slot.window for slot in used), _hull(slot.positions.span for slot in used)
    return Options(used, tuple(forms), tuple(forms.values()), window, path)
