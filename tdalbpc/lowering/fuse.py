"""Makes one item of tied items, and of all that lies between them, since that must share their station."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from tdalbpc.problem import Problem
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.primitives import Capacity, Item, KindLimit

Group = Sequence[int]


def fuse(problem: Problem) -> Problem:
    """A problem with the same plans. Ties remain where what lies between their items need not join them.

    That is so on a U, where two tied items can be on different legs, and where an item between them can
    defer.
    """
    if not problem.ties or problem.u_shaped:
        return problem
    groups = sorted(group for component in _components(problem) for group in _groups(problem, component))
    number = {item: new for new, group in enumerate(groups) for item in group}
    arcs = ((number[a], number[b]) for a, b in problem.graph.arcs if number[a] != number[b])
    ties = (tie._replace(items=tuple(dict.fromkeys(number[i] for i in tie.items))) for tie in problem.ties)
    return replace(
        problem,
        items=tuple(_item(problem, group, number) for group in groups),
        graph=Precedences(len(groups), tuple(dict.fromkeys(arcs))),
        capacities=tuple(_capacity(problem, capacity, groups, number) for capacity in problem.capacities),
        kind_limits=tuple(_kind_limit(limit, number) for limit in problem.kind_limits),
        ties=tuple(tie for tie in ties if len(tie.items) > 1),
    )


def _groups(problem: Problem, component: Group) -> list[list[int]]:
    can_defer = any(item in problem.deferring and item not in problem.mates for item in component)
    return [[item] for item in component] if can_defer else [sorted(component)]


def _item(problem: Problem, group: Group, number: dict[int, int]) -> Item:
    members = [problem.items[item] for item in group]
    if len(members) == 1:
        ways = (way._replace(until=tuple(number[later] for later in way.until)) for way in members[0].ways)
        return members[0]._replace(ways=() if group[0] in problem.mates else tuple(ways))
    allowed = [member.declared for member in members if member.declared is not None]
    able = [member.able for member in members if member.able is not None]
    return Item(
        " + ".join(member.id for member in members),
        sum(member.time for member in members),
        tasks=tuple(task for member in members for task in member.tasks),
        first=max(member.first for member in members),
        last=min(member.last for member in members),
        workers=max(member.workers for member in members),
        homes=tuple(home for member in members for home in member.homes),
        declared=frozenset.intersection(*allowed) if allowed else None,
        able=frozenset.intersection(*able) if able else None,
    )


def _capacity(
    problem: Problem, capacity: Capacity, groups: Sequence[Group], number: dict[int, int]
) -> Capacity:
    per_piece: Counter[int] = Counter()
    per_tick = {}
    for item in capacity.users:
        new = number[item]
        if len(groups[new]) > 1 or item not in capacity.per_tick:
            per_piece[new] += capacity.total_use(item, problem.items[item].whole)
        else:
            per_piece[new], per_tick[new] = capacity.per_piece.get(item, 0), capacity.per_tick[item]
    return replace(
        capacity,
        per_piece=dict(+per_piece),
        per_tick=per_tick,
        paces={number[item]: pace for item, pace in capacity.paces.items() if number[item] in per_tick},
        own=tuple(_capacity(problem, each, groups, number) for each in capacity.own),
    )


def _kind_limit(limit: KindLimit, number: dict[int, int]) -> KindLimit:
    kinds: dict[int, frozenset[int]] = {}
    for item, own in limit.kinds.items():
        kinds[number[item]] = kinds.get(number[item], frozenset()) | own
    return limit._replace(kinds=kinds)


def _components(problem: Problem) -> list[list[int]]:
    """The strongly connected components of "starts at no later station than", by Kosaraju's method."""
    after, before = list(map(list, problem.graph.successors)), list(map(list, problem.graph.predecessors))
    for one, other in (pair for tie in problem.ties for pair in pairwise((*tie.items, tie.items[0]))):
        after[one].append(other)
        before[other].append(one)
    finished = [item for tree in _trees(range(len(after)), after) for item in tree]
    return _trees(reversed(finished), before)


def _trees(roots: Iterable[int], arcs: Sequence[Sequence[int]]) -> list[list[int]]:
    """The trees of a depth-first search, each in the order in which its items were finished."""
    seen, trees = set(), []
    for root in roots:
        if root not in seen:
            seen.add(root)
            tree, stack = [], [(root, iter(arcs[root]))]
            while stack:
                if (item := next((other for other in stack[-1][1] if other not in seen), None)) is None:
                    tree.append(stack.pop()[0])
                else:
                    seen.add(item)
                    stack.append((item, iter(arcs[item])))
            trees.append(tree)
    return trees
