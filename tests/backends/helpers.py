"""Runs one backend on one problem, with nothing of `solve` around it."""

import os
import time
from dataclasses import replace

import pytest

from tdalbpc.backends import NAMES, get_backend
from tdalbpc.errors import BackendError
from tdalbpc.line import Line, Piece, Split, Task
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem.job import Job, Ledger, Settings

EXTERNAL = [name for name in NAMES if name != "search"]
COMMERCIAL = ("cplex", "gurobi")

# Three stations undivided, two with c in pieces.
DIVIDED = Line(
    (Task("a", 6), Task("b", 6), Task("c", 6, splits=(Split((Piece(3, 1), Piece(3, 1))),))), cycle=10
)


def need(name):
    """The backend. A user may lack any solver, but CI must have every free one."""
    try:
        return get_backend(name)
    except BackendError as error:
        if os.environ.get("CI", "").lower() == "true" and name not in COMMERCIAL:
            pytest.fail(str(error))
        pytest.skip(str(error))


def make_job(problem, *, seconds=60, presolved=False, start=None, on_change=None, **settings):
    """A job whose ledger holds presolve's plan, if any, but no bound: proofs must come from the backend."""
    problem = lower(problem) if isinstance(problem, Line) else problem
    found = presolve(problem, enabled=presolved)
    ledger = Ledger(problem)
    if start := start or found.balance:
        ledger.offer(start, "presolve")
    ledger._on_change = on_change
    return Job(problem, found, ledger, time.monotonic() + seconds, Settings(presolve=presolved, **settings))


def run(name, problem, **options):
    backend, job = need(name), make_job(problem, **options)
    backend.run(replace(job, deadline=time.monotonic() + options.get("seconds", 60)))
    return job.ledger


def whole_tasks(times, **fields):
    return Line(tuple(Task(f"t{number}", time) for number, time in enumerate(times)), **fields)
