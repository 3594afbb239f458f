"""How many lines of each set get a certificate that proves the plan optimal, and how large and slow it is."""

import argparse
import json
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

from cases import SETS, cases

from tdalbpc import solve
from tdalbpc.search.compiled import load_now
from tdalbpc.solving.certify import certify
from tdalbpc.verifier.proofs import verify_proof


def measure(limit, case):
    line = case.line()
    plan = solve(line, time_limit=limit, threads=1, then="none")
    with tempfile.TemporaryDirectory() as folder:
        path, start = Path(folder) / "proof.json", time.monotonic()
        certify(line, plan, path, time_limit=limit)
        written = time.monotonic()
        confirmed = verify_proof(line, plan, path)
        figures = {
            "write s": written - start,
            "check s": time.monotonic() - written,
            "kB": path.stat().st_size / 1000,
        }
        [claim] = json.loads(path.read_text("utf-8"))["claims"]
    assert case.reference is None or confirmed.lower_bound <= case.reference, case.name
    kind = (
        "before and after" if len(claim.get("steps", ())) > 1 else "prices" if "prices" in claim else "totals"
    )
    return confirmed, kind, figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="+", choices=SETS)
    parser.add_argument("--limit", type=float, default=10, help="seconds to solve, and again to certify")
    parser.add_argument("--jobs", type=int, default=1, help="lines at a time")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th line")
    parser.add_argument("--verbose", action="store_true", help="name the lines that are not proved")
    args = parser.parse_args()
    load_now(print)
    with ProcessPoolExecutor(args.jobs) as pool:
        for name in args.sets:
            chosen = cases(args.folder, name)[:: args.every]
            results = list(pool.map(partial(measure, args.limit), chosen))
            kinds = Counter(kind for confirmed, kind, _ in results if confirmed.optimal)
            print(f"{name}: {kinds.total()} of {len(chosen)} proved optimal, by {dict(kinds)}")
            for key in results[0][2]:
                values = [figures[key] for _, _, figures in results]
                print(f"  {key}: median {median(values):.3f}, most {max(values):.2f}", flush=True)
            for case, (confirmed, _, _) in zip(chosen, results, strict=True):
                if args.verbose and not confirmed.optimal:
                    print(f"  {case.name}: {confirmed.lower_bound} against {confirmed.value}")


if __name__ == "__main__":
    main()
