"""Seeded random lines, small enough for the oracle and odd enough to find faults."""

import random
from dataclasses import replace

from tdalbpc.line import Line, Piece, Place, Split, Task
from tests.cases import Case


def random_line(seed, rules=False):
    """Several ways per task, pools, uneven and zero penalties, zero times, overlong tasks, any task order."""
    rng = random.Random(seed)
    count, cycle = rng.randint(2, 6 if rules else 7), rng.randint(6, 12)
    tasks = tuple(_task(rng, f"t{number}", cycle) for number in range(count))
    while sum(task.time for task in tasks) > 3.6 * cycle:  # the oracle's time grows fast with the stations
        tasks, count = tasks[:-1], count - 1
    order = rng.sample(range(count), count)
    density = rng.choice([0.1, 0.3, 0.6])
    arcs = tuple((a, b) for i, a in enumerate(order) for b in order[i + 1 :] if rng.random() < density)
    line = Line(tasks, arcs, cycle, name=f"random {seed}")
    if not rules:
        return line
    places = [(rng.randrange(count), rng.randint(1, 3)) for _ in range(rng.choice([0, 1, 1, 2]))]
    return replace(
        line,
        together=tuple(tuple(rng.sample(range(count), 2)) for _ in range(rng.choice([0, 0, 0, 0, 1]))),
        apart=tuple(
            tuple(rng.sample(range(count), rng.randint(2, min(3, count)))) for _ in range(rng.randint(0, 2))
        ),
        places=tuple(Place(task, first, first + rng.choice([0, 1, 2, 2])) for task, first in places),
        stations=rng.randint(5, 6),
    )


def random_case(seed, objective, rules=False):
    line, rng = random_line(seed, rules), random.Random(f"{objective} {seed}")
    if objective == "stations":
        return Case(line)
    if objective == "cycle":
        return Case(replace(line, cycle=None, stations=rng.randint(2, 4)), objective)
    line = replace(line, stations=min(6, line.work // line.cycle + rng.randint(1, 2)))
    if objective != "moves":
        return Case(line, objective)
    home = {
        task: frozenset(rng.randint(1, line.stations + 1) for _ in range(rng.choice([1, 1, 1, 2])))
        for task in range(len(line.tasks))
        if rng.random() < 0.85
    }
    return Case(line, objective, home, rng.choice([None, None, 3]))


def finely_timed(case, seed):
    """The case in far finer ticks, with each time off by a few, so that many fits are near misses."""
    rng, line = random.Random(seed), case.line

    def fine(time):
        return time * 10**9 + rng.randint(0, 2)

    def retimed(task):
        if not task.splits:
            return replace(task, time=fine(task.time))
        splits = (
            replace(split, pieces=tuple(Piece(p.time * 10**9, fine(p.penalty)) for p in split.pieces))
            for split in task.splits
        )
        return replace(task, time=task.time * 10**9, splits=tuple(splits))

    cycle = line.cycle and line.cycle * 10**9 + 3
    return replace(case, line=replace(line, tasks=tuple(map(retimed, line.tasks)), cycle=cycle))


def long_line(seed, count, rules=False):
    """Too large for the oracle. Its rules are all met by a plan that takes the tasks in order."""
    rng = random.Random(seed)
    tasks = tuple(_task(rng, f"t{number}", 30) for number in range(count))
    tasks = tuple(task if task.time <= 30 else Task(task.id, 30) for task in tasks)
    arcs = {(rng.randrange(max(0, b - 9), b), b) for b in range(1, count) for _ in range(rng.randint(0, 2))}
    line, at, load = Line(tasks, tuple(sorted(arcs)), 30), [], 30
    for task in tasks:
        fits = bool(at) and load + task.time <= 30
        at, load = [*at, (at[-1] if at else 0) + (not fits)], load * fits + task.time
    if not rules:
        return line
    pairs = rng.sample([(a, a + 1) for a in range(count - 1)], count // 4)
    return replace(
        line,
        together=tuple(pair for pair in pairs if at[pair[0]] == at[pair[1]]),
        apart=tuple(pair for pair in pairs if at[pair[0]] != at[pair[1]]),
        places=tuple(Place(t, max(1, at[t] - count // 8), at[t]) for t in rng.sample(range(count), 3)),
    )


def _task(rng, name, cycle):
    kind = rng.random()
    time = 0 if kind < 0.08 else rng.randint(cycle + 1, cycle + 4) if kind < 0.15 else rng.randint(1, cycle)
    divisible = time > 1 and rng.random() < (0.85 if time > cycle else 0.5)
    return Task(name, time, splits=tuple(_split(rng, time) for _ in range(rng.choice([1, 1, 2]) * divisible)))


def _split(rng, time):
    cuts = sorted(rng.sample(range(1, time), min(time - 1, rng.choice([1, 1, 2]))))
    times = [end - start for start, end in zip([0, *cuts], [*cuts, time], strict=True)]
    if pool := rng.random() < 0.3:
        times += [rng.randint(1, time - 1) for _ in range(2)]
    penalty = rng.choice([0, 1, None])
    return Split(tuple(Piece(t, rng.randint(0, 2) if penalty is None else penalty) for t in times), pool)
