"""Times the tight formulation against the paper's on the smaller divided Scholl lines, with presolve off."""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from cases import cases

from tdalbpc import solve

MOST_TASKS = 58
SHIFT = 1.0  # seconds


def measure(backend, formulation, limit, line):
    """Whether the optimum was proved, and the seconds taken: the limit, if it was not."""
    start = time.monotonic()
    options = {"presolve": False, "time_limit": limit, "threads": 1, "then": "none"}
    plan = solve(line, backend=backend, formulation=formulation, **options)
    proved = plan.status == "optimal"
    return proved, time.monotonic() - start if proved else limit


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--backend", nargs="+", default=["highs", "z3", "minizinc"])
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1, help="lines solved at a time")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th line")
    args = parser.parse_args()
    lines = [case.line() for case in cases(args.folder, "scholl-divided")]
    lines = [line for line in lines if len(line.tasks) <= MOST_TASKS][:: args.every]
    with ThreadPoolExecutor(args.jobs) as pool:  # the solvers run in processes of their own
        for backend in args.backend:
            for formulation in ("tight", "paper"):
                results = list(pool.map(partial(measure, backend, formulation, args.limit), lines))
                mean = geometric_mean(seconds + SHIFT for _, seconds in results) - SHIFT
                count = sum(proved for proved, _ in results)
                print(f"{backend}, {formulation}: {count} of {len(lines)} proved, {mean:.2f} s", flush=True)


if __name__ == "__main__":
    main()
