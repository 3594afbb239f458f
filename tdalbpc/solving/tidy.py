"""Removes from a plan what nobody wants and no objective counts: needless divisions and empty stations."""

from collections import defaultdict

from tdalbpc.problem import Balance, Placement, Problem, loads
from tdalbpc.problem.check import balance_violations


def tidy(problem: Problem, balance: Balance) -> Balance:
    """A plan as valid as the given one, with no more stations, penalty or moves."""
    return _close_gaps(problem, _rejoin(problem, balance))


def _rejoin(problem: Problem, balance: Balance) -> Balance:
    """Put each divided task whole into a station that has room for it, until none has."""
    line, load = problem.line, [0, *loads(balance)]
    capacity = line.cycle if line.cycle and problem.objective != "cycle" else max(load)
    pieces: dict[int, list[Placement]] = defaultdict(list)
    for placement in balance:
        pieces[placement.task].append(placement)

    def stations(task: int) -> set[int]:
        return {piece.station for piece in pieces[task]}

    def whole_station(task: int) -> int | None:
        own = {piece.station: piece.time + piece.penalty for piece in pieces[task]}
        if problem.home.get(task) == own.keys():
            return None  # it stands as it did before, so joining it would be one more move
        places = [place for place in line.places if place.task == task]
        first = max([1, *(max(stations(t)) for t in line.predecessors[task]), *(p.first for p in places)])
        last = min(
            [len(load) - 1, *(min(stations(t)) for t in line.successors[task]), *(p.last for p in places)]
        )
        barred = {station for rival in line.rivals[task] for station in stations(rival)}
        room = capacity - line.tasks[task].time
        fitting = (s for s in range(first, last + 1) if s not in barred and load[s] - own.get(s, 0) <= room)
        return min(fitting, key=lambda station: station not in own, default=None)

    changed = True
    while changed:
        changed = False
        for task in line.order:
            if len(pieces[task]) > 1 and (station := whole_station(task)):
                for piece in pieces[task]:
                    load[piece.station] -= piece.time + piece.penalty
                pieces[task] = [Placement(task, station, line.tasks[task].time)]
                load[station] += line.tasks[task].time
                changed = True
    return tuple(sorted(piece for group in pieces.values() for piece in group))


def _close_gaps(problem: Problem, balance: Balance) -> Balance:
    """Close up each empty station, unless a `place` rule or the old plan holds the later ones there."""
    used = {placement.station for placement in balance}
    for empty in range(max(used) - 1, 0, -1):
        if empty not in used:
            closed = tuple(p._replace(station=p.station - (p.station > empty)) for p in balance)
            if not balance_violations(problem, closed) and problem.moves(closed) <= problem.moves(balance):
                balance = closed
    return balance
