"""What the formulations need from the precedence graph. Sets of tasks are integers, a bit to a task."""

from collections.abc import Iterable, Sequence

from tdalbpc.line import Line


def closure_sums(line: Line, weights: Sequence[int]) -> tuple[list[int], list[int]]:
    """For each task, the weight of all that comes before it, and of all that comes after it."""
    # One mask for each binary digit of the weights turns a sum over a set into a few bit counts.
    digits = [
        sum(1 << task for task, weight in enumerate(weights) if weight >> digit & 1)
        for digit in range(max(weights).bit_length())
    ]

    def sums(sets: list[int]) -> list[int]:
        return [sum((tasks & mask).bit_count() << d for d, mask in enumerate(digits)) for tasks in sets]

    before = sums(_reachable(line.order, line.predecessors))
    return before, sums(_reachable(reversed(line.order), line.successors))


def reduced_arcs(line: Line) -> tuple[tuple[int, int], ...]:
    """The precedences that no chain of others implies."""
    ancestors = _reachable(line.order, line.predecessors)
    arcs = []
    for task, direct in enumerate(line.predecessors):
        implied = 0
        for before in direct:
            implied |= ancestors[before]
        arcs += [(before, task) for before in sorted(set(direct)) if not implied >> before & 1]
    return tuple(arcs)


def _reachable(order: Iterable[int], neighbours: Sequence[Sequence[int]]) -> list[int]:
    reached = [0] * len(neighbours)
    for task in order:
        for other in neighbours[task]:
            reached[task] |= reached[other] | 1 << other
    return reached
