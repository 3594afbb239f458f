"""Times the questions beyond the fewest stations: least penalty, fewest moves, and sweeps. One thread."""

import argparse
import time
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from cases import DELTA, Case, cases, graph

from tdalbpc import solve
from tdalbpc.search import compiled
from tdalbpc.studies.sweep import Sweep, cycle_lines, station_lines

LIMIT = 10
SWEEPS = (
    ("TONGE70", cycle_lines, "200", "300", "1"),
    ("WEE-MAG", cycle_lines, "28", "46", "1"),
    ("BARTHOL2", cycle_lines, "100", "170", "2"),
    ("KILBRID", station_lines, "4", "14", "1"),
)


def timed(line, **options):
    """The second objective's first value and its result, and the seconds taken."""
    began, seen = time.monotonic(), []
    plan = solve(line, time_limit=LIMIT, threads=1, progress=seen.append, **options)
    first = next(step.best for step in seen if step.objective != "stations" and step.best is not None)
    return first, plan.then[0], time.monotonic() - began


def second_objectives(folder):
    every = [(case, case.line()) for case in cases(folder, "scholl-divided")]
    for low, high, step in ((25, 35, 1), (297, 297, 6)):
        chosen = [(case, line) for case, line in every if low <= len(line.tasks) <= high]
        # The takt falls from one of the set's cycle times to the next.
        changes = [(old, new) for (a, new), (b, old) in pairwise(chosen) if a.path == b.path][::step]
        for goal, results in (
            ("least penalty", [timed(new, then="penalty") for _, new in changes]),
            (
                "fewest moves",
                [timed(new, start_from=solve(old, time_limit=LIMIT, threads=1)) for old, new in changes],
            ),
        ):
            print(
                f"{goal}, {low} to {high} tasks: {sum(r.status == 'optimal' for _, r, _ in results)} of "
                f"{len(results)} proved, slowest {max(seconds for *_, seconds in results):.1f} s, total from "
                f"{sum(first for first, *_ in results)} to {sum(r.value for _, r, _ in results)}",
                flush=True,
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
                solve(version, time_limit=LIMIT, threads=1)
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
    second_objectives(data)
    sweeps(data)
