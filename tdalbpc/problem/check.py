"""Checks a raw answer against its problem."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from tdalbpc.line import Line, Task
from tdalbpc.problem import Balance, Placement, Problem


def balance_violations(problem: Problem, balance: Balance) -> list[str]:
    """Every way in which a raw answer breaks the problem. None means that it is valid."""
    line = problem.line
    placed: list[list[Placement]] = [[] for _ in line.tasks]
    for placement in balance:
        if not all(type(number) is int for number in placement):
            return [f"{placement} is not in whole numbers"]
        if not 0 <= placement.task < len(line.tasks) or placement.station < 1:
            return [f"{placement} names no task or no station"]
        placed[placement.task].append(placement)
    stations = [{placement.station for placement in pieces} for pieces in placed]
    faults = [
        fault for task, pieces in zip(line.tasks, placed, strict=True) for fault in _task(line, task, pieces)
    ]
    faults += [*_capacity(line, balance), *_precedences(line, stations), *_rules(line, stations)]
    moves = sum(stations[task] != home for task, home in problem.home.items())
    if problem.max_moves is not None and moves > problem.max_moves:
        faults.append(f"{moves} tasks move, and at most {problem.max_moves} may")
    return faults


def _task(line: Line, task: Task, pieces: list[Placement]) -> Iterator[str]:
    if not pieces:
        yield f"task {task.id!r} is in no station"
        return
    if len(pieces) == 1 and (pieces[0].time, pieces[0].penalty) == (task.time, 0):
        return
    if len({piece.station for piece in pieces}) < len(pieces):
        yield f"task {task.id!r} stands twice in one station: its pieces must go to different stations"
    used = Counter((piece.time, piece.penalty) for piece in pieces)
    offers = [(Counter((p.time, p.penalty) for p in split.pieces), split.pool) for split in task.splits]
    total = sum(piece.time for piece in pieces)
    shown = ", ".join(
        f"{line.in_unit(piece.time)} with penalty {line.in_unit(piece.penalty)} at station {piece.station}"
        for piece in pieces
    )
    if total != task.time:
        yield f"task {task.id!r} takes {line.in_unit(task.time)}, but the plan has {shown}"
    elif len(pieces) == 1:
        yield f"task {task.id!r} is done whole, which carries no penalty, but the plan has {shown}"
    elif not any(not used - offer and (pool or not offer - used) for offer, pool in offers):
        yield f"task {task.id!r} is divided in a way that the spec does not offer: {shown}"


def _capacity(line: Line, balance: Balance) -> Iterator[str]:
    loads: dict[int, int] = defaultdict(int)
    for placement in balance:
        loads[placement.station] += placement.time + placement.penalty
    for station, load in sorted(loads.items()):
        if line.cycle is not None and load > line.cycle:
            yield (
                f"station {station} has a load of {line.in_unit(load)}, "
                f"over the cycle time of {line.in_unit(line.cycle)}"
            )
    if line.stations is not None and max(loads, default=0) > line.stations:
        yield f"the plan uses {max(loads)} stations, and the line allows {line.stations}"


def _precedences(line: Line, stations: list[set[int]]) -> Iterator[str]:
    for before, after in line.precedences:
        if stations[before] and stations[after] and max(stations[before]) > min(stations[after]):
            yield (
                f"precedence broken: {line.tasks[before].id!r} (station {max(stations[before])}) must come "
                f"before {line.tasks[after].id!r} (station {min(stations[after])})"
            )


def _rules(line: Line, stations: list[set[int]]) -> Iterator[str]:
    for group in line.together:
        used = sorted(set().union(*(stations[task] for task in group)))
        if len(used) > 1:
            names = ", ".join(repr(line.tasks[task].id) for task in group)
            yield f"{names} must be together, but use stations {', '.join(map(str, used))}"
    for group in line.apart:
        holder: dict[int, int] = {}
        for task in group:
            for station in sorted(stations[task]):
                if holder.setdefault(station, task) != task:
                    names = f"{line.tasks[holder[station]].id!r} and {line.tasks[task].id!r}"
                    yield f"{names} must be apart, but share station {station}"
    for task, first, last in line.places:
        for station in sorted(stations[task]):
            if not first <= station <= last:
                where = f"{first}..{last}" if first < last else first
                yield f"task {line.tasks[task].id!r} must be placed at {where}, but is at station {station}"
