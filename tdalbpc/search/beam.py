"""One pass of the beam. Its levels count workers: a station of w workers takes a state w levels on."""

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from tdalbpc.problem import Balance
from tdalbpc.problem.balance import NEVER, Step, Workstation, in_working_order
from tdalbpc.search.floor import site_between
from tdalbpc.search.instance import Instance
from tdalbpc.search.kernel import closed_loads, conflicts, knapsack, loads
from tdalbpc.search.kernel.arrays import (
    DROPPED,
    FINISHED,
    KEPT,
    LEAST_LEFT,
    NO_COST,
    PENALTY,
    SCALE,
    UNLIMITED,
    VACANT,
    WORK,
    Array,
    Beam,
    Effort,
    Level,
    NextStation,
    Pass,
)
from tdalbpc.search.kernel.slots import SUPERSEDED
from tdalbpc.search.packing import new_workspace, words_for
from tdalbpc.search.steering import Steering, Term
from tdalbpc.search.tuning import Tuning

PAUSES = 16  # looks at the clock, in the longest work that a walk may take
FIRST_SLOTS, BEAM_GROWTH = 4096, 4


Expand = Callable[[Level, Beam, int], int]
GoOn = Callable[[int], bool]  # is told the work done since the last call


class Kernel(NamedTuple):
    bind: Callable[..., Expand]  # gives `loads.expand` the arguments that last for a whole pass
    best_load: Callable[..., object]
    best_loads: Callable[..., int]
    price_loads: Callable[..., int]
    most_work: int = 200_000_000  # of any walk, since it cannot be interrupted
    slowness: int = 1  # the nanoseconds that a unit of its work takes


PLAIN = Kernel(
    lambda *arguments: partial(loads.expand, *arguments),
    knapsack.best_load,
    conflicts.best_loads,
    closed_loads.price_loads,
    600_000,
    150,
)


class Outcome(NamedTuple):
    balance: Balance | None  # the cheapest plan met
    complete: bool  # no plan was missed
    work: int
    most_work: Sequence[int] = ()  # that was placed at each level, for as long as the pass was exhaustive


class _Arrivals(NamedTuple):
    """How each state of a level was reached."""

    parents: Array
    strides: Array
    kinds: Array  # of its last station
    crews: Array  # the groups of its operators
    progress: Array
    steps: Array  # of that station, padded with -1


def bytes_per_state(instance: Instance, levels: int) -> int:
    """Its nodes, the history of every level, and its slot in each open beam."""
    longest = instance.longest_load + instance.most_workers * instance.operators.active
    return (
        instance.most_workers * (8 * (len(instance.whole) + len(instance.free)) + 24 * longest + 480)
        + 4 * (longest + 5) * levels
    )


class BeamSearch:
    """Looks for plans that cost under `limit`. Every state is kept until a level outgrows `width`.

    From there on the pass is selective and keeps the best, or with `proof_only` gives up. For `far_end`, see
    `ends`.
    """

    def __init__(
        self,
        kernel: Kernel,
        instance: Instance,
        run: Pass,
        width: int,
        limit: float,
        proof_only: bool = False,
        far_end: Sequence[int] = (),
        steering: Steering | None = None,
    ) -> None:
        self.steering, self.lasting_gain = steering, run.scoring.gain
        self.terms: dict[int, Term] = {}  # of the levels that are still being filled
        run = run._replace(scoring=run.scoring._replace(gain=run.scoring.gain.copy()))
        self.kernel, self.instance, self.run, self.width = kernel, instance, run, width
        self.expand = kernel.bind(
            instance.graph, instance.limits, run, new_workspace(instance.graph, instance.limits, run)
        )
        self.limit = np.array([float(limit)])
        self.has_countdowns = bool(instance.steps.cannot_wait)
        self.beams: dict[int, Beam] = {}  # of the levels that are still being filled
        self.states: dict[int, Array] = {}  # of the levels that those take their parents from
        self.history: dict[int, _Arrivals] = {}
        self.proof_only, self.selective, self.complete, self.has_ended = proof_only, False, False, False
        self.far_end = [0, *far_end]
        self.most_work: list[int] = []
        self.near_end: list[tuple[int, Level]] = []
        self.best: Balance | None = None
        self._levels = self._go_through_levels()

    def search(self, go_on: GoOn) -> Outcome:
        """For as long as `go_on` allows. Unless the pass `has_ended`, another call takes it further."""
        total = 0
        for work in self._levels:
            total += work
            if not go_on(work):
                break
        else:
            self.has_ended = True
        return Outcome(self.best, self.complete, total, self.most_work)

    def _go_through_levels(self) -> Iterator[int]:
        """Like the methods that it calls, it yields the work done whenever it can be interrupted."""
        yield from self._search_from(0, self._first_level())
        # The last stations get what is left over, and a narrow beam often misses the few ways to pack that.
        wide = min(self.width * Tuning.end_widening, Tuning.end_nodes // len(self.instance.whole))
        for used, level in self.near_end[::-1] if wide > self.width else ():
            if not self.best:
                self.width, self.states, self.terms = wide, {used: level.states}, {}
                yield from self._search_from(used, level)

    def _is_worth_retrying(self, used: int, level: Level) -> bool:
        """The pass is near the end of a long way, and on course for a lower penalty than the limit."""
        size = self.run.size
        return bool(
            self.selective
            and self.steering
            and self.run.scoring.cost_kind == PENALTY
            and size.most_workers == 1
            and size.workers - used in Tuning.end_stations
            and used > size.workers - used
            and level.costs[0] * size.workers / used < self.limit[0] - 1
        )

    def _search_from(self, used: int, level: Level) -> Iterator[int]:
        while True:
            while not (yield from self._expand(used, level)):
                if self.selective or self.proof_only or self._is_finished():
                    return
                self.selective = True
                # With one kind of station, only this level has fed the next, so it can start afresh.
                if self.run.size.most_workers == 1:
                    self.beams.clear()
            self.beams = {at: beam for at, beam in self.beams.items() if beam.counters[KEPT]}
            if not self.beams:
                self.complete = not self.selective
                return
            used = min(self.beams)
            level = self._next_level(used)
            if self._is_worth_retrying(used, level):
                self.near_end.append((used, level))

    def _is_finished(self) -> bool:
        return self.best is not None and self.run.scoring.cost_kind == NO_COST

    def _first_level(self) -> Level:
        untouched = np.arange(1, len(self.instance.whole) + 1)
        self.states[0] = np.concatenate((untouched, self.instance.free), dtype=np.int32)[None, :]
        zero = np.zeros(1, np.int64)
        return Level(self.states[0], zero + 1, np.zeros(1), np.zeros(1), zero, zero, zero)

    def _expand(self, used: int, level: Level) -> Generator[int, None, bool]:
        """Try a station of each kind after each state. False if the pass cannot go on as it is."""
        run, instance, share = self.run, self.instance, self.width / len(level.states)
        budget = (Tuning.walk_work + Tuning.walk_work_per_item * len(instance.whole)) * share
        budget = min(budget * Tuning.exhaustive_work, self.kernel.most_work)
        budget /= Tuning.exhaustive_work if self.selective else 1
        pause = self.kernel.most_work // PAUSES
        effort = Effort(
            self.selective,
            int(budget),
            pause,
            int(Tuning.max_children * share),
            Tuning.most_closed if self.selective else NEVER,
        )
        for number, kind in enumerate(instance.kinds):
            stride = kind.workers if run.size.counts_workers else run.size.most_workers
            if (later := run.size.workers - used - stride) < 0:
                break
            station = NextStation(
                number, kind.workers, kind.workers * run.size.capacity, stride, later, self._room_of(later)
            )
            steered = self._steered(used + stride, used, level)
            if not (yield from self._fill(used + stride, steered._replace(next=station, effort=effort))):
                return False
        return True

    def _steered(self, target: int, used: int, level: Level) -> Level:
        """Add the term of the target level to the gains and the scores."""
        if not self.steering:
            return level
        nodes = level.states[:, : len(self.instance.whole)]
        if target not in self.terms:
            self.terms[target] = self.steering(target, used, nodes[0])
        (by_node, rate), graph = self.terms[target], self.instance.graph
        gain = (
            by_node[self.instance.source]
            - by_node[graph.target]
            - np.minimum(rate * graph.penalty, Tuning.dearest_penalty * SCALE)
        )
        self.run.scoring.gain[:] = self.lasting_gain + gain
        return level._replace(scores=level.scores + self.terms[target].of(nodes, level.costs))

    def _room_of(self, workers: int) -> int:
        """The most load that the last so many workers can take."""
        known = min(workers, len(self.far_end) - 1)
        return min(self.far_end[known] + (workers - known) * self.run.size.capacity, UNLIMITED)

    def _fill(self, target: int, level: Level) -> Generator[int, None, bool]:
        instance, begin = self.instance, 0
        if (beam := self.beams.get(target)) is None:
            # Chains need no new hash table when their beam grows, so a proof takes memory only as it needs
            # it.
            slots = (
                min(self.width, FIRST_SLOTS) if self.proof_only and instance.operators.active else self.width
            )
            beam = self.beams[target] = _new_beam(slots, instance, self.limit)
        work = Tuning.level_work + len(beam.heap)
        while begin < len(level.states) and (self.selective or not beam.counters[DROPPED]):
            begin = self.expand(level, beam, begin)
            if beam.counters[FINISHED]:
                self.best = self._trace(target, _arrivals(beam, np.array([len(beam.heap)])))
            work += int(beam.counters[WORK]) * self.kernel.slowness
            beam.counters[WORK] = beam.counters[FINISHED] = 0
            if beam.counters[DROPPED] and beam.counters[KEPT] == len(beam.heap) < self.width:
                beam = self.beams[target] = _grown(beam, min(BEAM_GROWTH * len(beam.heap), self.width))
            yield work
            work = 0
        return not self._is_finished() and (self.selective or not beam.counters[DROPPED])

    def _next_level(self, used: int) -> Level:
        beam, graph = self.beams.pop(used), self.instance.graph
        if not self.selective:
            self.most_work.append(self.instance.problem.work - int(beam.counters[LEAST_LEFT]))
        kept, items = np.argsort(beam.rank[: beam.counters[KEPT]], kind="stable"), len(self.instance.whole)
        if beam.counters[VACANT] >= 0:
            kept = kept[beam.rank[kept] < SUPERSEDED]
        parents, strides, _, crews, _, taken = self.history[used] = _arrivals(beam, kept)
        if len(self.states) == 1:
            states = next(iter(self.states.values()))[parents]
        else:
            states = np.empty((len(kept), items + len(self.instance.free)), np.int32)
            for earlier, old in self.states.items():
                rows = strides == used - earlier
                states[rows] = old[parents[rows]]
        if self.has_countdowns:
            states[:, :items] = graph.if_left_out.astype(np.int32)[states[:, :items]]
        for member, groups in enumerate(crews.T):  # a station takes the search one level on for each worker
            rows = np.flatnonzero(strides > member)
            states[rows, items + groups[rows]] -= 1
        steps = taken[taken >= 0]
        states[np.nonzero(taken >= 0)[0], graph.item[steps]] = graph.target[steps]
        self.states = {at: old for at, old in self.states.items() if at > used - self.run.size.most_workers}
        self.states[used] = states
        return Level(
            states,
            beam.station[kept],
            beam.score[kept]
            - (self.terms.pop(used).of(states[:, :items], beam.cost[kept]) if self.steering else 0),
            beam.cost[kept],
            beam.moves[kept],
            beam.penalty[kept],
            beam.progress[kept],
        )

    def _trace(self, used: int, last: _Arrivals) -> Balance:
        stations, arrivals, slot, instance = [], last, 0, self.instance
        free = [list(group) for group in instance.operator_groups]
        while used:
            edges = [instance.steps.flat[step] for step in arrivals.steps[slot] if step >= 0]
            steps = in_working_order(
                (Step(e.item, e.piece, e.leg) for e in edges), instance.problem.graph.ranks
            )
            station, progress = (
                Workstation(steps, instance.kinds[arrivals.kinds[slot]]),
                arrivals.progress[slot],
            )
            if free:  # if the kernel has not chosen any, they are all of one group
                groups = [*arrivals.crews[slot], *[0] * station.kind.workers][: station.kind.workers]
                station = station.with_operators([free[group].pop() for group in groups])
            used, slot = used - int(arrivals.strides[slot]), arrivals.parents[slot]
            arrivals = self.history.get(used, last)
            before = int(arrivals.progress[slot]) if used else 0
            stations.append(station.at(site_between(self.run.floor, before, int(progress))))
        balance = Balance(tuple(reversed(stations)))
        return balance.mirrored(instance.problem.floor.mirror) if instance.mirrored else balance


def _new_beam(width: int, instance: Instance, limit: Array) -> Beam:
    slots, cells, has_chains = width + 1, 4 << width.bit_length(), instance.operators.active
    fixed: dict[str, Array] = {
        "heap": np.zeros(width, np.int64),
        "heap_score": np.zeros(width),
        "steps": np.zeros((slots, instance.longest_load), np.int32),
        "crew": np.zeros((slots, instance.most_workers * has_chains), np.int32),
        "done": np.zeros((slots * has_chains, 1 + words_for(len(instance.whole))), np.int64),
        "seen_key": np.zeros(cells, np.int64),
        "seen_slot": np.full(cells, -1, np.int32) if has_chains else np.zeros(cells, np.int32),
        "counters": np.array([0, 0, 0, 0, UNLIMITED, -1], np.int64),
        "limit": limit,
    }
    types = {
        "score": float,
        "rank": float,
        "cost": float,
        "parent": np.int32,
        "stride": np.int32,
        "kind": np.int32,
    }
    by_slot = {name: np.zeros(slots, types.get(name, np.int64)) for name in Beam._fields if name not in fixed}
    return Beam(**fixed, **by_slot)


def _grown(beam: Beam, width: int) -> Beam:
    """A full beam of chains with more slots, and with no loss on record."""
    more = width - len(beam.heap)
    beam.counters[DROPPED] = 0
    kept = ("seen_key", "seen_slot", "counters", "limit")
    beam = beam._replace(seen_key=np.zeros(1 << width.bit_length(), np.int64))  # it holds only hints
    return beam._replace(
        **{
            name: np.concatenate((array, np.zeros((more, *array.shape[1:]), array.dtype)))
            for name, array in beam._asdict().items()
            if name not in kept
        }
    )


def _arrivals(beam: Beam, slots: Array) -> _Arrivals:
    lengths = beam.length[slots, None]
    longest = int(lengths.max())
    steps = np.where(np.arange(longest) < lengths, beam.steps[slots, :longest], -1)
    return _Arrivals(
        beam.parent[slots],
        beam.stride[slots],
        beam.kind[slots],
        beam.crew[slots],
        beam.progress[slots],
        steps,
    )
