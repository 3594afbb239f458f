"""Times the tight formulation against the paper's on the divided Scholl lines, with presolve off.

python benchmarks/formulations.py DATA_FOLDER [--backend highs z3 minizinc] [--time-limit 10] [--every 1]
"""

import argparse
import csv
import time
from pathlib import Path
from statistics import geometric_mean

from tdalbpc.divide import divide
from tdalbpc.importers import load
from tdalbpc.solving.solve import solve

MOST_TASKS = 58
SHIFT = 1.0  # seconds
DELTA = "1.2"


def lines(folder):
    with (folder / "scholl.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            line = load(folder / "scholl" / f"{row['graph']}.IN2", cycle=row["cycle"])
            if len(line.tasks) <= MOST_TASKS:
                yield f"{row['graph']} {row['cycle']}", divide(line, DELTA)


def measure(line, backend, formulation, limit):
    """Whether the optimum was proved, and the seconds taken: the limit, if it was not."""
    start = time.monotonic()
    plan = solve(line, backend=backend, formulation=formulation, presolve=False, time_limit=limit, threads=1)
    proved = plan.status == "optimal"
    return proved, time.monotonic() - start if proved else limit


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--backend", nargs="+", default=["highs", "z3", "minizinc"])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--every", type=int, default=1, help="take every n-th line")
    options = parser.parse_args()
    chosen = list(lines(options.folder))[:: options.every]
    for backend in options.backend:
        for formulation in ("tight", "paper"):
            results = []
            for name, line in chosen:
                proved, seconds = measure(line, backend, formulation, options.time_limit)
                results.append((proved, seconds))
                print(f"  {name:16}{seconds:7.2f} s{'' if proved else '  not proved'}", flush=True)
            mean = geometric_mean(seconds + SHIFT for _, seconds in results) - SHIFT
            count = sum(proved for proved, _ in results)
            print(f"{backend}, {formulation}: {count} of {len(chosen)} proved, shifted mean {mean:.2f} s")


if __name__ == "__main__":
    main()
