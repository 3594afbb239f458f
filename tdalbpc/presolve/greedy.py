"""Quick plans: fill one station after another with the most urgent tasks that fit."""

import random
from bisect import insort
from collections.abc import Iterator

from tdalbpc.line import Line, Piece
from tdalbpc.presolve.windows import chained_work, forms, windows
from tdalbpc.problem import Balance, Placement, station_count

SCAN = 200  # ready tasks tried per choice, which keeps a pass near linear


def greedy_plans(line: Line, capacity: int, passes: int) -> Iterator[Balance]:
    """Candidates, which the caller must verify. The same arguments give the same plans."""
    rng = random.Random(0)
    sides = [line] if line.places else [line, line.mirrored]
    times = tuple(task.time for task in line.tasks)
    tails = [chained_work(side.successors, times) for side in sides]
    far = max((place.last for place in line.places), default=0) + 40 * len(times)
    due = (
        [min(last, far // 2) for last in windows(line, capacity, far)[1]] if line.places else [0] * len(times)
    )
    for number in range(passes):
        side, weight, noise = number % len(sides), (1, 0.01)[number // 2 % 2], 0.5 * (number > 7)
        rank = [
            (due[task], -(time + weight * tails[side][task]) * (1 + noise * rng.random()))
            for task, time in enumerate(times)
        ]
        if balance := _fill(sides[side], capacity, rank, divide=number // 4 % 2 == 1):
            last = station_count(balance) + 1
            yield tuple(p._replace(station=last - p.station) for p in balance) if side else balance


def _fill(line: Line, capacity: int, rank: list[tuple[int, float]], divide: bool) -> Balance | None:
    opens = [1] * len(line.tasks)
    for place in line.places:
        opens[place.task] = max(opens[place.task], place.first)
    partners: dict[int, set[int]] = {}
    for group in line.together:
        merged = set(group).union(*(partners.get(task, ()) for task in group))
        partners.update(dict.fromkeys(merged, merged))
    waiting = [len(before) for before in line.predecessors]
    ready = sorted((rank[task], task) for task, count in enumerate(waiting) if not count)
    started: dict[int, list[Piece]] = {}
    done: set[int] = set()
    placed: list[Placement] = []
    station, room, here = 1, capacity, set[int]()

    def bundle(task: int) -> list[int]:
        """The task with its partners and their unfinished predecessors: all must enter this station."""
        found, queue = {task}, [task]
        while queue and len(found) <= SCAN:
            current = queue.pop()
            fresh = {*partners.get(current, ()), *line.predecessors[current]} - found - done
            found |= fresh
            queue += fresh
        return [] if queue else [other for other in line.order if other in found]

    def allowed(tasks: list[int]) -> bool:
        return all(
            opens[t] <= station and t not in here and not any(r in here or r in tasks for r in line.rivals[t])
            for t in tasks
        )

    def choose() -> list[tuple[int, Piece, list[Piece]]]:
        for _, task in ready[:SCAN]:
            if task in started:
                if allowed([task]) and (fitting := [piece for piece in started[task] if piece.size <= room]):
                    started[task].remove(fitting[0])
                    return [(task, fitting[0], started[task])]
            elif line.tasks[task].time <= room:
                tasks = bundle(task) if task in partners else [task]
                fits = sum(line.tasks[t].time for t in tasks) <= room and not any(t in started for t in tasks)
                if tasks and fits and allowed(tasks):
                    return [(t, Piece(line.tasks[t].time), []) for t in tasks]
        for _, task in ready[:SCAN]:
            wanted = divide or line.tasks[task].time > capacity
            if (
                wanted
                and line.tasks[task].splits
                and task not in started
                and task not in partners
                and allowed([task])
            ):
                ways = [way for way in forms(line.tasks[task], capacity) if len(way) > 1]
                if options := [(piece, way) for way in ways for piece in way if piece.size <= room]:
                    piece, way = max(options, key=lambda o: o[0].time - sum(p.penalty for p in o[1]))
                    rest = list(way)
                    rest.remove(piece)
                    return [(task, piece, rest)]
        return []

    while ready:
        chosen = choose()
        if not chosen:
            later = [first for first in opens if first > station] if not here else [station + 1]
            if not later:
                return None
            station, room, here = min(later), capacity, set()
        for task, piece, rest in chosen:
            placed.append(Placement(task, station, *piece))
            room -= piece.size
            here.add(task)
            started[task] = rest
            if not rest:
                done.add(task)
                ready.remove((rank[task], task))
                for after in line.successors[task]:
                    waiting[after] -= 1
                    if not waiting[after]:
                        insort(ready, (rank[after], after))
    return tuple(placed)
