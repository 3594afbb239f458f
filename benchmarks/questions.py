"""Times the questions beyond the fewest stations: least penalty, fewest moves, and sweeps. One thread."""

import argparse
import time
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from cases import DELTA, Case, cases, graph

from tdalbpc import solve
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


def second_objectives(folder):
    scholl = [(case.path, case.line()) for case in cases(folder, "scholl-divided")]
    # The takt falls from one of a graph's cycle times to the next.
    changes = [(old, new) for (one, new), (other, old) in pairwise(scholl) if one == other]
    small = [change for change in changes if 25 <= len(change[0].tasks) <= 35]
    large = [change for change in changes if len(change[0].tasks) == 297][::6]
    crowded = [
        first_tasks(case.line(), 300) for case in cases(folder, "otto-divided") if case.reference > 500
    ]
    report("least penalty, small", [timed(new, then="penalty") for _, new in small])
    report("least penalty, large", [timed(line, then="penalty") for line in crowded])
    for size, pairs in (("small", small), ("large", large)):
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
    data = parser.parse_args().folder
    compiled.load_now(print)
    sweeps(data)
    second_objectives(data)
