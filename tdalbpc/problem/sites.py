"""Gives the stations of a balance the identities that suit their loads best."""

from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise

from tdalbpc.problem.balance import NEVER, Balance, Site, Workstation
from tdalbpc.problem.definition import Problem
from tdalbpc.problem.fitting import usages
from tdalbpc.problem.matching import continuations


def free_sites(problem: Problem, balance: Balance, first: int, last: int) -> frozenset[Site]:
    """Those that stations may have in place of first..last."""
    if len(problem.floor.sites) == 1:
        return problem.floor.sites
    before, after = (
        [each.kind.site for each in part] for part in (balance.stations[: first - 1], balance.stations[last:])
    )
    lows = [max((site[part] for site in before), default=0) for part in (0, 1)]
    highs = [min((site[part] for site in after if site[part]), default=NEVER) for part in (0, 1)]
    return frozenset(
        site
        for site in problem.floor.sites
        if all(not number or low < number < high for number, low, high in zip(site, lows, highs, strict=True))
    )


def with_fewest_moves(problem: Problem, balance: Balance) -> Balance:
    """Each station keeps its declared one, and continues the old one that makes the fewest moves."""
    if not problem.floor.old:
        return balance
    sites, declared = problem.floor.sites, [station.kind.site.declared for station in balance.stations]
    if any(before >= after for before, after in pairwise(filter(None, declared))):
        return balance  # it is invalid whatever it continues, and its checker will say why
    own = {site.declared: site.old for site in sites if Site(site.declared) not in sites}
    placed = balance.by_item(len(problem.items))
    tasks = (
        ({piece.station for piece in pieces}, home.stations)
        for item, pieces in zip(problem.items, placed, strict=True)
        for home in item.homes
    )
    operators = (
        ({number}, {problem.operators[operator].home})
        for number, station in enumerate(balance.stations, 1)
        for operator in station.kind.operators
        if problem.operators[operator].home
    )
    olds = continuations(
        len(declared),
        (*tasks, *operators),
        {number: own[each] for number, each in enumerate(declared, 1) if each in own},
        lambda number, old: Site(declared[number - 1], old) in sites,
    )
    matched = Balance(tuple(map(Workstation.at, balance.stations, map(Site, declared, olds))))
    # In the rare case that the matching gives up, the search may have found a better one.
    has_own = sites.issuperset(station.kind.site for station in balance.stations)
    return min(matched, balance, key=problem.moves) if has_own else matched


def with_fewest_new(problem: Problem, balance: Balance) -> Balance:
    """The same loads, in as many of the declared stations as their order allows.

    Each still continues the same old station, so no task moves.
    """
    if not problem.new_stations(balance):
        return balance
    olds, options = [station.kind.site.old for station in balance.stations], defaultdict(set)
    for site in problem.floor.sites:
        options[site.old].add(site.declared)
    # By the count of declared stations in use so far: the earliest that can be the last of them.
    earliest, choices = {0: 0}, []
    for old, usage in zip(olds, usages(problem, balance), strict=True):
        allowed = sorted(options[old] if usage.declared is None else options[old] & usage.declared)
        reached, chosen = dict(earliest) if 0 in allowed else {}, {}
        for count, last in earliest.items():
            if (at := bisect_right(allowed, last)) < len(allowed) and allowed[at] < reached.get(
                count + 1, NEVER
            ):
                reached[count + 1] = chosen[count + 1] = allowed[at]
        earliest = reached
        choices.append(chosen)
    count, sites = max(earliest), []
    for old, chosen in zip(reversed(olds), reversed(choices), strict=True):
        sites.append(Site(chosen.get(count, 0), old))
        count -= count in chosen
    return Balance(tuple(map(Workstation.at, balance.stations, reversed(sites))))
