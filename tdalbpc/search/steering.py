"""Terms of a state's score that change from level to level. They count only while one level is chosen."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tdalbpc.search.instance import Instance
from tdalbpc.search.kernel.arrays import DONE, PENALTY, SCALE, Array, Pass
from tdalbpc.search.prices import PenaltyPrices
from tdalbpc.search.scoring import typical_penalty
from tdalbpc.search.tuning import Blend, Tuning


class Term(NamedTuple):
    by_node: Array  # what it adds to the score of a state
    penalty_rate: float = 0  # and each tick of penalty that the state has paid

    def of(self, states: Array, penalties: Array) -> Array:
        scores: Array = self.by_node[states].sum(axis=1) + self.penalty_rate * penalties
        return scores


# It is told the level to be filled, the level that it is filled from, and the best state of that.
Steering = Callable[[int, int, Array], Term]


def steering_for(instance: Instance, run: Pass, blend: Blend, prices: PenaltyPrices) -> Steering | None:
    problem = instance.problem
    if blend.slack and run.scoring.cost_kind == PENALTY and instance.graph.penalty.any():
        return _by_slack(instance, run, blend, prices)
    if blend.deadline and instance.has_heads and problem.kind_limits:
        return None if problem.objective.counts_idle_time else _by_deadlines(instance, run, blend)
    return None


def _by_deadlines(instance: Instance, run: Pass, blend: Blend) -> Steering:
    """An item counts more as its last station draws near.

    Under a limit on kinds, the kind with the most work is often not the one that holds up the line. A beam
    that looks only at the work left then fills with states that will all miss a deadline.
    """
    problem, due = instance.problem, run.windows.due[instance.steps.items]
    weights = instance.graph.load_left + Tuning.deadline_item * problem.work / len(problem.items)
    weights *= blend.deadline * SCALE / instance.most_workers / instance.capacity
    weights[DONE] = 0

    def term(target: int, used: int, best: Array) -> Term:
        can_wait = np.maximum(due - 1 - target * run.size.stations / run.size.workers, 0)
        return Term((weights * Tuning.deadline_decay**can_wait).astype(np.int32))

    return term


def _by_slack(instance: Instance, run: Pass, blend: Blend, found: PenaltyPrices) -> Steering:
    """Avoiding a penalty costs idle time, so it is worth more while the later stations have more to spare.

    At a fixed rate, a pass either runs out of time to spare or pays penalties that it need not. The prices of
    the bound tell which work will need a penalty later, and count as far as the rate reaches theirs.
    """
    graph, room, scale = instance.graph, instance.capacity, SCALE / instance.most_workers
    nodes, typical = (
        list(zip(instance.steps.items, instance.steps.left, strict=True)),
        typical_penalty(instance),
    )
    ways = [(item, [way]) for item, each in nodes for way in each]
    starts = np.cumsum([0, *(len(each) for _, each in nodes)])

    def least(by_way: Array) -> Array:
        return np.where(np.diff(starts) > 0, np.minimum.reduceat(np.append(by_way, np.inf), starts[:-1]), 0)

    penalties = np.array([sum(piece.penalty for piece in way.pieces) for _, [way] in ways], float)
    penalty_left, by_price, lp_rate = least(penalties), np.zeros(len(nodes)), 0.0
    if prices := found.prices:
        priced = np.array(prices.least(instance.problem, ways)) + found.rate * penalties
        by_price, lp_rate = (
            least(priced) / prices.station - graph.load_left / room,
            found.rate / prices.station,
        )

    def spare(used: int, load_left: int) -> float:
        """For each later worker, and for a reserve: the last stations have the least choice."""
        later = run.size.workers - used
        return max(later - load_left / room, 1 / room) / (later + blend.reserve * run.size.workers)

    at_first = spare(0, instance.problem.work)

    def term(target: int, used: int, best: Array) -> Term:
        change = spare(used, int(graph.load_left[best].sum())) / at_first
        rate = min(blend.slack * at_first * change**Tuning.slack_power, 1) / typical
        share = min(rate / lp_rate, 1) if lp_rate else 0
        by_node = share * by_price + (rate - share * lp_rate) * penalty_left
        return Term(
            (np.clip(by_node, -Tuning.dearest_penalty, Tuning.dearest_penalty) * scale).astype(np.int32),
            rate * scale,
        )

    return term
