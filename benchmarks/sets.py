"""Solves the public benchmark sets with the default backend, and compares with their reference values.

python benchmarks/sets.py FOLDER table2 scholl scholl-divided otto otto-divided [--limit 10] [--jobs 2]
"""

import argparse
import csv
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import tdalbpc
from tdalbpc.divide import divide

SETS = ("table2", "table2-undivided", "scholl", "scholl-divided", "otto", "otto-divided")


class Case(NamedTuple):
    path: Path
    cycle: str | None
    delta: str | None
    reference: int
    paper: str = ""


def cases(folder: Path, name: str, delta: str) -> list[Case]:
    with (folder / f"{name.split('-')[0]}.tsv").open(newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    found = []
    for row in rows:
        path = folder / "otto" / row["file"] if "file" in row else folder / "scholl" / f"{row['graph']}.IN2"
        if name == "table2":
            found.append(Case(path, row["cycle"], row["delta"], int(row["optimum"]), row["paper"]))
        elif name == "table2-undivided":
            found.append(Case(path, row["cycle"], None, int(row["undivided"]), row["undivided"]))
        elif name.endswith("-divided"):
            found.append(Case(path, row.get("cycle"), delta, int(row["divided_best"])))
        else:
            found.append(Case(path, row.get("cycle"), None, int(row.get("optimum") or row["best"])))
    return list(dict.fromkeys(found))


def measure(case: Case, limit: float, threads: int) -> tuple[int, int, float]:
    line = tdalbpc.load(case.path, cycle=case.cycle)
    line = divide(line, case.delta) if case.delta else line
    began = time.monotonic()
    plan = tdalbpc.solve(line, time_limit=limit, threads=threads)
    assert plan.stations is not None and plan.lower_bound is not None
    return plan.stations, int(plan.lower_bound), time.monotonic() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="+", choices=SETS)
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="lines solved at a time")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th line")
    parser.add_argument("--delta", default="1.2", help="for the divided sets; their references are for 1.2")
    args = parser.parse_args()
    print("line\tcycle\tdelta\tpaper\treference\tstations\tbound\tseconds")
    with ProcessPoolExecutor(args.jobs) as pool:
        for name in args.sets:
            chosen, rows = cases(args.folder, name, args.delta)[:: args.every], []
            results = pool.map(partial(measure, limit=args.limit, threads=args.threads), chosen)
            for case, (count, bound, seconds) in zip(chosen, results, strict=True):
                cells = (case.path.stem, case.cycle or "", case.delta or "", case.paper, case.reference)
                print(*cells, count, bound, f"{seconds:.2f}", sep="\t", flush=True)
                rows.append((count, bound, seconds, case.reference))
            print(
                f"# {name}: {len(rows)} lines, {sum(r[0] == r[1] for r in rows)} proved, "
                f"{sum(r[0] > r[3] for r in rows)} above and "
                f"{sum(r[0] < r[3] for r in rows)} below the reference, "
                f"{sum(r[0] for r in rows)} stations against {sum(r[3] for r in rows)}, "
                f"median {median(r[2] for r in rows):.2f} s, slowest {max(r[2] for r in rows):.1f} s",
                flush=True,
            )


if __name__ == "__main__":
    main()
