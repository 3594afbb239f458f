"""Checks a raw answer against its problem. `verifier` checks the final plan against the line."""

from collections.abc import Iterator
from itertools import pairwise

from tdalbpc.problem.balance import IN, Balance, Placement
from tdalbpc.problem.definition import Problem
from tdalbpc.problem.fitting import Usage
from tdalbpc.problem.primitives import Way

Placed = list[list[Placement]]  # as `Balance.by_item` gives it


def balance_violations(problem: Problem, balance: Balance) -> list[str]:
    """The ways in which a balance breaks the problem. A valid one has none."""
    for placement in balance.placements:
        if not all(type(number) is int for number in placement):
            return [f"{placement} is not in whole numbers"]
        if not 0 <= placement.item < len(problem.items):
            return [f"{placement} names no task"]
    if faults := list(_operators(problem, balance)):
        return faults
    placed = balance.by_item(len(problem.items))
    if missing := [item.id for item, pieces in zip(problem.items, placed, strict=True) if not pieces]:
        return [f"task {name!r} is in no station" for name in missing]
    return [
        *_items(problem, placed),
        *_ties(problem, placed),
        *_stations(problem, balance),
        *_sites(problem, balance),
        *_size_of_line(problem, balance),
    ]


def way_taken(problem: Problem, placed: Placed, item: int) -> Way | None:
    """The first of an item's ways that its placements fit, along with all that has to wait for it."""
    own = placed[item]
    if len(own) == 1:  # which is most of the time
        whole, position = problem.items[item].whole, own[0].position
        for later in problem.graph.successors[item]:
            if placed[later][0].position < position:
                return None
        return whole if (own[0].time, own[0].penalty) == whole.pieces[0] else None
    pieces, stations = [placement.piece for placement in own], {placement.station for placement in own}
    for way in problem.items[item].ways:
        awaited = own[0] if way.deferred else own[-1]
        if (
            list(way.pieces) == (pieces if way.ordered else sorted(pieces, reverse=True))
            and len(stations) == len(own)
            and max(stations) - min(stations) <= way.within
            and all(awaited.position <= placed[later][0].position for later in problem.graph.successors[item])
            and all(own[-1].position <= placed[later][0].position for later in way.until)
        ):
            return way
    return None


def _items(problem: Problem, placed: Placed) -> Iterator[str]:
    for number, item in enumerate(problem.items):
        legs = item.legs if problem.u_shaped else (IN,)
        for placement in placed[number]:
            if not item.first <= placement.station <= item.last or placement.leg not in legs:
                yield f"task {item.id!r} may not be at station {placement.station}"
        if not way_taken(problem, placed, number):
            where = ", ".join(f"{p.time}+{p.penalty} at station {p.station}" for p in placed[number])
            yield f"task {item.id!r} ({where}) is not done in one of its ways, before its successors"


def _ties(problem: Problem, placed: Placed) -> Iterator[str]:
    for tie in problem.ties:
        if len({placement.station for item in tie.items for placement in placed[item]}) > 1:
            yield f"the tasks of {tie.label} are not at one station"


def _stations(problem: Problem, balance: Balance) -> Iterator[str]:
    for number, (steps, kind) in enumerate(balance.stations, 1):
        if fault := Usage(problem, steps).fault(kind, problem.cycle):
            yield f"station {number} {fault}"


def _operators(problem: Problem, balance: Balance) -> Iterator[str]:
    for number, (_, kind) in enumerate(balance.stations, 1):
        if len(kind.operators) != kind.workers * bool(problem.operators):
            yield f"station {number} has {len(kind.operators)} operators for {kind.workers} workers"
    working = balance.operators
    if len(problem.operators.keys() & working) < len(working):
        yield "an operator is unknown, or at two stations"


def _sites(problem: Problem, balance: Balance) -> Iterator[str]:
    floor, sites = problem.floor, [station.kind.site for station in balance.stations]
    if not floor.sites.issuperset(sites):
        yield "a station is none that the line has or may open"
    for numbers in zip(*sites, strict=True):
        if any(before >= after for before, after in pairwise(filter(None, numbers))):
            yield "the stations that exist are not in their order"
    if floor.declared and not all(station.steps for station in balance.stations):
        yield "a station is empty"
    if problem.max_new is not None and (count := problem.new_stations(balance)) > problem.max_new:
        yield f"the plan opens {count} new stations, and the line allows {problem.max_new}"


def _size_of_line(problem: Problem, balance: Balance) -> Iterator[str]:
    if problem.most_stations and (count := len(balance.stations)) > problem.most_stations:
        yield f"the plan uses {count} stations, and the line allows {problem.most_stations}"
    elif problem.workers and balance.workers > problem.workers:
        yield f"the plan needs {balance.workers} workers, and the line allows {problem.workers}"
    if problem.max_moves is not None and (moves := problem.moves(balance)) > problem.max_moves:
        yield f"there are {moves} moves, and at most {problem.max_moves} are allowed"
    if problem.max_penalty is not None and balance.penalty > problem.max_penalty:
        yield "the penalties add up to more than they may"
