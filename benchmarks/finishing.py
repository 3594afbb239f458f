"""Compares the default plan with `--then penalty --then smooth`, on the smaller divided Scholl lines."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import NamedTuple

from cases import cases

import tdalbpc
from tdalbpc.search import compiled

MOST_TASKS = 90
LIMIT = "10"
RUNS = {
    "--then none": ["--then", "none"],
    "the default": [],
    "--then penalty --then smooth": ["--then", "penalty", "--then", "smooth"],
}
# The default plan should come within these shares of the last run.
TARGETS = {"penalty": 0.2, "smoothness": 0.25}


class Run(NamedTuple):
    stations: int
    penalty: float
    smoothness: float
    seconds: float


def whole_command(spec: Path, options: list[str]) -> Run:
    began = time.monotonic()
    command = [
        sys.executable,
        "-m",
        "tdalbpc",
        "solve",
        spec,
        "--json",
        "--threads",
        "1",
        "--time-limit",
        LIMIT,
    ]
    plan = json.loads(subprocess.run([*command, *options], capture_output=True, check=True).stdout)
    return Run(plan["stations"], plan["penalty"], plan["metrics"]["smoothness"], time.monotonic() - began)


def measure(line: tdalbpc.Line) -> list[Run]:
    with tempfile.TemporaryDirectory() as folder:
        (spec := Path(folder) / "line.tda").write_text(tdalbpc.dumps(line))
        return [whole_command(spec, options) for options in RUNS.values()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--jobs", type=int, default=1, help="lines solved at a time")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th line")
    args = parser.parse_args()
    compiled.load_now(print)
    lines = [
        line
        for case in cases(args.folder, "scholl-divided")
        if len((line := case.line()).tasks) <= MOST_TASKS
    ]
    with ThreadPoolExecutor(args.jobs) as pool:
        measured = list(pool.map(measure, lines[:: args.every]))
    # A plan with fewer stations needs more penalty, so only lines with one count can be compared.
    alike = [runs for runs in measured if len({run.stations for run in runs}) == 1]
    print(f"{len(alike)} of {len(measured)} lines end with the same stations in every run.")
    for name, runs in zip(RUNS, zip(*alike, strict=True), strict=True):
        figures = []
        for key, share in TARGETS.items():
            own, best = (
                [getattr(run, key) for run in each] for each in (runs, (all_three[-1] for all_three in alike))
            )
            near = sum(value <= (1 + share) * least for value, least in zip(own, best, strict=True))
            figures.append(f"{key} {sum(own):.0f} in all, within {share:.0%} on {near}")
        seconds = [run.seconds for run in runs]
        print(f"{name}: {'; '.join(figures)}; median {median(seconds):.2f} s, slowest {max(seconds):.1f} s")


if __name__ == "__main__":
    main()
