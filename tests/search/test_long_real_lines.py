"""Stretches and polish on lines beyond the oracle that mix the whole language."""

import random
import threading
import time
from dataclasses import replace
from itertools import islice

import pytest

from tdalbpc.explaining.conflict import seek_any_plan
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import staffed
from tdalbpc.problem.job import Job, Ledger, Settings
from tdalbpc.runner import Runner
from tdalbpc.search import beam, compiled, scheduler
from tdalbpc.search.bounds import size_of
from tdalbpc.search.instance import Instance
from tdalbpc.search.passes import Passes
from tdalbpc.search.polish import Polish
from tdalbpc.search.scoring import pass_settings
from tdalbpc.search.stretch import cut
from tdalbpc.search.tuning import Tuning
from tests.cases import Case
from tests.generate import ALL, long_real_line

OBJECTIVES = ["workers", "cycle", "penalty", "moves", "evenness"]


def job_from(problem, balance):
    job = Job(problem, presolve(problem, enabled=False), Ledger(problem), time.monotonic() + 120)
    job.ledger.offer(balance, "presolve")
    return job


def first_plan(line):
    """From one narrow pass, which divides tasks freely."""
    instance = Instance(lower(line), line.cycle, 200)
    run = pass_settings(instance, size_of(instance.problem, 200), Tuning.blends[0], 0)
    return beam.BeamSearch(compiled.load_now(print), instance, run, 8, 1e99).search(lambda work: True).balance


def posed(seed, objective):
    """A problem, and a plan for it that leaves much to gain."""
    features = ALL if seed == 0 else ["splits", *random.Random(seed).sample(ALL, 4)]
    line = long_real_line(seed, 60, features)
    first, home = lower(line), {}
    if objective == "cycle":
        runner = Runner("search", Settings(), threading.Event())
        balance = seek_any_plan(runner, lower(replace(line, cycle=45)), 60).balance
    else:
        balance = first_plan(line)
    if objective == "moves":
        for piece in first_plan(replace(line, cycle=31)).placements:
            for task in first.items[piece.item].tasks:
                home[task] = home.get(task, frozenset()) | {piece.station}
    heads = {"workers" if line.parallels else "stations": first.value(balance) + 2 * (objective == "cycle")}
    line = replace(line, cycle=None if objective == "cycle" else 33, **heads)
    problem = Case(line, first.objective.name if objective == "workers" else objective, home).problem
    balance = staffed(problem, balance)
    return (replace(problem, max_moves=problem.moves(balance)) if home else problem), balance


def check_stretches(seed, objective):
    (problem, balance), gained = posed(seed, objective), 0
    for first in random.Random(seed).sample(range(1, len(balance.stations) - 2), 4):
        stretch = cut(problem, balance, first, first + 2)
        part = stretch.problem
        assert not balance_violations(part, stretch.balance)
        assert stretch.splice(stretch.balance, close_up=False) == balance
        job = job_from(part, stretch.balance)
        scheduler.run(Passes(job, compiled.load_now(print)), 1, 2**8)
        whole, gain = (
            stretch.splice(job.ledger.balance, False),
            part.value(stretch.balance) - job.ledger.value,
        )
        assert not balance_violations(problem, whole)
        assert problem.value(whole) == problem.value(balance) - gain
        gained += gain
    return gained


@pytest.mark.parametrize("objective", ["penalty", "moves", "evenness"])
def test_what_a_stretch_gains_the_whole_plan_gains(objective):
    assert sum(check_stretches(seed, objective) for seed in range(5)) > 0


def check_polish(seed, objective):
    problem, balance = posed(seed, objective)
    job = job_from(problem, balance)
    compiled.load_now(print)
    polish = Polish(Passes(job, compiled.ready))
    for work in islice(polish.rounds(), 8):
        work()
        assert not balance_violations(problem, polish.current)
    return problem.value(balance) - job.ledger.value


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_polish_alone_improves_plans_and_keeps_them_valid(objective):
    assert sum(check_polish(seed, objective) for seed in range(3)) > 0
