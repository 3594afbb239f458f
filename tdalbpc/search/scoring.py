"""The settings of one pass: its limits, what each step takes off a state's score, and the order of the gates.

A state's score is the work that it has left, in stations of the largest size. Lower is better.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tdalbpc.problem import Problem, objectives
from tdalbpc.problem.balance import NEVER
from tdalbpc.search.instance import Instance
from tdalbpc.search.kernel import arrays
from tdalbpc.search.kernel.arrays import (
    DONE,
    SCALE,
    UNLIMITED,
    Array,
    Floor,
    Lists,
    Moves,
    Operators,
    Pass,
    Penalties,
    Scoring,
    Size,
    Walk,
    Windows,
)
from tdalbpc.search.operators import chooses_operators
from tdalbpc.search.packing import integers
from tdalbpc.search.tuning import Blend, Tuning

COST_KINDS = {
    objectives.PENALTY: arrays.PENALTY,
    objectives.MOVES: arrays.MOVES,
    objectives.SPREAD: arrays.SPREAD,
    objectives.EVENNESS: arrays.EVENNESS,
    objectives.NEW_STATIONS: arrays.NEW_STATIONS,
}


class Allowed(NamedTuple):
    """The most that a pass may use."""

    stations: int
    workers: int | None = None


class _Weights(NamedTuple):
    by_node: Array  # the work left, in workers
    time_share: float
    price_share: float


def blends_for(problem: Problem, cycle: int) -> Sequence[Blend]:
    if (cost_kind := COST_KINDS.get(problem.objective)) == arrays.PENALTY:
        return Tuning.penalty_blends
    if cost_kind != arrays.MOVES:
        return Tuning.operator_blends if chooses_operators(problem) else Tuning.blends
    mean_size = problem.work / len(problem.items) / problem.time.room(cycle)
    blends = [each._replace(price=1.0) if chooses_operators(problem) else each for each in Tuning.move_blends]
    return [blend._replace(cost=min(blend.cost * mean_size, Tuning.dearest_move)) for blend in blends]


def pass_settings(
    instance: Instance, size: Allowed, blend: Blend, seed: int, operators: Operators | None = None
) -> Pass:
    problem, most = instance.problem, instance.most_workers
    workers = size.workers or size.stations * most
    if most == 1:
        workers = min(workers, size.stations)
    short_of_stations, counts_moves = size.stations < workers, objectives.counts_moves(problem)
    stations = min(size.stations, workers)
    operators = operators or instance.priced_operators(workers)
    due = np.minimum(instance.latest, stations - instance.stations_after)
    pinned = np.flatnonzero(instance.latest < NEVER // 2)
    pinned = pinned[np.argsort(due[pinned], kind="stable")]
    weights, tails, floor = (
        _weights(instance, blend, operators.by_loads.by_item),
        _tails(instance),
        _floor(instance, blend),
    )
    pressure = _pressure(instance, due, pinned)
    if len(floor.takes_new) and floor.takes_new[0]:
        pinned_there = floor.confined.values[: floor.confined.start[1]]
        pressure = np.maximum(pressure, _pressure(instance, floor.due + floor.most_new, pinned_there))
    gain = _gains(instance, blend, weights.by_node, tails, pressure)
    move_rate = int(blend.cost * SCALE / most) * counts_moves
    moves = _moves(instance, due)
    scoring = Scoring(
        cost_kind=COST_KINDS.get(problem.objective, arrays.NO_COST),
        gain=np.round(gain * SCALE / most).astype(np.int64) - move_rate * instance.graph.moved,
        order=_order_of_gates(instance, weights.by_node, tails, pressure, moves.home, seed),
        move_rate=move_rate,
        station_rate=int(Tuning.station_cost * blend.cost * SCALE / most) * short_of_stations,
        spread_rate=int(Tuning.spread_cost * blend.cost * SCALE / most),
        time_share=weights.time_share,
        price_share=weights.price_share,
        least_extra=-int((blend.few * SCALE / most + 1) * instance.longest_load),  # 1 for rounding
    )
    line = Size(
        capacity=instance.capacity,
        station_price=instance.prices.station if instance.prices else 0,
        stations=stations,
        workers=workers,
        base_workers=instance.base_workers,
        most_workers=most,
        numbers_stations=short_of_stations or counts_moves or problem.has_windows,
        counts_workers=size.workers is not None,
    )
    entries = NEVER if counts_moves else max(Tuning.entries, Tuning.entries_per_step * instance.longest_load)
    is_coarse = problem.objective == objectives.MOVES or problem.floor.declared
    cells = min(Tuning.table_cells, Tuning.floor_table_cells if is_coarse else NEVER)
    first_margin = max(1, int(Tuning.first_margin * SCALE / most))
    operators = operators._replace(
        weight=weights.price_share,
        scarcity=blend.scarcity * SCALE / most,
    )
    cells = min(cells, Tuning.operator_table_cells) if operators.active else cells
    walk = Walk(not (instance.prices or problem.divisible or operators.active), entries, cells, first_margin)
    most_penalty = UNLIMITED if problem.max_penalty is None else problem.max_penalty
    penalties = Penalties(most_penalty, np.zeros_like(instance.graph.load_left), 0)
    return Pass(line, scoring, moves, penalties, Windows(due, pinned), floor, operators, walk)


def _floor(instance: Instance, blend: Blend) -> Floor:
    """A declared station that is used or skipped is lost to the rest. So is a new one, if they are few."""
    floor, rate = instance.floor, int(blend.declared * SCALE / instance.most_workers)
    return floor._replace(declared_rate=rate, new_rate=0 if floor.new_is_free else 2 * rate)


def _weights(instance: Instance, blend: Blend, item_prices: Array) -> _Weights:
    """What is left by time and by price, and by each further capacity in so far as it is as tight."""
    graph, limits, untouched = instance.graph, instance.limits, slice(1, len(instance.whole) + 1)
    by_time, by_operators = graph.load_left / instance.capacity, instance.operators.active
    price_share = blend.price if instance.prices or by_operators else 0.0
    measures = [
        by_time
        if by_operators
        else (1 - price_share) * graph.load_left / instance.capacity + price_share * instance.worth
    ]
    for group, column in zip(instance.groups, limits.group_start, strict=False):
        if not group.of_kinds:
            measures.append(limits.left[:, column] / limits.per_worker[column])
    tightness = np.array([measure[untouched].sum() for measure in measures]) + 1e-9  # there may be no work
    shares = (tightness / tightness.max()) ** blend.focus
    shares /= shares.sum()
    if by_operators:  # their prices change from state to state, so the kernel adds that share itself
        is_priced = item_prices[instance.steps.items] > 0 if len(item_prices) else True
        measures[0] = (1 - price_share * is_priced) * by_time
    by_node = (shares[:, None] * np.array(measures)).sum(axis=0)
    return _Weights(
        by_node, float(shares[0]) * (1 - price_share), float(shares[0]) * price_share * instance.has_one_price
    )


def _tails(instance: Instance) -> Array:
    """By gate: the work that waits for it, in workers."""
    graph, least = instance.problem.graph, instance.sizes.least
    tails = [*graph.sums_after(least), *(graph.sums_before(least) if instance.problem.u_shaped else ())]
    by_gate: Array = (
        np.array(tails + [0] * (len(instance.graph.owner) - len(tails)), float) / instance.capacity
    )
    return by_gate


def _pressure(instance: Instance, due: Array, pinned: Array) -> Array:
    """By item, from 0 to 1: how full the stations must be up to the last one that a window leaves it."""
    pressure = np.zeros(len(due))
    fullness = np.cumsum(instance.graph.load_left[pinned + 1] / instance.capacity) / np.maximum(
        due[pinned], 1
    )
    pressure[pinned] = np.minimum(np.maximum.accumulate(fullness[::-1])[::-1], 1) ** 2
    return pressure


def _gains(instance: Instance, blend: Blend, weights: Array, tails: Array, pressure: Array) -> Array:
    """By step, in workers: the work that it disposes of, and the preferences of the blend."""
    graph, rigidity = instance.graph, _rigidity(instance)
    size = graph.size / instance.capacity
    gain: Array = weights[instance.source] - weights[graph.target]
    gain -= _step_cost(blend, gain)
    gain += (blend.cost + blend.long) * pressure[graph.item] * (size + Tuning.least_pressure)
    gain += blend.declared * _confinement_term(instance)
    gain += blend.long * rigidity * _length_term(size)
    gain += blend.tail * _tail_term(instance, tails, rigidity)
    gain -= blend.cost * _penalty_term(instance)
    return gain


def _step_cost(blend: Blend, disposed: Array) -> Array:
    """A load of fewer steps leaves more small items for filling later stations exactly.

    A step always gains something, so that a maximal load scores better than a part of it.
    """
    cost: Array = np.minimum(blend.few, Tuning.dearest_step * np.maximum(disposed, 0))
    return cost


def _rigidity(instance: Instance) -> float:
    """From 0 to 1. Long items are hard to fit in later only in so far as the work cannot be divided."""
    rigid = sum(load for load, whole in zip(instance.sizes.least, instance.whole, strict=True) if whole)
    return float((rigid / max(instance.problem.work, 1)) ** Tuning.rigidity_power)


def _length_term(size: Array) -> Array:
    """Long steps are the hardest to fit in later."""
    return size * np.minimum(size, 1)


def _tail_term(instance: Instance, tails: Array, rigidity: float) -> Array:
    """Finishing an item that holds up much work gives the later stations more to choose from."""
    graph, share = instance.graph, Tuning.least_tail_share + (1 - Tuning.least_tail_share) * rigidity
    opens: Array = (graph.target == DONE) | (np.diff(graph.frees.start) > 0)
    term: Array = share * tails[graph.gate] / max(tails.max(), 1) * opens
    return term


def _confinement_term(instance: Instance) -> Array | float:
    """In declared stations: the share of those open to it that a step's work stands for."""
    floor, graph = instance.floor, instance.graph
    if not len(floor.takes_new):
        return 0.0
    own = ~floor.allows[0]
    loads = (graph.load_left[1 : len(own) + 1] + Tuning.least_pressure * instance.capacity) * own
    options = floor.allows * (np.arange(len(floor.allows))[:, None] <= floor.due) * own
    shares = options / np.maximum(options.sum(axis=0), 1)
    demand = np.maximum(
        shares @ loads, Tuning.least_demand * instance.capacity
    )  # by station, if evenly spread
    term: Array = ((1 / demand) @ shares)[graph.item] * (
        graph.size + Tuning.least_pressure * instance.capacity
    )
    return term


def _penalty_term(instance: Instance) -> Array | float:
    """In typical penalties, where they are minimised or limited."""
    problem, penalty = instance.problem, instance.graph.penalty
    if not penalty.any() or (problem.objective != objectives.PENALTY and problem.max_penalty is None):
        return 0.0
    term: Array = np.minimum(penalty / typical_penalty(instance), Tuning.dearest_penalty)
    return term


def typical_penalty(instance: Instance) -> float:
    return float(np.median(instance.graph.penalty[instance.graph.penalty > 0]))


def _moves(instance: Instance, due: Array) -> Moves:
    home, least_load = np.zeros(len(due), np.int64), np.zeros(len(due), np.int64)
    olds = instance.problem.floor.old
    for item, homes in enumerate(instance.homes):
        if homes:
            starts = (min(stations) for _, stations in homes)
            home[item] = max(
                (k for k in starts if olds or instance.earliest[item] <= k <= due[item]), default=1
            )
            steps = range(instance.graph.step_start[item + 1], instance.graph.step_start[item + 2])
            sizes = (instance.graph.size[step] for step in steps if instance.graph.moved[step] < len(homes))
            least_load[item] = min(sizes, default=instance.capacity * instance.most_workers + 1)
    most, by_home = instance.problem.max_moves, np.lexsort((least_load, home))
    tasks = integers(list(map(len, instance.homes)))
    by_home = by_home[home[by_home] > 0]
    start = np.searchsorted(home[by_home], np.arange(max(olds, home.max()) + 2))
    return Moves(
        len(by_home) > 0, NEVER if most is None else most, home, tasks, least_load, Lists(start, by_home)
    )


def _order_of_gates(
    instance: Instance, weights: Array, tails: Array, pressure: Array, home: Array, seed: int
) -> Array:
    owner = instance.graph.owner
    noise = np.random.default_rng(seed).uniform(1, 1 + Tuning.urgency_noise, len(owner))
    if instance.operators.active:  # most of an item's weight is then in its price
        weights = instance.graph.load_left / instance.capacity
    urgency = weights[owner + 1] * noise + Tuning.tail_urgency * tails
    return np.lexsort((-urgency, -pressure[owner], home[owner]))
