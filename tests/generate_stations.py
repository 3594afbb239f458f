"""Seeded lines with declared stations, and old plans to rebalance from."""

import random
from dataclasses import replace
from decimal import Decimal

from tdalbpc.line import Attribute, DeclaredStation, Place
from tdalbpc.plan import Entry, Plan, Station
from tests.cases import Case, case_from
from tests.generate import ALL, real_case, stations_in_order
from tests.oracle import ways


def declared_case(seed, objective, features=ALL):
    """A `real_case` on declared stations, perhaps with no plan. If it counts moves, it does so by station."""
    rng, case = random.Random(f"declared {objective} {seed}"), real_case(seed, objective, features)
    case = replace(case, line=with_stations(rng, case.line))
    return case_from(case.line, old_plan(case.line, seed), objective, case.max_moves) if case.home else case


def tightly_equipped_case(seed, objective, features=ALL):
    """Each station has a tool of its own, in the order of the work. That often costs a station or time."""
    rng, line = random.Random(f"tight {objective} {seed}"), real_case(seed, objective, features).line
    count = rng.randint(2, 3 if line.layout == "u" else 4)
    tools, tasks = [Attribute("tool", f"T{k}") for k in range(count)], list(line.tasks)
    for rank, task in enumerate(line.order):
        if rng.random() < (0.3 if tasks[task].splits else 0.7):
            tool = tools[rank * count // len(tasks)]
            tasks[task] = replace(tasks[task], attributes=(*tasks[task].attributes, tool))
    listed = [sorted({tool, rng.choice(tools) if rng.random() < 0.25 else tool}) for tool in tools]
    line = replace(line, tasks=tuple(tasks), places=(), declared=_declared(listed))
    if line.cycle and objective in ("stations", "workers"):
        line = replace(line, cycle=line.cycle + rng.randint(0, line.cycle), stations=5, workers=None)
    return Case(replace(line, new_stations=rng.choice([0, 1, None, None])), objective)


def moved_case(seed, objective, features=ALL):
    """A case that counts moves by station from an `old_plan`. Half of them have declared stations."""
    rng, line = random.Random(f"moved {objective} {seed}"), real_case(seed, objective, features).line
    line = with_stations(rng, line) if rng.random() < 0.5 else line
    line = replace(line, stations=line.stations or (None if line.workers else 5))
    max_moves = rng.choice([None, None, 2] if objective == "moves" else [1, 2, 2, 3, 4])
    return case_from(line, old_plan(line, seed), objective, max_moves)


def line_and_old_plan(seed, objective, features=ALL):
    """To rebalance for "stations", "workers" or "cycle". Half of the lines have declared stations."""
    rng, line = random.Random(f"rebalance {objective} {seed}"), real_case(seed, objective, features).line
    line = with_stations(rng, line) if rng.random() < 0.5 else line
    old = old_plan(line, seed)  # `rebalance` refuses an id that the line does not declare
    return line, replace(old, plan=tuple(replace(s, id=None) if s.id == "gone" else s for s in old.plan))


def old_plan(line, seed):
    """Up to four stations of a small line as it once was: with other tasks, other stations, broken rules."""
    rng = random.Random(f"old {seed}")
    count = min(4, max(1, (line.work // line.cycle if line.cycle else 2) + rng.choice([0, 1, 1, 2])))
    if line.cycle is None:
        count = min(count, (line.stations or line.workers) + rng.choice([0, 0, 1]))
    held = [[] for _ in range(count)]
    for rank, number in enumerate(line.order):
        task = line.tasks[number]
        if rng.random() < 0.1:
            continue
        at = rng.randrange(count) if rng.random() < 0.2 else rank * count // len(line.tasks)
        pieces = rng.choice(ways(task)).pieces
        if count > 1 and task.time > 1 and rng.random() < 0.06:  # a division that the line does not allow
            pieces = ((1, 0), (task.time - 1, 0))
        pieces = pieces if len(pieces) <= count else ((task.time, 0),)
        others = rng.sample([other for other in range(count) if other != at], len(pieces) - 1)
        for station, (time, penalty) in zip([at, *others], pieces, strict=True):
            leg = "in" if line.layout == "u" else None
            held[station].append(Entry(task.id, line.in_unit(time), line.in_unit(penalty), leg))
    if rng.random() < 0.2 or not any(held):
        rng.choice(held).append(Entry("dropped", Decimal(3), leg="in" if line.layout == "u" else None))
    if count < 4 and rng.random() < 0.15:
        held.insert(rng.randint(0, count), [])
    ids = _old_ids(rng, line, len(held))
    stations = tuple(
        Station(
            number,
            sum((entry.time + entry.penalty for entry in entries), Decimal(0)),
            tuple(entries),
            rng.choice([1, 1, 1, 2]) if line.parallels else None,
            id=id,
        )
        for number, (entries, id) in enumerate(zip(held, ids, strict=True), 1)
    )
    return Plan(
        line.name,
        "feasible",
        stations=len(stations),
        cycle=line.cycle_time or max(Decimal(1), *(station.load for station in stations)),
        plan=stations,
        workers=sum(station.workers for station in stations) if line.parallels else None,
        format=3 if any(ids) else 2 if line.parallels or line.layout == "u" else 1,
    )


def with_declared_stations(line, seed):
    """A line of `long_line` or `long_real_line` on stations with equipment. It keeps its plan in order."""
    rng, at = random.Random(f"equipped {seed}"), stations_in_order(line)
    placed, share_new = {at[rule.task] for rule in line.places}, rng.choice([0, 0.1, 0.3])
    numbers = []  # for each declared station, its number in the plan in order; None for a spare one
    for number in range(1, at[-1] + 1):
        numbers += [None] * (rng.random() < 0.1)
        numbers += [number] * (number in placed or number == 1 or rng.random() >= share_new)
    tools = [Attribute("tool", f"T{k}") for k in range(2 + len(numbers) // 4)]
    listed = [tuple(rng.sample(tools, rng.choice([0, 1, 1, 2]))) for _ in numbers]
    place_of = {number: place for place, number in enumerate(numbers, 1)}
    share_fixed = rng.choice([0.15, 0.3, 0.6])

    def equipped(task, number):
        there = listed[place_of[number] - 1] if number in place_of else ()
        needs = (rng.choice(there),) if there and rng.random() < share_fixed else ()
        return replace(task, attributes=task.attributes + needs)

    def by_id(rule):
        own = place_of[at[rule.task]]
        return Place(rule.task, max(1, own - (rule.last - rule.first)), own)

    opened = len(set(at) - set(numbers))
    return replace(
        line,
        tasks=tuple(map(equipped, line.tasks, at)),
        places=tuple(map(by_id, line.places)),
        declared=_declared(listed),
        new_stations=rng.choice([None, opened, opened + 1]),
    )


def _declared(listed):
    return tuple(DeclaredStation(f"WS{k}0", attributes=tuple(values)) for k, values in enumerate(listed, 1))


def with_stations(rng, line):
    """Up to five stations. They list tools that some tasks are given, and values that `limit` counts."""
    new_stations = rng.choice([0, 1, None, None])
    if line.cycle and line.stations and not line.workers and rng.random() < 0.6:  # equipment costs stations
        line = replace(line, stations=min(line.stations + 1, 4 if line.layout == "u" else 5))
    needed = line.stations or line.workers or line.work // line.cycle + 2
    count = min(5, max(1, needed - rng.choice([-1, 0, 0] if new_stations == 0 else [0, 0, 1, 2])))
    tools = [Attribute("tool", name) for name in ("press", "hoist", "driver")[: rng.randint(1, 3)]]
    tasks = tuple(
        replace(task, attributes=(*task.attributes, rng.choice(tools))) if rng.random() < 0.55 else task
        for task in line.tasks
    )
    values = list(dict.fromkeys(value for task in tasks for value in task.attributes))
    share = rng.choice([0.4, 0.65, 0.85])  # of the stations that list a fixed value
    listed = [[] for _ in range(count)]
    for value in values:
        if rng.random() < (0.8 if value in tools else 0.15):
            for station in [s for s in listed if rng.random() < share] or [rng.choice(listed)]:
                station.append(value)
    places = {rule.task: (min(rule.first, count), min(rule.last, count)) for rule in line.places}
    if rng.random() < 0.15:
        first = rng.randint(1, count)
        places[rng.randrange(len(tasks))] = (first, rng.randint(first, count))
    stations = line.stations
    if not (stations or line.workers or new_stations is not None) and (line.divisible or len(tasks) > 5):
        stations = 5  # the oracle is slow on a line that has no plan and no cap
    return replace(
        line,
        tasks=tasks,
        places=tuple(Place(task, *window) for task, window in places.items()),
        stations=stations,
        declared=_declared(listed),
        new_stations=new_stations,
    )


def _old_ids(rng, line, count):
    """None, or some of the line's ids in order, among new stations and one that is no longer declared."""
    if not line.declared or rng.random() < 0.25:
        return [None] * count
    size = max(1, min(count, len(line.declared)) - rng.choice([0, 0, 0, 1, 2]))
    ids = [line.declared[k].id for k in sorted(rng.sample(range(len(line.declared)), size))]
    while len(ids) < count:
        ids.insert(rng.randint(0, len(ids)), "gone" if "gone" not in ids and rng.random() < 0.25 else None)
    return ids
