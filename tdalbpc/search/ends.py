"""What exhaustive passes have shown about the ends of a line: the most work that its first stations can do.

Precedences often force idle time on the first or last stations. A pass from one end sees that early, and a
pass from the other end only when it gets there. So each tells the other how much work it may leave for the
far end.

The pruning rules only move work towards the end from which a pass starts. So no plan within a pass's limits
does more in its first k stations than the best state of level k. That holds for all tighter limits too. It
needs one worker at each station and no divisions, whose penalties the two directions would count differently.
"""

from collections import defaultdict
from collections.abc import Sequence

from tdalbpc.search.instance import Instance, can_mirror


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
        """The most work in the last 1, 2, ... stations, for as many as are known."""
        known = list(self._most_work[not instance.mirrored].items()) if _applies(instance) else []
        return _least([work for (cycle, most), work in known if cycle >= instance.cycle and most >= stations])


def _applies(instance: Instance) -> bool:
    problem = instance.problem
    return (
        can_mirror(problem)
        and instance.most_workers == 1
        and not (problem.divisible or problem.objective.is_cost)
    )


def _least(series: Sequence[Sequence[int]]) -> list[int]:
    return [
        min(each[at] for each in series if at < len(each)) for at in range(max(map(len, series), default=0))
    ]
