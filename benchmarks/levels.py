"""What each level gains on the paper's Table 2: for a named backend, and for HiGHS given only the file."""

import argparse
import csv
import math
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from cases import cases

from tdalbpc import solve
from tdalbpc.compiling.compile import Compilation
from tdalbpc.search.compiled import load_now

TOLERANCE = 1e-6


def with_backend(backend, level, limit, row):
    case, _ = row
    line, start = case.line(), time.monotonic()
    plan = solve(line, backend=backend, optimise=level, time_limit=limit, threads=1, then="none")
    return {
        "at the optimum": plan.stations == case.reference,
        "stations above it": plan.stations - case.reference,
        "proved": plan.status == "optimal",
        f"found by {backend}": plan.found_by == backend,
        f"proved by {backend}": plan.status == "optimal" and plan.proved_by == backend,
        "seconds": time.monotonic() - start,
    }


def highs_on(compilation, **options):
    import highspy

    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, **options}.items():
        solver.setOptionValue(name, value)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "model.mps").write_text("".join(compilation.chunks("mps")), "utf-8")
        solver.readModel(str(path))
    solver.run()
    return solver.getInfo()


def with_file(level, limit, row):
    """HiGHS gets no warm start."""
    case, lp_bound = row
    line, start = case.line(), time.monotonic()
    compilation = Compilation(line, level=level)
    seconds = time.monotonic() - start
    info = highs_on(compilation, time_limit=limit)
    return {
        "reach lp_bound": info.mip_dual_bound + TOLERANCE >= lp_bound,
        "at the optimum": info.objective_function_value <= case.reference + TOLERANCE,
        "with no plan": math.isinf(info.objective_function_value),
        "seconds": seconds,
    }


def with_rows_alone(level, limit, row):
    """The linear relaxation, with the lower bound taken off the objective's range."""
    case, lp_bound = row
    compilation = Compilation(case.line(), level=level)
    compilation.presolved, start = replace(compilation.presolved, lower_bound=1), time.monotonic()
    value = highs_on(compilation, time_limit=limit, solve_relaxation=True).objective_function_value
    return {
        "reach lp_bound": math.ceil(value - TOLERANCE) >= lp_bound,
        "have price rows": bool(compilation.presolved.prices),
        "seconds": time.monotonic() - start,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("what", nargs="+", help="`file`, `relaxation`, or the name of a backend")
    parser.add_argument("--level", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--delta", nargs="+", default=["1.5", "1.2"])
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1, help="lines solved at a time")
    args = parser.parse_args()
    with (args.folder / "table2.tsv").open(newline="") as table:
        lp_bounds = [int(row["lp_bound"]) for row in csv.DictReader(table, delimiter="\t")]
    rows = [
        row for row in zip(cases(args.folder, "table2"), lp_bounds, strict=True) if row[0].delta in args.delta
    ]
    load_now(print)
    with ProcessPoolExecutor(args.jobs) as pool:
        for what in args.what:
            measure = {"file": with_file, "relaxation": with_rows_alone}.get(
                what, partial(with_backend, what)
            )
            for level in args.level:
                results = list(pool.map(partial(measure, level, args.limit), rows))
                seconds = median(result.pop("seconds") for result in results)
                sums = ", ".join(f"{sum(result[key] for result in results)} {key}" for key in results[0])
                print(f"{what} -O{level}, {len(rows)} lines: {sums}; median {seconds:.2f} s", flush=True)


if __name__ == "__main__":
    main()
