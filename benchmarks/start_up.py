"""Times the whole `solve` command of two checkouts on easy 100-task lines, where it is nearly all start-up.

The checkouts take turns. Each line is first solved once by both, untimed, to fill their caches.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from cases import cases

TASKS = 100
RUNS = 5


def solve(checkout: Path, line: Path, options: list[str]) -> tuple[float, dict]:
    command = [sys.executable, "-P", "-m", "tdalbpc", "solve", line, "--json", "--threads", "1", *options]
    began = time.monotonic()
    done = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": str(checkout)}, capture_output=True, check=True
    )
    return time.monotonic() - began, json.loads(done.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("old", type=Path, help="a checkout from before plans were finished by default")
    parser.add_argument("new", type=Path)
    args = parser.parse_args()
    turns = {"old": (args.old, []), "new, --then none": (args.new, ["--then", "none"]), "new": (args.new, [])}
    seconds = {name: [] for name in turns}
    for case in cases(args.folder, "otto"):
        if len(case.line().tasks) != TASKS:
            continue
        plans = [
            solve(checkout, case.path, [*options, "--time-limit", "2"])[1]
            for checkout, options in turns.values()
        ]
        # A line that presolve settles never loads the search.
        if all(plan["status"] == "optimal" for plan in plans) and "search" in (
            plans[0]["found_by"],
            plans[0]["proved_by"],
        ):
            for name, (checkout, options) in [*turns.items()] * RUNS:
                seconds[name].append(solve(checkout, case.path, options)[0])
    for name, times in seconds.items():
        print(f"{name}: median {median(times):.2f} s on {len(times) // RUNS} lines")


if __name__ == "__main__":
    main()
