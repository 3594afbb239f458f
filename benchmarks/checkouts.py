"""Compares two checkouts of the project, such as a release and this one, on the same lines.

They take turns on each line, and swap who goes first, so that changes in the machine's speed hit both alike.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

from cases import SETS, cases
from results import Result, ResultFile, Runs, by_run, print_table

import tdalbpc

WORKER = Path(__file__).with_name("checkout_worker.py")


class Checkout:
    """A process that solves specs with the code in one folder."""

    def __init__(self, folder: Path, limit: float, threads: int) -> None:
        self.folder = folder.resolve()
        self.process = subprocess.Popen(
            [sys.executable, WORKER, str(limit), str(threads)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": str(self.folder)},
            text=True,
        )
        if Path(self._reply()).parents[1] != self.folder:
            sys.exit(f"{folder} holds no tdalbpc package")

    def solve(self, spec: str) -> list:
        """The value, the bound and the seconds."""
        print(json.dumps(spec), file=self.process.stdin, flush=True)
        return self._reply()

    def _reply(self):
        return json.loads(self.process.stdout.readline() or sys.exit(f"the code in {self.folder} failed"))


def print_differences(runs: Runs) -> None:
    for name in dict.fromkeys(name for name, _ in runs):
        pairs = list(zip(runs[name, "old"], runs[name, "new"], strict=True))
        if proved := [(old.seconds, new.seconds) for old, new in pairs if old.proved and new.proved]:
            before, after = map(sum, zip(*proved, strict=True))
            ratio = geometric_mean(new / old for old, new in proved)
            print(
                f"\n{name}: the {len(proved)} lines that both prove take {before:.2f} s, then {after:.2f} s. "
                f"The geometric mean of new / old is {ratio:.2f}."
            )
        for old, new in pairs:
            if (old.value, old.bound) != (new.value, new.bound):
                print(f"{name}, {old.line}: {old.bound}..{old.value}, then {new.bound}..{new.value}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("sets", nargs="+", choices=SETS)
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--every", type=int, default=1, help="take only every n-th line")
    parser.add_argument(
        "--save", type=argparse.FileType("w"), default="-", help="the TSV file for each line's result"
    )
    args = parser.parse_args()
    turns = [(age, Checkout(getattr(args, age), args.limit, args.threads)) for age in ("old", "new")]
    saved = ResultFile(args.save)
    for name in args.sets:
        for case in cases(args.folder, name)[:: args.every]:
            spec = tdalbpc.dumps(case.line())
            for age, checkout in turns:
                saved.add(Result(name, age, case.name, case.reference, *checkout.solve(spec)))
            turns.reverse()
    print_table(runs := by_run(saved.results))
    print_differences(runs)


if __name__ == "__main__":
    main()
