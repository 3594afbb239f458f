"""Seeded lines with operators, and old plans that say who worked where."""

import random
from dataclasses import replace
from decimal import Decimal

from tdalbpc import retime
from tdalbpc.line import Attribute, Operator, Skill
from tdalbpc.syntax.retime import rescale
from tests.cases import Case, case_from
from tests.generate import ALL, long_real_line, real_case, stations_in_order
from tests.generate_stations import old_plan, with_stations

# What the lines here can have beside their operators. `features=()` gives plain tasks and precedences.
EVERYTHING = (*ALL, "stations", "demand")
PACES = [Decimal(pace) for pace in ("60", "75", "85", "100", "110", "112.5", "130", "150", "200")]


def operator_case(seed, objective, features=EVERYTHING):
    """A `real_case` with two to five operators present, perhaps with no plan.

    "stations" has no `parallel`, while "workers" may or may not. "moves" counts them by station from an
    `old_staffed_plan`, as do some cases of the other objectives, under a cap.
    """
    rng = random.Random(f"operators {objective} {seed}")
    line = _line(rng, seed, objective, features)
    if objective != "moves" and rng.random() < 0.85:
        return Case(line, objective)
    max_moves = rng.choice([None, None, 3] if objective == "moves" else [2, 3, 4, 5])
    return case_from(line, old_staffed_plan(line, seed), objective, max_moves)


def staffed_line_and_old_plan(seed, objective, features=EVERYTHING):
    """To rebalance for "workers" or "cycle"."""
    line = _line(random.Random(f"morning {objective} {seed}"), seed, objective, features)
    old = old_staffed_plan(line, seed)  # `rebalance` refuses an id that the line does not declare
    return line, replace(old, plan=tuple(replace(s, id=None) if s.id == "gone" else s for s in old.plan))


def old_staffed_plan(line, seed):
    """An `old_plan` whose operators may be absent or gone by now. Some of those present were not in it."""
    rng = random.Random(f"staffed {seed}")
    old = old_plan(replace(line, stations=line.stations or line.workers or len(line.operators)), seed)
    ids = [operator.id for operator in (*line.operators, *line.absent)] + ["left"] * (rng.random() < 0.2)
    rng.shuffle(ids)
    stations = tuple(
        replace(station, operators=tuple(ids.pop() for _ in range(min(station.workers or 1, len(ids)))))
        for station in old.plan
    )
    return replace(old, plan=stations, workers=sum(each.workers or 1 for each in stations), format=3)


def long_operator_line(seed, count, features=ALL):
    """Too large for the oracle. It has a plan: enough of its operators can do everything in good time."""
    return with_enough_operators(long_real_line(seed, count, features), seed)


def with_enough_operators(line, seed, most_unlike=1000):
    rng = random.Random(f"long operators {seed}")
    crew = max((rule.workers for rule in line.parallels), default=1)
    able = stations_in_order(line)[-1] * crew
    line = with_operators(rng, line, max(2, min(able // 2, most_unlike)), paced=True)
    more = tuple(Operator(f"a{k}", pace=rng.choice(PACES[3:6])) for k in range(able))
    return replace(line, operators=line.operators + more)


def with_operators(rng, line, count, paced):
    """A line in whole times gets `count` operators, some alike. Without `paced`, none has a percentage."""
    machines = [Attribute("sewing", name) for name in ("flat", "overlock")]
    tasks = tuple(
        replace(task, attributes=(*task.attributes, rng.choice(machines))) if rng.random() < 0.5 else task
        for task in line.tasks
    )
    line, operators = replace(line, tasks=tasks), []
    for number in range(count):
        alike = operators and rng.random() < 0.25
        operators.append(
            replace(rng.choice(operators) if alike else _operator(rng, line, paced), id=f"w{number}")
        )
    line = replace(line, operators=tuple(operators))
    return rescale(line, line.decimals + line.paced)


def _line(rng, seed, objective, features):
    plain = tuple(feature for feature in features if feature in ALL) or ("nothing",)
    single = objective == "workers" and ("parallel" not in features or rng.random() < 0.5)
    line = real_case(seed, "stations" if single else objective, plain).line
    if "stations" in features and rng.random() < 0.3:
        line = with_stations(rng, line)
    needed = line.workers or line.stations or line.work // line.cycle + 2
    present = max(2, min(needed + rng.choice([0, 0, 1, 1]), 4 if line.layout == "u" else 5))
    away = rng.choice([0, 0, 1, 2])
    if rng.random() < 0.5:  # the operators are the only cap
        line = replace(line, stations=None, workers=None)
    line = with_operators(rng, line, present + away, paced=rng.random() < 0.8)
    line = line.without(operator.id for operator in rng.sample(line.operators, away))
    if line.cycle and "demand" in features and rng.random() < 0.3:
        units = rng.choice([2, 3, 7, 11])
        return retime(line, demand=f"{units} per {line.in_unit(line.cycle) * units + rng.randint(1, units)}")
    return line


def _operator(rng, line, paced):
    paces = [*PACES, None, None] if paced else [None]
    values = list(dict.fromkeys(value for task in line.tasks for value in task.attributes))
    skills = [Skill(rng.choice(paces), attribute=value) for value in values if rng.random() < 0.25]
    numbers = rng.sample(range(len(line.tasks)), len(line.tasks))
    pace = rng.choice([None, *[Decimal(100)] * 3, *(PACES if paced else [Decimal(100)])])
    while numbers and rng.random() < (0.4 if pace else 0.8):
        skills.append(Skill(rng.choice(paces), tuple(numbers[:2])))
        del numbers[:2]
    share = (0.15 if paced else 0.5) if pace else 0.7
    times = tuple(
        (number, rng.randint(task.time // 2, task.time * 5 // 4 + 1))
        for number, task in enumerate(line.tasks)
        if not task.splits and not task.model_times and rng.random() < share
    )
    return Operator("", pace=pace, skills=tuple(skills), times=times)
