"""Lengthens five tasks of some 1,000-task lines, and times the whole `rebalance` command on each."""

import argparse
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import tdalbpc
from tdalbpc.search import compiled

CHANGED, GROWTH = 5, 1.3
TODAY_WORK = 1  # the work limit of today's plan


def lengthened(line: tdalbpc.Line) -> tdalbpc.Line:
    tasks = list(line.tasks)
    for number in random.Random(0).sample(range(len(tasks)), CHANGED):
        tasks[number] = replace(tasks[number], time=min(line.cycle, int(tasks[number].time * GROWTH)))
    return replace(line, tasks=tuple(tasks))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", default="5")
    parser.add_argument("--every", type=int, default=3, help="take only every n-th line")
    args = parser.parse_args()
    compiled.load_now(print)
    for path in sorted((args.folder / "otto").glob("*=1000_*.alb"))[:: args.every]:
        line = tdalbpc.load(path)
        today = tdalbpc.solve(line, then="none", work_limit=TODAY_WORK)
        with tempfile.TemporaryDirectory() as folder:
            (spec := Path(folder, "line.tda")).write_text(tdalbpc.dumps(lengthened(line)), "utf-8")
            (plan := Path(folder, "today.json")).write_text(tdalbpc.plan_to_json(today), "utf-8")
            options = ["--json", "--threads", "1", "--time-limit", args.limit]
            command, began = [sys.executable, "-m", "tdalbpc", "rebalance", spec, plan], time.monotonic()
            found = json.loads(subprocess.run([*command, *options], capture_output=True, check=True).stdout)
        seconds, chosen = time.monotonic() - began, found["choices"][found["chosen"]]
        moves = f"{chosen['moves_bound']}..{chosen['moves']} moves"
        print(
            f"{path.stem}: {today.stations} -> {chosen['heads']} stations, {moves}, {seconds:.1f} s",
            flush=True,
        )
    print(f"Most memory: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()
