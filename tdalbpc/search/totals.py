"""The sums over the items, besides that of time, which bound the workers that a line needs.

A worker takes only so much of a capacity, so its total needs ceil(total / that) workers. This holds for a
capacity of the whole station too, since a station has at least one worker. Under a limit of k kinds, the load
of each kind needs its own workers, and each worker serves at most k kinds: the sum over the kinds, divided by
k.
"""

from collections.abc import Mapping
from typing import NamedTuple

from tdalbpc.problem import Problem
from tdalbpc.problem.primitives import Capacity, KindLimit, Label
from tdalbpc.search.tuning import Tuning


class Total(NamedTuple):
    capacity: Capacity
    per_worker: int
    least: Mapping[int, int]  # by item: what it adds at the least


class Group(NamedTuple):
    """The workers that its totals need add up to at most `size` times the workers of the line."""

    label: Label
    totals: list[Total]
    size: int
    of_kinds: bool = False

    @property
    def bound(self) -> int:
        needed = sum(-(-sum(total.least.values()) // total.per_worker) for total in self.totals)
        return -(-needed // self.size)

    @property
    def tightness(self) -> float:
        """The bound without its rounding."""
        return sum(sum(total.least.values()) / total.per_worker for total in self.totals) / self.size


def time_group(problem: Problem, cycle: int) -> Group:
    return Group(problem.time.label, [_total(problem, problem.time, cycle, problem.time.users)], 1)


def tight_groups(problem: Problem, cycle: int) -> list[Group]:
    """The groups that come near to deciding the line's size, tightest first."""
    groups = [
        Group(c.label, [_total(problem, c, cycle, c.users)], 1)
        for c in problem.capacities[1:]
        if c.room(cycle)
    ]
    groups += [_kinds(problem, limit, cycle) for limit in problem.kind_limits]
    groups.sort(key=lambda group: -max(group.tightness, group.bound - 1))
    least = Tuning.tight_share * max(
        [problem.work / problem.time.room(cycle), *(g.tightness for g in groups[:1])]
    )
    kept, room = [], Tuning.tracked_totals
    for group in groups:
        if group.bound >= least and 0 < len(group.totals) <= room:
            kept.append(group)
            room -= len(group.totals)
    return kept


def _total(problem: Problem, capacity: Capacity, cycle: int, items: list[int]) -> Total:
    # No way to do an item uses less than doing it whole. A room is rounded down, so several workers can have
    # more each than one alone.
    crews = range(1, problem.workers_per_station + 1) if capacity.timed else [1]
    per_worker = max(-(-capacity.room(cycle, workers) // workers) for workers in crews)
    return Total(
        capacity, per_worker, {item: capacity.total_use(item, problem.items[item].whole) for item in items}
    )


def _kinds(problem: Problem, limit: KindLimit, cycle: int) -> Group:
    members: dict[int, list[int]] = {}
    for item, kinds in limit.kinds.items():
        for kind in sorted(kinds):
            members.setdefault(kind, []).append(item)
    totals = [_total(problem, problem.time, cycle, items) for items in members.values()]
    return Group(limit.label, totals, limit.size, True)
