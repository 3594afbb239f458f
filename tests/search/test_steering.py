"""The scores that change along the line, and the choice among the blends. Effort is counted, not timed."""

import random
import time
from dataclasses import replace
from decimal import Decimal

from tdalbpc.line import Attribute, Limit, Line, Task
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.job import Job, Ledger
from tdalbpc.search import beam, compiled, scheduler
from tdalbpc.search.heads import find_heads
from tdalbpc.search.instance import Instance
from tdalbpc.search.passes import Attempt, Passes
from tdalbpc.search.penalty_bound import PenaltyPricing
from tdalbpc.search.prices import PenaltyPrices
from tdalbpc.search.scoring import Allowed, pass_settings
from tdalbpc.search.steering import steering_for
from tdalbpc.search.tuning import Tuning
from tdalbpc.studies.divide import divide
from tests.cases import Case


def always(work):
    return True


def seeded_line(seed, count, times, reach):
    """Each task follows two of the `reach` tasks before it."""
    rng = random.Random(seed)
    tasks = tuple(Task(f"t{n}", rng.randint(*times)) for n in range(count))
    arcs = {(rng.randrange(max(0, b - reach), b), b) for b in range(1, count) for _ in range(2)}
    return Line(tasks, tuple(sorted(arcs)), cycle=1000)


def one_pass(instance, stations, blend, prices):
    run = pass_settings(instance, Allowed(stations), blend, 0)
    steering = steering_for(instance, run, blend, prices)
    balance = (
        beam.BeamSearch(compiled.load_now(print), instance, run, 16, 1e99, steering=steering)
        .search(always)
        .balance
    )
    assert not (balance and balance_violations(instance.problem, balance))
    return balance


def test_a_pass_that_sees_deadlines_coming_needs_fewer_stations_under_a_limit_on_kinds():
    totals = {0: 0, 1: 0}
    for seed in range(15):
        line, rng = seeded_line(seed, 120, (20, 300), 20), random.Random(seed)
        tasks = (replace(t, attributes=(Attribute("tool", rng.choice("abcde")),)) for t in line.tasks)
        problem = lower(replace(line, tasks=tuple(tasks), limits=(Limit("tool", Decimal(2), True),)))
        heads = find_heads(problem, 1000, always)
        instance = Instance(problem, 1000, 120, heads=heads)
        for weight in totals:
            blend = Tuning.blends[0]._replace(deadline=weight)
            totals[weight] += next(
                n for n in range(heads.stations, 120) if one_pass(instance, n, blend, PenaltyPrices())
            )
    assert totals[1] < totals[0]


def test_a_penalty_that_costs_what_the_line_can_spare_beats_a_fixed_cost():
    """A pass that finds no plan counts as dividing every task that it can."""
    steered, totals = Tuning.penalty_blends[0], {}
    for seed in range(6):
        line = divide(seeded_line(seed, 120, (300, 700), 30), "1.2")
        stations, most = line.work // 1000 + 2, sum(len(s.pieces) for t in line.tasks for s in t.splits)
        problem = Case(replace(line, stations=stations), "penalty").problem
        pricing = PenaltyPricing(problem, usable_ways(problem, 1000), 1000)
        prices = pricing.least_penalty(stations, compiled.load_now(print).best_load, always)
        instance = Instance(problem, 1000, stations)
        for blend in (steered, *Tuning.blends):
            balance = one_pass(instance, stations, blend, prices)
            totals[blend] = totals.get(blend, 0) + (balance.penalty if balance else most)
    assert totals.pop(steered) < min(totals.values()) / 2


def priced_passes(line):
    problem = lower(line)
    job = Job(problem, presolve(problem, quick=True), Ledger(problem), time.monotonic() + 600)
    job.ledger.offer(job.presolved.balance, "presolve")
    passes = Passes(job, compiled.load_now(print))
    passes.price()
    return passes


def test_a_long_line_keeps_only_the_blends_that_did_best():
    passes = priced_passes(seeded_line(0, 400, (250, 750), 40))
    start = passes.ledger.value
    scheduler.choose_blends(passes, 4)
    assert len(passes.blends) < len(Tuning.blends)
    assert (
        passes.reach(Attempt(False, False, passes.blends[0], 4, 0), start - 1) == passes.ledger.value < start
    )


def test_a_short_line_keeps_them_all():
    passes = priced_passes(seeded_line(0, 100, (250, 750), 40))
    scheduler.choose_blends(passes, 4)
    assert passes.blends == Tuning.blends
