"""A brute-force optimum for lines of up to about seven tasks.

It tries every station for every task and piece. It knows no bound, window or dominance rule: it drops a
partial plan only when that already breaks a constraint or is already no better than the best one.
"""

from itertools import combinations, permutations


def forms(task):
    """Every way to do a task, whole included, as tuples of (time, penalty)."""
    found = {((task.time, 0),)}
    for split in task.splits:
        pieces = sorted(map(tuple, split.pieces))
        for size in range(2, len(pieces) + 1) if split.pool else [len(pieces)]:
            found |= {way for way in combinations(pieces, size) if sum(t for t, _ in way) == task.time}
    return sorted(found, key=lambda way: (len(way), way))


def optimum(case):
    """The least value of the objective, or None if the case has no plan."""
    line = case.line
    options = [
        [way for way in forms(task) if line.cycle is None or all(t + p <= line.cycle for t, p in way)]
        for task in line.tasks
    ]
    if not all(options):
        return None
    # Beyond the last station that a rule or a home names, an empty station can be closed up.
    named = [place.last for place in line.places] + [max(home) for home in case.home.values()]
    enough = max(named, default=0) + sum(max(map(len, ways)) for ways in options)
    if case.objective != "stations":
        return _best(case, options, line.stations)
    most = min(line.stations or enough, enough)
    return next((count for count in range(1, most + 1) if _best(case, options, count) is not None), None)


def _best(case, options, count):
    line, load, where, seen = case.line, [0] * (count + 1), {}, set()
    best = None
    related = [*line.precedences, *line.together, *line.apart]

    def allowed(task, stations):
        return (
            all(max(where[before]) <= min(stations) for before in line.predecessors[task])
            and all(p.first <= s <= p.last for p in line.places if p.task == task for s in stations)
            and all(
                len(stations.union(*(where.get(other, ()) for other in group))) == 1
                for group in line.together
                if task in group
            )
            and not any(
                stations & where[other]
                for group in line.apart
                if task in group
                for other in group
                if other in where
            )
        )

    def visit(depth, penalty, moves):
        nonlocal best
        if line.cycle is not None and max(load) > line.cycle:
            return
        if case.max_moves is not None and moves > case.max_moves:
            return
        value = {"cycle": max(1, *load), "penalty": penalty, "moves": moves}.get(case.objective, 0)
        if best is not None and value >= best:
            return
        if depth == len(line.tasks):
            if case.objective == "evenness":
                value = sum((line.cycle - used) ** 2 for used in load[1:])
            best = value if best is None else min(best, value)
            return
        # What is left depends only on the loads, and on the placed tasks that are tied to an unplaced one.
        tied = [where.get(task) for group in related if any(t not in where for t in group) for task in group]
        state = (depth, penalty, moves, *load, *tied)
        if state in seen:
            return
        seen.add(state)
        task = line.order[depth]
        for way in options[task]:
            for chosen in permutations(range(1, count + 1), len(way)):
                if best is not None and value >= best:
                    return
                if not allowed(task, stations := frozenset(chosen)):
                    continue
                where[task] = stations
                for station, piece in zip(chosen, way, strict=True):
                    load[station] += sum(piece)
                moved = case.home.get(task, stations) != stations
                visit(depth + 1, penalty + sum(extra for _, extra in way), moves + moved)
                for station, piece in zip(chosen, way, strict=True):
                    load[station] -= sum(piece)
                del where[task]

    visit(0, 0, 0)
    return best
