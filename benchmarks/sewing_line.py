"""Times the whole `solve` command on invented sewing lines: 120 operations, 60 operators and `parallel 3`."""

import argparse
import random

from large_line import first_plan_seconds, measure

import tdalbpc
from tdalbpc.search import compiled

OPERATIONS, OPERATORS = 120, 60
MACHINES = {"lockstitch": 6, "overlock": 4, "flatlock": 2, "iron": 2, "bartack": 1, "button": 1, "eyelet": 1}
STEPS_BACK = (1, 1, 1, 2, 3, 8, 15)  # to a predecessor
SLACK = 1.5  # the cycle time, against the work for each operator


def sewing_line(seed: int) -> tdalbpc.Line:
    """Each operator knows one to three machines at 60% to 120%, and at least three know each machine."""
    rng, names, builder = random.Random(seed), list(MACHINES), tdalbpc.LineBuilder(f"seed {seed}", parallel=3)
    times = [round(3 + rng.lognormvariate(3.1, 0.55)) for _ in range(OPERATIONS)]
    for number, time in enumerate(times):
        before = {number - back for back in rng.choices(STEPS_BACK, k=rng.choice([0, *[1] * 6, *[2] * 3]))}
        [machine] = rng.choices(names, MACHINES.values())
        after = [f"op{each}" for each in sorted(before) if each >= 0]
        builder.task(f"op{number}", time, after=after, attributes={"machine": machine})
    for number in range(OPERATORS):
        builder.operator(f"w{number}", None)
        known = rng.choices(names, MACHINES.values(), k=rng.randint(1, 3))
        known[0] = names[number % len(names)] if number < 3 * len(names) else known[0]
        for machine in dict.fromkeys(known):
            builder.skill(f"w{number}", rng.randrange(60, 125, 5), on={"machine": machine})
    return tdalbpc.retime(builder.build(), cycle=round(SLACK * sum(times) / OPERATORS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limits", nargs="+", type=float, default=[3, 10], help="the commands' time limits")
    parser.add_argument("--lines", type=int, default=5)
    args = parser.parse_args()
    compiled.load_now(print)
    print("| Line | First plan of `solve` | Limit | Whole command | Workers / bound | Peak memory |")
    print("| --- " * 6 + "|")
    for line in map(sewing_line, range(args.lines)):
        first = first_plan_seconds(line, threads=1)
        for limit in args.limits:
            print(f"| {line.name} | {first:.2f} s | {measure(line, limit, threads=1)} |", flush=True)


if __name__ == "__main__":
    main()
