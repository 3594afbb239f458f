"""Lines with operators at the edges: stations that stay empty, and hundreds of operators."""

import time
from fractions import Fraction

import pytest

from tdalbpc import loads
from tdalbpc.line import Operator
from tdalbpc.lowering import lower
from tdalbpc.lowering.operators import timings
from tdalbpc.presolve import presolve
from tdalbpc.problem.job import Job, Ledger
from tdalbpc.search import compiled
from tdalbpc.search.passes import Attempt, Passes
from tests.generate_operators import operator_case


def test_a_narrow_pass_leaves_one_operator_at_an_empty_station():
    """With models' peaks, the search does not see that a second one there is spare."""
    tasks = "".join(f"task t{n} {ticks} after first\n" for n, ticks in enumerate([6, 3, 9]))
    staff = "".join(f"operator w{n} {pace}%\n" for n, pace in enumerate([80, *[50, 120] * 2, 120, 50, 120]))
    models = "model x 1\nmodel y 1\ntime t0 8 for x\n"
    problem = lower(loads(f"parallel 2\ntask first 3\nplace first at 3\n{tasks}{models}{staff}"))
    job = Job(problem, presolve(problem, enabled=False), Ledger(problem), time.monotonic() + 120)
    passes = Passes(job, compiled.load_now(print))
    for _ in range(2):
        passes.attempt(Attempt(False, False, passes.blends[0], 1, 0))
    assert [(each.steps, each.kind.workers) for each in job.ledger.balance.stations[:2]] == [((), 1)] * 2


@pytest.mark.parametrize("seed", range(40))
def test_the_timings_are_the_lines_own(seed):
    line = operator_case(seed, "workers").line
    for number, (operator, own) in enumerate(zip(line.operators, timings(line), strict=True)):
        for at, task in enumerate(line.tasks):
            times = tuple(line.time_by(number, at, ticks) for ticks in task.model_times or [task.time])
            if None in times:
                assert own[at] is None
            else:
                assert own[at] == (Fraction(operator.pace_at(at, task)) / 100 if task.splits else times)


def crowded_line(paces):
    tasks = "".join(f"task t{n} {20 + n % 5}\n" for n in range(100))
    return loads(tasks + "".join(f"operator w{n} {pace}%\n" for n, pace in enumerate(paces)))


def test_a_time_is_worked_out_once_for_each_pace(monkeypatch):
    line, asked, time_for = crowded_line([77, 91] * 40), [], Operator.time_for
    monkeypatch.setattr(Operator, "time_for", lambda *given: asked.append(given) or time_for(*given))
    assert lower(line).work == lower(line).work
    assert len(asked) == 2 * 5


def test_the_first_plan_for_the_shortest_cycle_is_near_the_bound():
    problem = lower(crowded_line(range(90, 130)))
    found = presolve(problem, quick=True, go_on=lambda work: False)
    assert problem.value(found.balance) <= 2 * found.lower_bound
