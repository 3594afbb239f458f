"""Packs the operators for the kernel, and prices their time for the whole line: see `kernel.operators`."""

from collections import defaultdict

import numpy as np

from tdalbpc.problem import Problem
from tdalbpc.problem.objectives import counts_moves
from tdalbpc.problem.primitives import Capacity
from tdalbpc.search.kernel.arrays import DONE, UNLIMITED, Array, LoadPrices, Operators
from tdalbpc.search.kernel.operators import TOLERANCE, UNABLE
from tdalbpc.search.packing import integers
from tdalbpc.search.steps import Steps
from tdalbpc.search.tuning import Tuning

# Items are shared among the groups by a high power of how cheap each is. The power rises from round to round.
FIRST_POWER, LAST_POWER = 3, 100
LEAST_PRICE = 1e-6  # beside 1 for the dearest, so that what nobody can do stays beyond every budget


def group_operators(problem: Problem) -> list[list[int]]:
    """Those who are alike in their times and, if moves count, in their old station."""
    groups: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, operator in problem.operators.items():
        groups[operator.profile, operator.home * counts_moves(problem)].append(number)
    return list(groups.values())


def chooses_operators(problem: Problem) -> bool:
    """Otherwise they are all alike, and the problem's own capacities are theirs."""
    has_homes = counts_moves(problem) and any(operator.home for operator in problem.operators.values())
    return len(problem.time.own) > 1 or has_homes


def pack_operators(
    problem: Problem, groups: list[list[int]], steps: Steps, cycle: int, most_workers: int
) -> Operators:
    """Its prices are equal: a pass sets them."""
    groups = groups if chooses_operators(problem) else []
    members = [problem.operators[group[0]] for group in groups]
    timed = [capacity for capacity in problem.capacities if capacity.timed]
    rooms = [[*(min(c.room(cycle, count), UNLIMITED) for c in timed), 0] for count in range(most_workers + 1)]
    operators = Operators(
        active=bool(groups),
        use=np.zeros((0, 0, 0), np.int64),
        rooms=integers(rooms),
        ticks=np.zeros(0),
        rate=np.zeros((0, 0)),
        others=integers([]),
        home=integers([member.home * counts_moves(problem) for member in members]),
        key=integers([]),
        price=np.ones(len(groups)),
        rounds=Tuning.operator_rounds,
        by_loads=LoadPrices(integers([]), np.zeros((0, 0), np.int64), np.zeros((0, 0, 0), np.int64)),
        compared=Tuning.compared_states,
        weight=1.0,
        scarcity=0.0,
    )
    if not groups:
        return operators
    use = _uses(problem, steps, [member.profile for member in members])
    # A piece of no standard time may yet take someone a while, or be beyond them, so it counts as a tick.
    ticks = [min((sum(p.size or 1 for p in way.pieces) for way in ways), default=1) for ways in steps.left]
    ticks[DONE] = 0
    fits = (use <= operators.rooms[-1][:, None]).all(axis=1)
    by_step = (
        use[:, 0]
        / problem.time.room(cycle)
        / np.array([[s.piece.size or 1.0] for s in steps.flat]).reshape(-1, 1)
    )
    rate = np.full((len(problem.items), len(groups)), UNABLE)
    np.minimum.at(rate, integers([step.item for step in steps.flat]), np.where(fits, by_step, UNABLE))
    cycles = np.minimum(rate.min(axis=1) * ticks[1 : len(rate) + 1], most_workers)
    others = (np.ceil(cycles - TOLERANCE).clip(1) - 1) * [not item.ways for item in problem.items]
    key = np.random.default_rng(1).integers(1, 2**61 // (len(problem.operators) + 1), len(groups)) * 2
    return operators._replace(
        key=key,
        others=others.astype(np.int64),
        use=use,
        ticks=np.array(ticks, float),
        rate=np.ascontiguousarray(rate.T),
    )


def _uses(problem: Problem, steps: Steps, profiles: list[int]) -> Array:
    pieces = {piece: at for at, piece in enumerate(dict.fromkeys((s.item, s.piece) for s in steps.flat))}
    items = integers([item for item, _ in pieces])
    parts = [(at, item, piece) for (item, piece), at in pieces.items() if problem.items[item].ways]
    able = [problem.items[item].able for item, _ in pieces]

    def uses(own: Capacity) -> Array:
        by_piece: Array = integers(problem.whole_uses(own))[items]
        for at, item, piece in parts:
            by_piece[at] = own.use(item, piece)
        return by_piece

    by_profile = {
        profile: [
            *map(uses, problem.timed_for(profile)),
            integers([each is not None and profile not in each for each in able]),
        ]
        for profile in set(profiles)
    }
    by_piece = np.array([by_profile[profile] for profile in profiles], np.int64).transpose(2, 1, 0)
    return np.ascontiguousarray(by_piece[integers([pieces[s.item, s.piece] for s in steps.flat])])


def first_prices(operators: Operators, counts: Array, workers: int) -> Array:
    """Prices at which each group is wanted about as much, if only so many `workers` are used.

    They are near the duals of the linear programme that lets items be shared at will. Giving each item to its
    cheapest group alone would swing between groups that differ only in pace, so the shares are smooth.
    """
    items = operators.rate.shape[1]
    cost = operators.rate * operators.ticks[1 : items + 1]
    cost = cost[:, (cost.min(axis=0) > 0) & (operators.rate.min(axis=0) < UNABLE)]
    best = price = operators.price
    rounds = min(Tuning.first_operator_rounds, Tuning.operator_cells // max(cost.size, 1) + 1)
    best_share, last = 0.0, min(workers, counts.sum()) - 1
    for power in np.geomspace(FIRST_POWER, LAST_POWER, rounds) if cost.size else ():
        dearest_first = np.sort(np.repeat(price, counts))[::-1]
        price = np.maximum(price / dearest_first[0], max(dearest_first[last] / dearest_first[0], LEAST_PRICE))
        priced = price[:, None] * cost
        least = priced.min(axis=0)
        share = least.sum() / np.sort(np.repeat(price, counts))[::-1][: last + 1].sum()
        if share > best_share:
            best, best_share = price, share
        shares = np.maximum(least / priced, 0.5 ** (500 / power)) ** power  # which keeps clear of underflow
        load = (shares / shares.sum(axis=0) * np.where(cost < UNABLE, cost, 0)).sum(axis=1) / counts
        price = price * np.clip(load / share, 1 / 8, 8) ** (1 / power)
    return best
