"""Solves the public benchmark sets with the default backend and with its peers, and compares the results."""

import argparse
import json
import multiprocessing
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import NamedTuple

from cases import SETS, Case, cases
from peers import PEERS

import tdalbpc

OURS = ("search", "command")  # the `solve` call, and the whole `tdalbpc solve` process
GRACE = 8  # seconds past the limit, for building a model, before a peer is ended


class Result(NamedTuple):
    stations: int | None
    bound: int
    seconds: float

    @property
    def proved(self) -> bool:
        return self.stations == self.bound


def warm_up(solver: str) -> None:
    """Load the solver, and for ours the compiled code, before anything is timed."""
    if solver in PEERS:
        import_module(PEERS[solver][1])
    else:
        import_module("highspy")
        import_module("tdalbpc.search.compiled").load_now(lambda message: None)


def measure(solver: str, limit: float, threads: int, case: Case) -> Result:
    line = case.line()
    began = time.monotonic()
    if solver == "search":
        plan = tdalbpc.solve(line, time_limit=limit, threads=threads)
        return Result(plan.stations, int(plan.lower_bound), time.monotonic() - began)
    if solver == "command":
        with tempfile.TemporaryDirectory() as folder:
            (spec := Path(folder) / "line.tda").write_text(tdalbpc.dumps(line))
            options = ["--json", "--time-limit", str(limit), "--threads", str(threads)]
            done = subprocess.run(
                [sys.executable, "-m", "tdalbpc", "solve", spec, *options], capture_output=True
            )
        plan = json.loads(done.stdout)
        return Result(plan["stations"], plan["lower_bound"], time.monotonic() - began)
    ours, theirs = multiprocessing.Pipe()
    peer = multiprocessing.get_context("fork").Process(
        target=lambda: theirs.send(PEERS[solver][0](line, limit))
    )
    peer.start()
    peer.join(limit + GRACE)
    peer.kill()
    return Result(*(ours.recv() if ours.poll() else (None, 0)), time.monotonic() - began)


def summary(name: str, solver: str, chosen: list[Case], results: list[Result]) -> str:
    planned = [(r.stations, case.reference) for case, r in zip(chosen, results, strict=True) if r.stations]
    cells = (
        name,
        solver,
        f"{sum(r.proved for r in results)} of {len(results)}",
        len(results) - len(planned),
        f"{sum(count > best for count, best in planned)} / {sum(count < best for count, best in planned)}",
        f"{sum(count for count, _ in planned):,} / {sum(best for _, best in planned):,}",
        f"{median(r.seconds for r in results):.2f} s",
    )
    return f"| {' | '.join(map(str, cells))} |"


def plot(runs: dict[tuple[str, str], list[Result]], limit: float, path: Path) -> None:
    import matplotlib.pyplot as plt

    solvers = list(dict.fromkeys(solver for _, solver in runs))
    names = list(dict.fromkeys(name for name, solver in runs if solver in PEERS)) or [next(iter(runs))[0]]
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "plot"})
    figure, [panels] = plt.subplots(
        1, len(names), figsize=(3.6 * len(names), 3.6), squeeze=False, layout="constrained"
    )
    curves = {}
    for panel, name in zip(panels, names, strict=True):
        for number, solver in enumerate(solvers):
            if results := runs.get((name, solver)):
                times = sorted(min(max(r.seconds, 0.01), limit) for r in results if r.proved)
                counts = [*range(len(times) + 1), len(times)]
                [curves[solver]] = panel.step([0.01, *times, limit], counts, f"C{number}", where="post")
                panel.set(title=f"{name} ({len(results)} lines)", ylim=(0, 1.03 * len(results)))
        panel.set(xscale="log", xlim=(0.01, limit), xlabel="seconds")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("lines proved")
    figure.legend(curves.values(), curves, loc="outside lower center", ncols=len(curves), frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="+", choices=SETS)
    parser.add_argument(
        "--peers", nargs="*", default=[], choices=SETS, help="the sets for the peers to solve too"
    )
    parser.add_argument(
        "--command", nargs="*", default=[], choices=SETS, help="the sets to time whole commands on"
    )
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="lines solved at a time")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th line")
    parser.add_argument("--plot", type=Path, help="draw lines proved against time")
    args = parser.parse_args()
    print("solver\tline\tcycle\tdelta\treference\tstations\tbound\tseconds")
    runs, table = {}, []
    for solver in (*OURS, *PEERS):
        # Each solver has processes of its own, since their native libraries can clash.
        with ProcessPoolExecutor(args.jobs, multiprocessing.get_context("spawn"), warm_up, (solver,)) as pool:
            for name in {"search": args.sets, "command": args.command}.get(solver, args.peers):
                chosen = cases(args.folder, name)[:: args.every]
                if solver in PEERS and chosen[0].delta and not PEERS[solver][2]:
                    continue
                results = runs[name, solver] = []
                measured = pool.map(partial(measure, solver, args.limit, args.threads), chosen)
                for case, result in zip(chosen, measured, strict=True):
                    cells = (solver, case.path.stem, case.cycle or "", case.delta or "", case.reference)
                    print(*cells, *result[:2], f"{result.seconds:.2f}", sep="\t", flush=True)
                    results.append(result)
                table.append((SETS.index(name), summary(name, solver, chosen, results)))
    print("| Set | Solver | Proved | No plan | Above / below the reference | Stations / reference | Median |")
    print(*(row for _, row in sorted(table, key=lambda entry: entry[0])), sep="\n")
    if args.plot:
        plot(runs, args.limit, args.plot)


if __name__ == "__main__":
    main()
