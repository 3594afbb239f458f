"""Maximal loads: no item lies wholly beyond a station at which it is ready and still fits whole.

Moving such an item there, whole, breaks no precedence or limit, and adds no station, worker, penalty or peak
load. Its lowest station falls and no other item's changes, so repeating this ends, in a plan that is no
worse. On a U an item is ready on the way in once its predecessors are, and on the way out once its
successors are. The argument needs that moves are not counted, and an item that is free to go. Every
station keeps its site, even one that is left empty, so no further new station is needed.
"""

from collections.abc import Iterator

from tdalbpc.formulations.builder import Condition, is_
from tdalbpc.formulations.cp_stations import Stations
from tdalbpc.formulations.frame import Frame, is_exclusion
from tdalbpc.problem import IN, OUT


def maximal_loads(stations: Stations) -> None:
    frame, items = stations.frame, stations.items
    if frame.parallel and frame.seeks_cycle:
        return  # "it still fits" would be a product of two variables
    if frame.problem.operators:
        return  # the item might not suit those who work there
    awaited: list[list[int]] = [[] for _ in items]
    waiting: list[list[int]] = [[] for _ in items]
    for before, after in frame.arcs:
        awaited[after].append(items[before].released)
        waiting[before].append(items[after].first)
    for item, options in zip(items, frame.items, strict=True):
        for later in options.until:
            awaited[later].append(item.last)
    for number, item in enumerate(items):
        for k in frame.items[number].window[:-1] if _is_free(frame, number) else ():
            name, back = f"maximal_{frame.label(number)}_s{k}", frame.position(k, OUT)
            stays = [is_(item.first, "<=", k), *_no_room(stations, number, k)]
            if frame.problem.u_shaped:
                stays.append(is_(item.last, ">=", back))
                unready = [is_(first, "<=", back - 1) for first in waiting[number]]
                stations.builder.any_of(f"{name}_out", *stays, *unready)
            stations.builder.any_of(name, *stays, *(is_(last, ">=", k + 1) for last in awaited[number]))


def _is_free(frame: Frame, number: int) -> bool:
    """No rule names the item, it can be whole, and the station that it leaves keeps its right to workers."""
    problem, item = frame.problem, frame.problem.items[number]
    return not (
        item.has_window
        or item.declared is not None
        or item.legs != (IN, OUT)
        or number in problem.mates
        or any(is_exclusion(problem.capacities[used]) for used in problem.capacities_used[number])
        or problem.time.total_use(number, item.whole) > frame.room * frame.largest_crew
        or min(item.workers, frame.largest_crew) > frame.allowances[0]
    )


def _no_room(stations: Stations, number: int, station: int) -> Iterator[Condition]:
    """The whole item would overfill a capacity of the station, or bring a kind that is not there yet."""
    problem = stations.frame.problem
    for capacity in (problem.capacities[used] for used in (0, *problem.capacities_used[number])):
        use = capacity.total_use(number, problem.items[number].whole)
        if capacity.timed:
            yield Condition(stations.excess(capacity, station), ">=", 1 - capacity.size.denominator * use)
        else:
            yield is_(stations.used[capacity.label][station], ">=", capacity.room(1) - use + 1)
    for limit in problem.kind_limits:
        equipped = stations.equipped[limit.label, station]
        for kind in sorted(limit.kinds.get(number, ())) if equipped else ():
            yield is_(equipped[kind], "=", 0)
