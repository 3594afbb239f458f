"""Tracks what the load that is being built holds, frees and uses."""

from tdalbpc.search.kernel.arrays import Graph, Level, Limits, Pass, Workspace
from tdalbpc.search.kernel.crews import add_own_uses


def mark(
    graph: Graph, limits: Limits, run: Pass, work: Workspace, step: int, sign: int, with_crew: bool
) -> None:
    """Take a step (1), or take it back (-1)."""
    work.here[graph.item[step]] = sign > 0
    for at in range(graph.frees.start[step], graph.frees.start[step + 1]):
        work.waiting[graph.frees.values[at]] -= sign
    if limits.active:
        add_uses(graph, limits, work, step, sign)
    if with_crew:
        add_own_uses(run, work, step, sign)


def add_uses(graph: Graph, limits: Limits, work: Workspace, step: int, sign: int) -> None:
    for at in range(limits.uses.start[step], limits.uses.start[step + 1]):
        work.used[limits.uses.values[at]] += sign * limits.amounts[at]
    item = graph.item[step]
    for at in range(limits.kinds.start[item], limits.kinds.start[item + 1]):
        kind = limits.kinds.values[at]
        work.used[limits.kind_capacity[kind]] += sign * int(work.holders[kind] == int(sign < 0))
        work.holders[kind] += sign


def fits_limits(graph: Graph, limits: Limits, level: Level, work: Workspace, step: int) -> bool:
    """The load has room for the step in every capacity but time."""
    for at in range(limits.uses.start[step], limits.uses.start[step + 1]):
        capacity = limits.uses.values[at]
        if work.used[capacity] + limits.amounts[at] > limits.rooms[level.next.workers, capacity]:
            return False
    item, capacity, count = graph.item[step], -1, 0
    for at in range(
        limits.kinds.start[item], limits.kinds.start[item + 1]
    ):  # those of one limit are adjacent
        kind = limits.kinds.values[at]
        if limits.kind_capacity[kind] != capacity:
            capacity = limits.kind_capacity[kind]
            count = work.used[capacity]
        count += int(not work.holders[kind])
        if count > limits.rooms[level.next.workers, capacity]:
            return False
    return True


def tied_items_can_join(limits: Limits, work: Workspace, item: int, entry: int) -> bool:
    """Each item tied to this one is in the load, or is a candidate after `entry`."""
    for at in range(limits.mates.start[item], limits.mates.start[item + 1]):
        mate = limits.mates.values[at]
        if not work.here[mate] and work.last_entry[mate] <= entry:
            return False
    return True


def leaves_tied_item_out(limits: Limits, work: Workspace, item: int, entry: int) -> bool:
    """Passing over this entry leaves an item out for good, though one that is tied to it is in the load."""
    found = False
    if not work.here[item] and work.last_entry[item] == entry:
        for at in range(limits.mates.start[item], limits.mates.start[item + 1]):
            found |= work.here[limits.mates.values[at]]
    return found
