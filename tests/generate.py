"""Seeded random lines, small enough for the oracle and odd enough to find faults."""

import random
from dataclasses import replace
from decimal import Decimal

from tdalbpc import retime
from tdalbpc.line import Attribute, Limit, Line, Parallel, Piece, Place, ProductModel, Split, Task
from tests.cases import Case
from tests.oracle import StationRules, ways

# What `real_case` and `long_real_line` can put on a line. `within`, `in order` and `defer` bring splits.
ALL = ("splits", "rules", "limits", "kinds", "models", "parallel", "within", "in order", "defer", "u")
CLAUSES = {"within", "in order", "defer"}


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
            return replace(task, time=fine(task.time), model_times=tuple(map(fine, task.model_times)))
        splits = (
            replace(split, pieces=tuple(Piece(p.time * 10**9, fine(p.penalty)) for p in split.pieces))
            for split in task.splits
        )
        model_times = tuple(time * 10**9 for time in task.model_times)
        return replace(task, time=task.time * 10**9, splits=tuple(splits), model_times=model_times)

    cycle = line.cycle and line.cycle * 10**9 + 3
    return replace(case, line=replace(line, tasks=tuple(map(retimed, line.tasks)), cycle=cycle))


def with_demand(line, seed):
    """The line at a takt that lies between its cycle time and the next tick."""
    rng = random.Random(seed)
    units = rng.choice([2, 3, 7, 11, 480])
    return retime(
        line, demand=f"{units} per {line.in_unit(line.cycle) * units + rng.randint(units // 2, units - 1)}"
    )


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
    return _with_rules_met_by(rng, line, at) if rules else line


def real_case(seed, objective, features=ALL):
    """Three to six tasks with some of the `features`. Only "workers" is sure to have `parallel`."""
    rng = random.Random(f"real {objective} {seed}")
    chosen = {feature for feature in features if rng.random() < 0.45} or {rng.choice(features)}
    if objective in ("stations", "workers"):
        chosen = chosen | {"parallel"} if objective == "workers" else chosen - {"parallel"}
    count, cycle = rng.randint(3, 5 if "u" in chosen else 6), rng.randint(6, 12)
    order, density = rng.sample(range(count), count), rng.choice([0.2, 0.5, 0.8])
    arcs = tuple((a, b) for i, a in enumerate(order) for b in order[i + 1 :] if rng.random() < density)
    tasks = _small_tasks(rng, count, cycle, chosen)
    line = _with_features(rng, Line(tasks, arcs, cycle, name=f"real {seed}"), chosen)
    line = _shortened(line, StationRules(line).could_fit)
    if "rules" in chosen:
        line = _with_random_rules(rng, line)
    line = _with_caps(rng, line, objective)
    home, max_moves, size = {}, None, line.stations or line.workers or 4
    if objective == "moves" or rng.random() < 0.1:
        for task in rng.sample(range(count), count - rng.randint(0, 1)):
            home[task] = frozenset(rng.randint(1, min(size, 4) + 1) for _ in range(rng.choice([1, 1, 1, 2])))
        max_moves = rng.choice([None, None, count - 1] if objective == "moves" else [count - 1, count - 2])
        line = replace(line, stations=line.stations or (None if line.workers else size))
    return Case(line, objective, home, max_moves)


def long_real_line(seed, count, features=ALL):
    """Too large for the oracle, with all the `features`. A plan that takes the tasks in order is valid."""
    rng, line = random.Random(f"long {seed}"), long_line(seed, count)
    if "parallel" in features:
        long = {number: rng.randint(31, 80) for number in rng.sample(range(count), 1 + count // 8)}
        tasks = (Task(t.id, long[n]) if n in long else t for n, t in enumerate(line.tasks))
        line = replace(line, tasks=tuple(tasks))
    if not {"splits", *CLAUSES}.intersection(features):
        line = line.undivided()
    line = _with_features(rng, line, set(features))
    rules = StationRules(line)
    line = _shortened(line, lambda task, way: len(way.pieces) == 1 and _joined(rules, rules.empty, task))
    return _with_rules_met_by(rng, line, stations_in_order(line)) if "rules" in features else line


def stations_in_order(line):
    """The station of each task of a long line, in the plan that takes the tasks whole and in order."""
    rules, at = StationRules(line), []
    station = rules.empty
    for task in line.tasks:
        shared = _joined(rules, station, task)
        at.append((at[-1] if at else 1) + (shared is None))
        station = shared or _joined(rules, rules.empty, task)
    return at


def _joined(rules, station, task):
    """The station with the whole task added, if its workers can carry that."""
    line = rules.line
    station = rules.with_piece(station, line.index[task.id], (task.time, 0))
    return station if station and rules.workers(station.loads, line.cycle) <= station.most_workers else None


def _small_tasks(rng, count, cycle, features):
    """At most two tasks are divisible, because the oracle's time grows fast with the pieces."""
    divisible = rng.sample(range(count), rng.randint(1, 2)) if {"splits", *CLAUSES} & features else []
    tasks = []
    for number in range(count):
        time = 0 if rng.random() < 0.1 else rng.randint(1, cycle if count < 6 else cycle * 3 // 4)
        if "parallel" in features and rng.random() < 0.25:
            time = rng.randint(cycle + 1, 2 * cycle + 2)
        splits = []
        if number in divisible:
            time = max(time, rng.randint(cycle // 2, cycle + 3))
            splits.append(_split(rng, time))
            if rng.random() < 0.35:  # the same pieces may come again, with other clauses
                splits.append(rng.choice([splits[0], _split(rng, time)]))
        tasks.append(Task(f"t{number}", time, splits=tuple(splits)))
    return tuple(tasks)


def _with_features(rng, line, features):
    count = len(line.tasks)
    tasks = (
        replace(task, splits=tuple(_with_clauses(rng, line, n, split, features) for split in task.splits))
        for n, task in enumerate(line.tasks)
    )
    line = replace(line, tasks=tuple(tasks), layout="u" if "u" in features else "straight")
    if "models" in features:
        line = _with_models(rng, line)
    if "limits" in features:
        amounts = [Decimal(amount) for amount in ("0", "1", "2", "2.5", "3", "4")]
        for name in ["strain", "space"][: rng.choice([1, 1, 2])]:
            line = _with_limit(rng, line, Limit(name, Decimal(rng.choice(["4", "4.5", "5", "6"]))), amounts)
    if "kinds" in features:
        for name in ["machine", "side"][: rng.choice([1, 1, 2])]:
            most = rng.choice([1, 1, 2])
            line = _with_limit(
                rng, line, Limit(name, Decimal(most), True), ["a", Decimal(7), "c"][: most + 1]
            )
    if "parallel" in features:
        anywhere = Parallel(rng.choice([2, 2, 3]))
        some = [
            Parallel(workers, tuple(sorted(rng.sample(range(count), rng.randint(1, 1 + count // 4)))))
            for workers in (rng.randint(2, 3), rng.randint(3, 4))
        ]
        parallels = rng.choice([[anywhere], [anywhere], some[:1], some, [anywhere, some[1]]])
        line = replace(line, parallels=tuple(parallels))
    return line


def _with_clauses(rng, line, task, split, features):
    if "within" in features and rng.random() < 0.7:
        split = replace(split, within=max(len(way) for way in split.ways(line.tasks[task].time)) - 1)
        split = replace(split, within=split.within + (rng.random() < 0.25))
    if split.pool:
        return split
    if rng.random() < 0.25:
        split = replace(split, names=tuple(f"part {k}" * (k != 1) for k in range(len(split.pieces))))
    orders = [order for order in ("in order", "defer") if order in features]
    if orders and rng.random() < 0.8:
        split = replace(split, order=rng.choice(orders))
    if split.order != "defer":
        return split
    direct = line.successors[task]
    later = sorted({*direct, *(other for after in direct for other in line.successors[after])})
    return replace(split, until=tuple(sorted(rng.sample(later, min(len(later), rng.choice([0, 1, 1, 2]))))))


def _with_models(rng, line):
    volumes = [Decimal(rng.choice(["1", "1", "2", "3", "0.5"])) for _ in range(rng.choice([1, 2, 2, 2, 3]))]

    def timed(task):
        other = 0 if task.splits else rng.randint(1, line.cycle * 5 // 4)
        times = tuple(rng.choice([task.time, task.time, 0, other]) for _ in volumes)
        return replace(task, model_times=times if set(times) != {task.time} else ())

    return replace(
        line,
        tasks=tuple(map(timed, line.tasks)),
        models=tuple(ProductModel(f"m{number}", volume) for number, volume in enumerate(volumes)),
        peak=rng.choice([Decimal(100), Decimal(100), Decimal("112.5"), Decimal(130), None]),
    )


def _with_limit(rng, line, limit, values):
    tasks = (
        replace(task, attributes=(*task.attributes, Attribute(limit.attribute, rng.choice(values))))
        if number == 0 or rng.random() < 0.75
        else task
        for number, task in enumerate(line.tasks)
    )
    return replace(line, tasks=tuple(tasks), limits=(*line.limits, limit))


def _shortened(line, fits):
    """The line with each task that `fits` in none of its ways cut down to the cycle time."""

    def shortened(task):
        time, times = min(task.time, line.cycle), tuple(min(t, line.cycle) for t in task.model_times)
        return replace(task, time=time, splits=(), model_times=times if set(times) != {time} else ())

    tasks = (task if any(fits(task, way) for way in ways(task)) else shortened(task) for task in line.tasks)
    return replace(line, tasks=tuple(tasks))


def _with_random_rules(rng, line):
    count = len(line.tasks)
    pairs = [(a, b) for a in range(count) for b in range(a)]
    short = [pair for pair in pairs if sum(line.tasks[task].time for task in pair) <= line.cycle]
    together = (rng.choice(pairs if line.parallels else short or pairs),) if rng.random() < 0.4 else ()
    apart = rng.sample([pair for pair in pairs if pair not in together], rng.randint(0, 2))
    places = [(task, rng.randint(1, 3)) for task in rng.sample(range(count), rng.choice([0, 1, 1, 2]))]
    return replace(
        line,
        together=together,
        apart=tuple(apart),
        places=tuple(Place(task, first, first + rng.choice([0, 1, 2, 2])) for task, first in places),
    )


def _with_caps(rng, line, objective):
    """Set `stations`, `workers` or both. A line that may be infeasible needs one, or the oracle is slow."""
    rules = StationRules(line)
    loads = zip(*(task.model_times or [task.time] * len(rules.volumes) for task in line.tasks), strict=True)
    least = rules.workers(tuple(map(sum, loads)), line.cycle)
    if objective in ("stations", "workers"):
        feasible = not (line.together or line.places or any(rule.tasks for rule in line.parallels))
        if feasible and rng.random() < 0.6:
            return line
        least += 1
    if objective == "cycle":
        line, least = replace(line, cycle=None), rng.randint(1, 3)
    heads = least + rng.randint(0, 1) + bool(line.limits or line.has_rules or rng.random() < 0.5)
    most = 4 if line.layout == "u" else 5
    if not line.parallels:
        return replace(line, stations=min(heads, most))
    stations = min(most, rng.randint(max(1, heads - 2), heads))
    caps = [(stations, heads), (None if heads <= most else most, heads), (stations, None)]
    stations, workers = rng.choice(caps[:2] if objective == "evenness" else caps)
    return replace(line, stations=stations, workers=workers)


def _with_rules_met_by(rng, line, at):
    """The line with plant rules that hold when each task is at the station that `at` gives."""
    count = len(line.tasks)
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
