"""Times the questions beyond a plain line's fewest stations: kinds, penalty, moves and sweeps. One thread."""

import argparse
import random
import time
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

from cases import DELTA, Case, cases, graph

from tdalbpc import solve
from tdalbpc.line import Attribute, Limit
from tdalbpc.search import compiled
from tdalbpc.studies.sweep import cycle_lines, station_lines
from tdalbpc.studies.sweep_ledgers import Sweep

LIMIT = 10
SWEEPS = (
    ("TONGE70", cycle_lines, "200", "300", "1"),
    ("WEE-MAG", cycle_lines, "28", "46", "1"),
    ("BARTHOL2", cycle_lines, "100", "170", "2"),
    ("SCHOLL", cycle_lines, "2000", "2400", "10"),
    ("KILBRID", station_lines, "4", "14", "1"),
)
KIND_LINES = 60
KIND_GRAPHS = (
    "BARTHOLD",
    "BARTHOL2",
    "ARC111",
    "TONGE70",
    "MUKHERJE",
    "LUTZ3",
    "WEE-MAG",
    "ARC83",
    "WARNECKE",
    "SCHOLL",
)


def timed(line, **options):
    """The second objective's first value and its result, and the seconds taken."""
    began, seen = time.monotonic(), []
    plan = solve(line, time_limit=LIMIT, threads=1, progress=seen.append, **options)
    first = next(step.best for step in seen if step.objective != "stations" and step.best is not None)
    return first, plan.then[0], time.monotonic() - began


def report(title, results):
    print(
        f"{title}: {sum(result.status == 'optimal' for _, result, _ in results)} of {len(results)} proved, "
        f"slowest {max(seconds for *_, seconds in results):.1f} s, total from "
        f"{sum(first for first, *_ in results)} to {sum(result.value for _, result, _ in results)}, "
        f"bound {sum(result.lower_bound for _, result, _ in results)}",
        flush=True,
    )


def first_tasks(line, count):
    """Otto's tasks stand in an order in which they can be done."""
    arcs = tuple(arc for arc in line.precedences if max(arc) < count)
    return replace(line, tasks=line.tasks[:count], precedences=arcs)


def with_kinds(folder, seed):
    """One of Scholl's graphs. Two tasks in three need a machine, and a station has 1 to 3 kinds of them."""
    rng = random.Random(seed)
    line = Case(graph(folder, rng.choice(KIND_GRAPHS)), "999999").line()
    most = rng.choice([1, 1, 2, 2, 3])
    kinds = rng.choice([3, 4, 5]) if most == 1 else most + rng.choice([2, 3, 5])
    cycle = max(max(task.time for task in line.tasks), line.work // rng.choice([8, 11, 15, 20]))
    tasks, strain = [], 0
    for task in line.tasks:
        machine = [Attribute("machine", f"m{rng.randrange(kinds)}")] if rng.random() < 0.65 else []
        strain += (own := Decimal(rng.choice([0, 1, 1, 2, 3, 6])))
        tasks.append(replace(task, attributes=(*machine, Attribute("strain", own))))
    most_strain = max(6, int(strain * cycle / line.work * Decimal("1.3")))
    limits = (Limit("machine", Decimal(most), True), Limit("strain", Decimal(most_strain)))
    return replace(line, tasks=tuple(tasks), cycle=cycle, limits=limits)


def kinds(folder):
    lines = [with_kinds(folder, seed) for seed in range(KIND_LINES)]
    plans = [solve(line, time_limit=LIMIT / 2, threads=1, then="none") for line in lines]
    print(
        f"limits on kinds: {sum(plan.status == 'optimal' for plan in plans)} of {len(plans)} proved, "
        f"{sum(plan.stations for plan in plans)} stations, bound {sum(plan.lower_bound for plan in plans)}",
        flush=True,
    )


def takt_changes(folder):
    """The lines before and after the takt falls from one of a graph's cycle times to the next."""
    scholl = [(case.path, case.line()) for case in cases(folder, "scholl-divided")]
    changes = [(old, new) for (one, new), (other, old) in pairwise(scholl) if one == other]
    small = [change for change in changes if 25 <= len(change[0].tasks) <= 35]
    return small, [change for change in changes if len(change[0].tasks) == 297][::6]


def penalty(folder):
    small, _ = takt_changes(folder)
    crowded = [
        first_tasks(case.line(), 300) for case in cases(folder, "otto-divided") if case.reference > 500
    ]
    report("least penalty, small", [timed(new, then="penalty") for _, new in small])
    report("least penalty, large", [timed(line, then="penalty") for line in crowded])


def moves(folder):
    for size, pairs in zip(("small", "large"), takt_changes(folder), strict=True):
        plans = [solve(old, time_limit=LIMIT, threads=1, then="none") for old, _ in pairs]
        report(
            f"fewest moves, {size}",
            [timed(new, start_from=plan, then="none") for plan, (_, new) in zip(plans, pairs, strict=True)],
        )


def sweeps(folder):
    for name, points, *span in SWEEPS:
        lines = points(
            Case(graph(folder, name), span[1] if points is cycle_lines else "999", DELTA).line(), *span
        )
        sweep, began = Sweep(lines), time.monotonic()
        list(sweep.run(lambda function, jobs: enumerate(map(function, jobs)), "search", LIMIT))
        middle = time.monotonic()
        for line in lines:
            for version in (replace(line), line.undivided()):
                solve(version, time_limit=LIMIT, threads=1, then="none")
        print(
            f"{name} {span[0]}..{span[1]}: a sweep, {len(sweep.tried)} solves in {middle - began:.2f} s; "
            f"separately, {2 * len(lines)} in {time.monotonic() - middle:.2f} s",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    questions = {question.__name__: question for question in (sweeps, kinds, penalty, moves)}
    parser.add_argument("--only", choices=questions)
    args = parser.parse_args()
    compiled.load_now(print)
    for name in [args.only] if args.only else questions:
        questions[name](args.folder)
