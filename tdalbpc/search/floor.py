"""Packs the stations that exist, and the items' homes among them, into the kernel's arrays."""

import numpy as np

from tdalbpc.presolve.windows import last_declared
from tdalbpc.problem import Problem
from tdalbpc.problem.balance import NEVER, Site
from tdalbpc.problem.objectives import NEW_STATIONS
from tdalbpc.search.kernel.arrays import UNLIMITED, Floor, Windows
from tdalbpc.search.packing import integers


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
    exists = sites.any(axis=1)
    due = integers(last_declared(problem))
    pinned = np.flatnonzero(due < NEVER) if most_new < UNLIMITED else integers([])
    return Floor(
        active=floor.sites != {Site()} or floor.declared > 0,
        sites=sites,
        allows=allows,
        twin=integers(twins),
        later=(exists.sum() - np.cumsum(exists)).astype(np.int64),
        windows=Windows(due, pinned[np.argsort(due[pinned], kind="stable")]),
        most_new=most_new,
        new_is_free=new_is_free,
        may_be_empty=problem.has_windows and not floor.declared,
        skip_rate=0,
        new_rate=0,
    )


def site_between(floor: Floor, before: int, after: int) -> Site:
    """That of the station which took a state from one progress to the other."""
    rows, columns = floor.sites.shape
    (declared, old), (last, passed) = (
        divmod(progress % (rows * columns), columns) for progress in (after, before)
    )
    return Site(declared if declared != last else 0, old if old != passed else 0)
