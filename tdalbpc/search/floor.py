"""Packs the stations that exist, and the items that each may take, into the kernel's arrays."""

import numpy as np

from tdalbpc.presolve.windows import last_declared
from tdalbpc.problem import Problem
from tdalbpc.problem.balance import NEVER, Site
from tdalbpc.problem.objectives import NEW_STATIONS
from tdalbpc.search.kernel.arrays import UNLIMITED, Array, Floor
from tdalbpc.search.packing import integers, pack_lists
from tdalbpc.search.tuning import Tuning


def pack_floor(problem: Problem) -> Floor:
    """Its rates are 0: a pass sets them."""
    floor, most_new = problem.floor, UNLIMITED if problem.max_new is None else problem.max_new
    sites = np.zeros((floor.declared + 1, floor.old + 1), np.bool_)
    sites[tuple(integers(list(floor.sites)).T)] = True
    allows = np.ones((floor.declared + 1, len(problem.items)), np.bool_)
    for number, item in enumerate(problem.items) if floor.declared else ():
        if item.declared is not None:
            allows[:, number] = False
            allows[list(item.declared), number] = True
    new_is_free = most_new == UNLIMITED and problem.objective != NEW_STATIONS
    # By the items that it takes: the last station so far that need not continue an old one.
    alike, twins = {allows[0].tobytes(): 0} if new_is_free else {}, [-1]
    for declared in range(1, floor.declared + 1):
        twins.append(alike.get(key := allows[declared].tobytes(), -1))
        if sites[declared, 0] and twins[-1]:
            alike[key] = declared
    exists: Array = sites.sum(axis=1) > 0
    due = integers(last_declared(problem))
    sets, confined = _confined(allows & exists[:, None], due, exists, most_new < UNLIMITED)
    return Floor(
        active=floor.sites != {Site()} or floor.declared > 0,
        sites=sites,
        allows=allows,
        twin=integers(twins),
        later=(exists.sum() - np.cumsum(exists)).astype(np.int64),
        due=due,
        confined=pack_lists(confined),
        counts=np.cumsum(sets, axis=1, dtype=np.int64) - sets[:, :1],
        takes_new=sets[:, 0].astype(np.int64),
        most_new=most_new,
        new_is_free=new_is_free,
        may_be_empty=problem.has_windows and not floor.declared,
        declared_rate=0,
        new_rate=0,
    )


def _confined(
    allows: Array, due: Array, exists: Array, new_is_limited: bool
) -> tuple[Array, list[list[int]]]:
    """Some sets of stations, as rows, and for each the items with a deadline that can go to no other.

    They are all stations, all declared ones, and the sets that most items have as their own.
    """
    items = np.flatnonzero(due < NEVER)
    items = items[np.argsort(due[items], kind="stable")]
    if not len(items):
        return np.zeros((0, len(exists)), np.bool_), []
    own, counts = np.unique(allows[:, items[~allows[0, items]]].T, axis=0, return_counts=True)
    declared = exists & (np.arange(len(exists)) > 0)
    sets = np.array([*[exists] * new_is_limited, declared, *own[np.argsort(-counts)[: Tuning.tracked_sets]]])
    return sets, [items[~allows[~each][:, items].any(axis=0)].tolist() for each in sets]


def site_between(floor: Floor, before: int, after: int) -> Site:
    """That of the station which took a state from one progress to the other."""
    rows, columns = floor.sites.shape
    (declared, old), (last, passed) = (
        divmod(progress % (rows * columns), columns) for progress in (after, before)
    )
    return Site(declared if declared != last else 0, old if old != passed else 0)
