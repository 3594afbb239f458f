"""One pass of the beam, station by station."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tdalbpc.problem import Balance, Placement
from tdalbpc.search.kernel import loads
from tdalbpc.search.kernel.arrays import DROPPED, FINISHED, KEPT, NO_COST, WORK, Beam, Level, Pass
from tdalbpc.search.side import Side
from tdalbpc.search.steps import Array

CHUNK = 256  # states expanded between looks at the clock
BUDGET = 2000  # steps of a selective walk
BROOD = 8
MOST_STEPS = 30_000_000  # of any walk: it cannot be interrupted
PLAIN_STEPS = 50_000  # the same in plain Python
LEVEL_WORK = 70_000  # what Python adds for each station


class Outcome(NamedTuple):
    balance: Balance | None  # the cheapest plan met
    complete: bool  # no plan was missed
    work: int


def bytes_per_state(side: Side, stations: int) -> int:
    return 8 * len(side.last) + 4 * (side.longest_load + 1) * stations + 24 * side.longest_load + 400


def search(
    expand: Callable[..., None],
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
    level = Level(1, False, 0, 0, start, np.zeros(1), np.zeros(1), np.zeros(1, np.int64))
    history: list[tuple[Array, Array]] = []
    best, limits, work, plain = None, np.array([float(limit)]), 0, expand is loads.expand
    while level.station <= run.stations:
        share = width / len(level.states)
        budget = (BUDGET + 2 * count) * share * (1 if level.selective else 8)
        level = level._replace(
            budget=int(min(budget, PLAIN_STEPS if plain else MOST_STEPS)), brood=int(BROOD * share)
        )
        beam = _beam(width, side.longest_load, limits)
        chunk = 1 if plain else max(1, min(CHUNK, MOST_STEPS // level.budget, 10**5 // count))
        for begin in range(0, len(level.states), chunk):
            if not go_on():
                return Outcome(best, False, work)
            expand(graph, run, level, desk, beam, begin, min(begin + chunk, len(level.states)))
            if beam.tally[DROPPED] and not level.selective:
                break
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
        level = Level(
            level.station + 1,
            level.selective,
            0,
            0,
            states,
            beam.score[kept],
            beam.cost[kept],
            beam.moves[kept],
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
        placed += [Placement(side.steps[s].task, number, *side.steps[s].piece) for s in taken[slot] if s >= 0]
        slot = parents[slot]
    return tuple(placed)
