"""Finds precedence loops, in linear time and without recursion."""

from collections.abc import Iterable, Iterator


def find_loops(count: int, arcs: Iterable[tuple[int, int]]) -> Iterator[list[int]]:
    """Loops that share no task with each other. There is none exactly when the graph is acyclic."""
    successors: list[list[int]] = [[] for _ in range(count)]
    for before, after in arcs:
        successors[before].append(after)
    untried = [iter(tasks) for tasks in successors]
    seen = [False] * count
    for start in range(count):
        if seen[start]:
            continue
        seen[start] = True
        path, depth = [start], {start: 0}
        while path:
            following = next(untried[path[-1]], None)
            if following is None:
                del depth[path.pop()]
            elif following in depth:
                loop = path[depth[following] :]
                yield loop
                for _ in loop:
                    del depth[path.pop()]
            elif not seen[following]:
                seen[following] = True
                depth[following] = len(path)
                path.append(following)
