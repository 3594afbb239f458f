"""Solves the specs that `checkouts.py` sends, a line of JSON each. It must run on every release."""

import json
import sys
import time
from importlib import import_module

import tdalbpc


def first_objective_only() -> dict[str, str]:
    """A release that does not know `then="none"` stops after the first objective anyway."""
    try:
        tdalbpc.solve(tdalbpc.loads("cycle 1\ntask a 1"), then="none")
    except tdalbpc.InputError:
        return {}
    return {"then": "none"}


def main(limit: float, threads: int) -> None:
    # The libraries and the compiled code are loaded before anything is timed.
    import_module("highspy")
    import_module("tdalbpc.search.compiled").load_now(lambda message: None)
    options = first_objective_only()
    print(json.dumps(tdalbpc.__file__), flush=True)
    for request in sys.stdin:
        line = tdalbpc.loads(json.loads(request))
        began = time.monotonic()
        plan = tdalbpc.solve(line, time_limit=limit, threads=threads, **options)
        seconds = time.monotonic() - began
        value = int(getattr(plan, plan.objective)) if plan.plan else None
        print(json.dumps([value, int(plan.lower_bound or 0), seconds]), flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]))
