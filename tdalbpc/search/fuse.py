"""Rewrites `together` rules so that the search meets each group as one task."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from tdalbpc.line import Line, Task


def fuse(line: Line) -> Line:
    """A line with the same tasks and, but for who carries the time, the same plans.

    A group takes in every task that lies between two of its members, since that must share their station. Its
    first member gets all of its time, predecessors and `place` rules; the others follow in a chain, and the
    last gets the successors. `together` lists these chains.
    """
    if not line.together:
        return line
    groups = _groups(line)
    tasks, first, last = list(line.tasks), list(range(len(line.tasks))), list(range(len(line.tasks)))
    for group in groups:
        time = sum(line.tasks[task].time for task in group)
        for task in group:
            tasks[task] = Task(line.tasks[task].id, time if task == group[0] else 0)
            first[task], last[task] = group[0], group[-1]
    arcs = [(last[a], first[b]) for a, b in line.precedences if first[a] != first[b]]
    return replace(
        line,
        tasks=tuple(tasks),
        precedences=tuple(dict.fromkeys([*arcs, *(arc for group in groups for arc in pairwise(group))])),
        together=tuple(groups),
        places=tuple(place._replace(task=first[place.task]) for place in line.places),
    )


def _groups(line: Line) -> list[tuple[int, ...]]:
    """The strongly connected components of "is at no later station than", by Kosaraju's method."""
    after, before = list(map(list, line.successors)), list(map(list, line.predecessors))
    for one, other in (pair for group in line.together for pair in pairwise((*group, group[0]))):
        after[one].append(other)
        before[other].append(one)
    finished = [task for tree in _trees(range(len(after)), after) for task in tree]
    return [tuple(tree) for tree in _trees(reversed(finished), before) if len(tree) > 1]


def _trees(roots: Iterable[int], arcs: Sequence[Sequence[int]]) -> list[list[int]]:
    """The trees of a depth-first search, each in the order in which its tasks were finished."""
    seen, trees = set(), []
    for root in roots:
        if root not in seen:
            seen.add(root)
            tree, stack = [], [(root, iter(arcs[root]))]
            while stack:
                if (task := next((other for other in stack[-1][1] if other not in seen), None)) is None:
                    tree.append(stack.pop()[0])
                else:
                    seen.add(task)
                    stack.append((task, iter(arcs[task])))
            trees.append(tree)
    return trees
