"""Times the whole `solve` command on 1,000 tasks with 10 models, 3 limits and parallel workers.

The tasks and precedences are Otto's. The rest is invented, from a fixed seed.
"""

import argparse
import random
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from subprocess import DEVNULL, PIPE

import psutil
from cases import cases

import tdalbpc
from tdalbpc.line import Attribute, Limit, Parallel, ProductModel, Task
from tdalbpc.search import compiled

MODELS = 10
LIMITS = (Limit("strain", Decimal(12)), Limit("space", Decimal(20)), Limit("machine", Decimal(2), kinds=True))
SAMPLING_SECONDS = 0.02
NO_PLAN_IN_TIME = 3  # the exit code


def real_line(line: tdalbpc.Line) -> tdalbpc.Line:
    """The cycle time is halved, so that long tasks need several workers."""
    rng = random.Random(0)

    def varied(task: Task) -> Task:
        """Most models take the task's time, some skip it, and some take up to 30% more or less."""
        shares = rng.choices([1, 0, rng.uniform(0.7, 1.3)], [6, 1, 3], k=MODELS)
        values = [Decimal(rng.randint(0, 4)), Decimal(rng.randint(1, 6)), rng.choice("abcde")]
        return replace(
            task,
            model_times=tuple(round(task.time * share) for share in shares),
            attributes=tuple(map(Attribute, [limit.attribute for limit in LIMITS], values)),
        )

    return replace(
        line,
        tasks=tuple(map(varied, line.tasks)),
        cycle=line.cycle // 2,
        models=tuple(ProductModel(f"m{number}", Decimal(rng.randint(1, 9))) for number in range(MODELS)),
        peak=Decimal(120),
        limits=LIMITS,
        parallels=(Parallel(3),),
    )


def run(*arguments: object) -> tuple[float, int]:
    """A command's seconds, and the most bytes that it and its child processes were seen to hold at once."""
    began, peak = time.monotonic(), 0
    command = psutil.Popen(
        [sys.executable, "-m", "tdalbpc", *map(str, arguments)], stdout=DEVNULL, stderr=PIPE, text=True
    )
    while command.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(p.memory_info().rss for p in [command, *command.children(recursive=True)]))
        time.sleep(SAMPLING_SECONDS)
    if command.returncode not in (0, NO_PLAN_IN_TIME):
        sys.exit(command.stderr.read())
    return time.monotonic() - began, peak


def measure(line: tdalbpc.Line, limit: float, threads: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        spec, saved = Path(folder) / "line.tda", Path(folder) / "plan.json"
        spec.write_text(tdalbpc.dumps(line))
        seconds, peak = run(
            "solve", spec, "--then=none", "--time-limit", limit, "--threads", threads, "-o", saved
        )
        plan = tdalbpc.read_plan(saved) if saved.exists() else None
    if plan and plan.plan:
        assert not tdalbpc.verify(line, plan)
    workers = f"{plan.workers} / {plan.lower_bound}" if plan and plan.plan else "no plan"
    return f"{limit:g} s | {seconds:.2f} s | {workers} | {peak / 10**6:.0f} MB"


def first_plan_seconds(line: tdalbpc.Line, threads: int) -> float:
    """For a `solve` call that is stopped at its first plan, which it then verifies and returns."""
    began, stop = time.monotonic(), threading.Event()
    plan = tdalbpc.solve(line, threads=threads, stop=stop, progress=lambda step: step.best and stop.set())
    assert plan.plan
    return time.monotonic() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limits", nargs="+", type=float, default=[3, 10], help="the commands' time limits")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--every", type=int, default=7, help="take every n-th of the 21 lines")
    args = parser.parse_args()
    compiled.load_now(print)
    print("| Line | First plan of `solve` | Limit | Whole command | Workers / bound | Peak memory |")
    print("| --- " * 6 + "|")
    for case in [case for case in cases(args.folder, "otto") if "n=1000" in case.name][:: args.every]:
        line = real_line(case.line())
        first = first_plan_seconds(line, args.threads)
        for limit in args.limits:
            print(f"| {case.name} | {first:.2f} s | {measure(line, limit, args.threads)} |", flush=True)


if __name__ == "__main__":
    main()
