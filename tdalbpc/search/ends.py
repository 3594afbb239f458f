"""What exhaustive passes have shown about the ends of a line: the most work that its first stations can do.

Precedences often force idle time on the first or last stations. A pass from one end sees that early, and a
pass from the other end only when it gets there. So each tells the other how much work it may leave for the
far end.

The pruning rules only move work towards the end from which a pass starts. So no plan within a pass's limits
does more in its first k stations than the best state of level k. That holds for all tighter limits too. It
needs one worker at each station, no stations that exist, no operators who differ, and that every item can be
done whole.

Work is measured by what is left, so a divided item counts against the stations in which it is started, with
all its penalties. Only an item that is started from both ends would count twice. So a state may leave more
for the far end by the penalties of its started items that can reach that end.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from tdalbpc.search.instance import Instance, can_mirror
from tdalbpc.search.kernel.arrays import Pass, Penalties


class Ends:
    def __init__(self) -> None:
        # By direction and then by the cycle time and the stations of the pass: the most work in 1, 2, ...
        # stations.
        self._most_work: dict[bool, dict[tuple[int, int], list[int]]] = defaultdict(dict)

    def record(self, instance: Instance, stations: int, most_work: Sequence[int]) -> None:
        if _applies(instance):
            known, limits = self._most_work[instance.mirrored], (instance.cycle, stations)
            known[limits] = _least([known.get(limits, []), most_work])

    def far_end(self, instance: Instance, stations: int) -> list[int]:
        """The most work in the last 1, 2, ... stations, up to the last that is known to lose time."""
        known = list(self._most_work[not instance.mirrored].items()) if _applies(instance) else []
        least = _least(
            [work for (cycle, most), work in known if cycle >= instance.cycle and most >= stations]
        )
        room = instance.capacity
        work = list(accumulate(least, lambda before, most: min(most, before + room), initial=0))
        losing = [count for count in range(1, len(work)) if work[count] < work[count - 1] + room]
        return work[1 : max(losing, default=0) + 1]


def with_far_penalties(run: Pass, instance: Instance, far_stations: int) -> Pass:
    """Say what each started item may leave for the last so many stations, beyond their most work."""
    if not far_stations:
        return run
    dearest = np.array([max(each, default=0) for each in instance.penalties], np.int64)
    dearest *= run.windows.due > run.size.stations - far_stations
    by_node = dearest[instance.steps.items]
    by_node[: len(dearest) + 1] = 0  # finished or untouched
    return run._replace(penalties=Penalties(run.penalties.most, by_node, int(dearest.sum())))


def _applies(instance: Instance) -> bool:
    problem = instance.problem
    return (
        can_mirror(problem)
        and not (instance.floor.active or instance.operators.active)
        and instance.most_workers == 1
        and sum(instance.sizes.least) == problem.work
        and not problem.objective.is_cost
    )


def _least(series: Sequence[Sequence[int]]) -> list[int]:
    return [
        min(each[at] for each in series if at < len(each)) for at in range(max(map(len, series), default=0))
    ]
