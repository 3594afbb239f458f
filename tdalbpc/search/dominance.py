"""Jackson's rule, derived for all that a problem can say.

Item i *dominates* item j if it uses at least as much of every capacity, is of every kind that j is, and all
that follows j also follows i. Suppose that a load holds j whole, while i is available and would fit in j's
place. Swapping the two keeps any plan valid: i's old station gets no fuller in any respect, and j's followers
come no earlier than it. That needs i to be in one piece wherever it is done, so that its followers wait for
all of it: either it cannot be divided, or the rest of the line has too little time to spare for its
penalties. Neither may have a window, a home, a tie, stations of its own or workers to allow. No penalty
changes.

On the way out of a U, the same holds with all that comes before an item in place of its followers. There the
swap brings j forward on the product's path, so j must not be one that waits for deferred pieces.

Each swap, like each step towards a maximal load, raises the station's work without penalties, or else its
count of finished items, or else their ranks below, which both legs share. So the rules cannot undo each other
for ever: some best plan obeys them all.
"""

from collections.abc import Iterator
from itertools import islice

from tdalbpc.problem import Problem
from tdalbpc.problem.graph import Precedences
from tdalbpc.search.tuning import Tuning


def dominators(problem: Problem, loads: list[int], whole: list[bool], free: list[bool]) -> list[list[int]]:
    """By gate of a `free` item: some gates of `free` dominators that may stay `whole`, shortest first."""
    count, graph = len(problem.items), problem.graph
    if count > Tuning.dominance_items or not any(free):
        return []
    followers = graph.followers()
    ranked = sorted(range(count), key=lambda item: (loads[item], followers[item].bit_count()))
    usable = sum(1 << rank for rank, item in enumerate(ranked) if whole[item] and free[item])
    found = _on_one_leg(problem, graph, ranked, usable, free)
    if problem.u_shaped:
        waits = {later for item in problem.items for way in item.ways for later in way.until}
        movable = [is_free and item not in waits for item, is_free in enumerate(free)]
        found += [
            [count + i for i in each]
            for each in _on_one_leg(problem, graph.reversed, ranked, usable, movable)
        ]
    return found


def _on_one_leg(
    problem: Problem, graph: Precedences, ranked: list[int], usable: int, free: list[bool]
) -> list[list[int]]:
    """Sets of items are bits by rank here, so that the lowest bits are the nearest in time."""
    ranks = sorted(range(len(ranked)), key=ranked.__getitem__)
    ancestors, found = graph.reversed.followers(ranks), []
    for item, is_free in enumerate(free):
        # An ancestor is done by the time that the item is in a load, so it would only take up the list.
        bits = usable & ~ancestors[item] & -2 << ranks[item] if is_free else 0
        for other in graph.successors[item]:
            bits &= ancestors[other]
        others: Iterator[int] = (ranked[rank] for rank in _set_bits(bits))
        if problem.capacities_used[item] or problem.kind_limits:
            others = _using_no_less(problem, item, islice(others, Tuning.dominators_tried))
        found.append(list(islice(others, Tuning.dominators)))
    return found


def _set_bits(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


def _using_no_less(problem: Problem, item: int, others: Iterator[int]) -> Iterator[int]:
    capacities = [problem.capacities[number] for number in problem.capacities_used[item]]
    uses = [(capacity, capacity.total_use(item, problem.items[item].whole)) for capacity in capacities]
    kinds = [(limit.kinds, limit.kinds[item]) for limit in problem.kind_limits if item in limit.kinds]
    for other in others:
        [piece] = problem.items[other].whole.pieces
        if all(own <= of.get(other, frozenset()) for of, own in kinds) and all(
            capacity.use(other, piece) >= use for capacity, use in uses
        ):
            yield other
