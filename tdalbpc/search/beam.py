"""One pass of the beam, station by station."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tdalbpc.problem import Balance, Placement
from tdalbpc.search.kernel import knapsack, loads
from tdalbpc.search.kernel.arrays import DROPPED, FINISHED, KEPT, NO_COST, WORK, Beam, Level, Pass
from tdalbpc.search.side import Side
from tdalbpc.search.steps import Array

BROOD = 8
# Work is counted in units of about a nanosecond of compiled code.
WALK_WORK = 25_000  # for one selective walk, and
TASK_WORK = 25  # more for each task
LEVEL_WORK = 70_000  # what Python adds for each station


class Kernel(NamedTuple):
    expand: Callable[..., int]
    best_load: Callable[..., object]
    most_work: int = 200_000_000  # of any walk, since it cannot be interrupted


PLAIN = Kernel(loads.expand, knapsack.best_load, 600_000)


class Outcome(NamedTuple):
    balance: Balance | None  # the cheapest plan met
    complete: bool  # no plan was missed
    work: int


def bytes_per_state(side: Side, stations: int) -> int:
    return 8 * len(side.last) + 4 * (side.longest_load + 1) * stations + 24 * side.longest_load + 400


def search(
    kernel: Kernel,
    side: Side,
    run: Pass,
    width: int,
    limit: float,
    go_on: Callable[[], bool],
    proof_only: bool = False,
) -> Outcome:
    """Look for plans that cost under `limit`. Every state is kept until they outgrow `width`.

    From there on the pass keeps the best, or with `proof_only` gives up.
    """
    graph, desk, count = side.graph, side.desk(), len(side.last)
    start = np.arange(1, count + 1, dtype=np.int32)[None, :]
    level = Level(
        1, False, 0, kernel.most_work // 16, 0, start, np.zeros(1), np.zeros(1), np.zeros(1, np.int64)
    )
    history: list[tuple[Array, Array]] = []
    best, limits, work = None, np.array([float(limit)]), 0
    while level.station <= run.stations:
        share = width / len(level.states)
        budget = min((WALK_WORK + TASK_WORK * count) * share * 8, kernel.most_work) / (
            8 if level.selective else 1
        )
        level = level._replace(budget=int(budget), brood=int(BROOD * share))
        beam, begin = _beam(width, side.longest_load, limits), 0
        while begin < len(level.states):
            if not go_on():
                return Outcome(best, False, work)
            begin = kernel.expand(graph, run, level, desk, beam, begin)
        work += int(beam.tally[WORK]) + LEVEL_WORK + width
        if beam.tally[FINISHED]:
            best = _trace(side, [*history, (beam.parent[width:], _loads(beam, np.array([width])))])
            if run.cost_kind == NO_COST:
                return Outcome(best, False, work)
        if beam.tally[DROPPED] and not level.selective:
            if proof_only:
                return Outcome(best, False, work)
            level = level._replace(selective=True)
            continue
        if not beam.tally[KEPT]:
            break
        kept = np.argsort(beam.score[: beam.tally[KEPT]], kind="stable")
        parents, taken = beam.parent[kept], _loads(beam, kept)
        history.append((parents, taken))
        states, steps = level.states[parents], taken[taken >= 0]
        states[np.nonzero(taken >= 0)[0], graph.task[steps]] = graph.target[steps]
        level = level._replace(
            station=level.station + 1,
            states=states,
            scores=beam.score[kept],
            costs=beam.cost[kept],
            moves=beam.moves[kept],
        )
    return Outcome(best, not level.selective, work)


def _beam(width: int, longest_load: int, limits: Array) -> Beam:
    table = 4 << width.bit_length()
    return Beam(
        heap=np.zeros(width, np.int64),
        heap_score=np.zeros(width),
        score=np.zeros(width + 1),
        key=np.zeros(width + 1, np.int64),
        parent=np.zeros(width + 1, np.int32),
        cost=np.zeros(width + 1),
        moves=np.zeros(width + 1, np.int64),
        length=np.zeros(width + 1, np.int64),
        steps=np.zeros((width + 1, longest_load), np.int32),
        seen_key=np.zeros(table, np.int64),
        seen_slot=np.zeros(table, np.int32),
        tally=np.zeros(4, np.int64),
        limit=limits,
    )


def _loads(beam: Beam, slots: Array) -> Array:
    """The steps of each slot's load, padded with -1."""
    lengths = beam.length[slots, None]
    longest = int(lengths.max())
    return np.where(np.arange(longest) < lengths, beam.steps[slots, :longest], -1)


def _trace(side: Side, history: list[tuple[Array, Array]]) -> Balance:
    placed, slot = [], 0
    for station in range(len(history), 0, -1):
        parents, taken = history[station - 1]
        number = len(history) + 1 - station if side.mirrored else station
        placed += [Placement(side.steps[s].task, number, *side.pieces[s]) for s in taken[slot] if s >= 0]
        slot = parents[slot]
    return tuple(placed)
