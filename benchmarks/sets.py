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

from cases import SETS, Case, cases
from peers import PEERS, Answer
from results import Result, ResultFile, by_run, plot, print_table

import tdalbpc

OURS = ("search", "command")  # the `solve` call, and the whole `tdalbpc solve` process
GRACE = 8  # seconds past the limit, for building a model, before a peer is ended


def warm_up(solver: str) -> None:
    """Load the solver, and for ours the compiled code, before anything is timed."""
    if solver in PEERS:
        import_module(PEERS[solver].library)
    else:
        import_module("tdalbpc.search.compiled").load_now(lambda message: None)


def measure(name: str, solver: str, limit: float, threads: int, case: Case) -> Result:
    line = case.line()
    began = time.monotonic()
    if solver in PEERS:
        answer = run_peer(PEERS[solver].models[name], line, limit)
    else:
        answer = (run_search if solver == "search" else run_command)(line, limit, threads)
    value, bound = (None if number is None else int(number) for number in answer)
    return Result(name, solver, case.name, case.reference, value, bound or 0, time.monotonic() - began)


def run_search(line: tdalbpc.Line, limit: float, threads: int) -> Answer:
    plan = tdalbpc.solve(line, time_limit=limit, threads=threads, then="none")
    return getattr(plan, plan.objective), plan.lower_bound


def run_command(line: tdalbpc.Line, limit: float, threads: int) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        (spec := Path(folder) / "line.tda").write_text(tdalbpc.dumps(line))
        options = ["--json", "--then", "none", "--time-limit", str(limit), "--threads", str(threads)]
        done = subprocess.run([sys.executable, "-m", "tdalbpc", "solve", spec, *options], capture_output=True)
    plan = json.loads(done.stdout)
    return plan[plan["objective"]], plan["lower_bound"]


def run_peer(model, line: tdalbpc.Line, limit: float) -> Answer:
    ours, theirs = multiprocessing.Pipe()
    peer = multiprocessing.get_context("fork").Process(target=lambda: theirs.send(model(line, limit)))
    peer.start()
    peer.join(limit + GRACE)
    if peer.exitcode == 1:  # an exception, such as a plan that fails its check, must not pass for "no plan"
        raise RuntimeError(f"{model.__name__} failed on {line.name}")
    peer.kill()
    return ours.recv() if ours.poll() else (None, 0)


def sets_for(solver: str, args: argparse.Namespace) -> list[str]:
    if solver in PEERS:
        return [name for name in args.peers if name in PEERS[solver].models]
    return args.sets if solver == "search" else args.command


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="+", choices=SETS)
    for option, purpose in (
        ("--peers", "for the peers to solve too"),
        ("--command", "to time whole commands on"),
    ):
        parser.add_argument(option, nargs="*", default=[], choices=SETS, help=f"the sets {purpose}")
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="lines solved at a time")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th line")
    parser.add_argument("--peers-every", type=int, default=1, help="give the peers only every n-th of those")
    parser.add_argument(
        "--save", type=argparse.FileType("w"), default="-", help="the TSV file for each line's result"
    )
    parser.add_argument("--plot", type=Path, help="draw lines proved against time")
    return parser.parse_args()


def main() -> None:
    args = arguments()
    saved = ResultFile(args.save)
    for solver in (*OURS, *PEERS):
        every = args.every * (args.peers_every if solver in PEERS else 1)
        # Each solver has processes of its own, since their native libraries can clash.
        with ProcessPoolExecutor(args.jobs, multiprocessing.get_context("spawn"), warm_up, (solver,)) as pool:
            for name in sets_for(solver, args):
                run = partial(measure, name, solver, args.limit, args.threads)
                for result in pool.map(run, cases(args.folder, name)[::every]):
                    saved.add(result)
    print_table(runs := by_run(saved.results))
    if args.plot:
        plot(runs, args.limit, args.plot)


if __name__ == "__main__":
    main()
