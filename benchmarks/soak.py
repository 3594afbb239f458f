"""Runs the commands as users do on many lines, and lists each run that ends in no valid plan or proof.

`mixed` lines are seeded, and get every command. The others get the three kinds of `solve`, and `rebalance`.
"""

import argparse
import sys
import tempfile
import traceback
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from cases import cases

import tdalbpc
from tdalbpc.search import compiled

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.users import User, mixed_line


def lines(folder: Path, name: str, seeds: range) -> dict[str, tdalbpc.Line]:
    if name == "mixed":
        return {f"seed {seed}": mixed_line(seed) for seed in seeds}
    if name == "plant":
        return {case.name: case.line() for case in cases(folder, name)}
    # Each of Scholl's graphs at its shortest cycle time, which leaves the most work for parallel workers.
    graphs = {case.path: case for case in sorted(cases(folder, "scholl"), key=lambda case: -int(case.cycle))}
    return {
        f"{case.name} parallel={workers}": tdalbpc.retime(case.line(), parallel=workers)
        for case in graphs.values()
        for workers in (2, 3)
    }


def faults(commands: tuple, seconds: float, line: tdalbpc.Line) -> list[str]:
    found = []
    with tempfile.TemporaryDirectory() as folder:
        user = User(line, Path(folder), seconds)
        for command in commands:
            try:
                command(user)
            except Exception:
                found.append(f"{command.__name__}: {traceback.format_exc(limit=-2)}")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="+", choices=("plant", "parallel", "mixed"))
    parser.add_argument("--limit", type=float, default=3, help="seconds for each command")
    parser.add_argument("--seeds", type=int, nargs=2, default=(100, 130), metavar=("FIRST", "END"))
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    compiled.load_now(print)
    failed = 0
    with ProcessPoolExecutor(args.jobs) as pool:
        for name in args.sets:
            named, before = lines(args.folder, name, range(*args.seeds)), failed
            commands = User.COMMANDS if name == "mixed" else User.SOLVES
            results = pool.map(partial(faults, commands, args.limit), named.values())
            for line, found in zip(named, results, strict=True):
                failed += len(found)
                print("".join(f"{line}, {fault}\n" for fault in found), end="", flush=True)
            runs = len(named) * len(commands)
            print(f"{name}: {len(named)} lines, {runs} runs, {failed - before} failed", flush=True)
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
