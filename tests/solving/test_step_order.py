"""A station's steps keep today's order where they can."""

import random
from dataclasses import replace
from itertools import permutations

import pytest

import tdalbpc
from tdalbpc.lowering.step_order import in_order_of, with_todays_order
from tdalbpc.reports.restate import restated
from tests.generate import real_case
from tests.report.lines import by_hand

SPEC = "cycle 10\ntask a 2\ntask b 2\ntask c 2\ntask d 2\ntask e 2\n"


def orders(plan):
    return [" ".join(entry.id for entry in station.tasks) for station in plan.plan]


@pytest.mark.parametrize(
    ("rules", "today", "new", "wanted"),
    [
        ("", ["c b a", "e d"], ["a b c d e"], ["c b a e d"]),
        ("d -> b", ["c b a", "e d"], ["a c d b e"], ["c e d b a"]),
        ("a -> c", ["c b a", "e d"], ["a b c", "d e"], ["b a c", "e d"]),
        ("a -> d\ne -> b", ["b a", "d e c"], ["a c d e b"], ["a d e b c"]),  # only the larger group can
        ("e -> a", ["b a", "d c"], ["b e a", "c d"], ["b e a", "d c"]),  # a new task
        ("layout u", ["b a | d c e"], ["a b e | c d"], ["b a e d c"]),
        ("split a into 1, 1 defer\na -> b", ["a:1", "b a:1"], ["a:1", "a:1 b"], ["a", "b a"]),
        ("split a into 1, 1 defer until b\na -> b", ["a:1", "b a:1"], ["a:1", "a:1 b"], ["a", "a b"]),
        ("split a into 1, 1\na -> b", ["a:1", "b a:1"], ["a:1", "a:1 b"], ["a", "a b"]),
    ],
)
def test_cases(rules, today, new, wanted):
    line = tdalbpc.loads(SPEC + rules)
    assert orders(in_order_of(line, by_hand(line, *new), by_hand(line, *today))) == wanted


@pytest.mark.parametrize("seed", range(60))
def test_every_order_that_the_verifier_allows_is_kept_and_no_other(seed):
    line, rng = real_case(seed, "stations").line, random.Random(seed)
    plan = tdalbpc.solve(line, explain=False, then="none")
    for at, station in enumerate(plan.plan):
        every = list(permutations(station.tasks[:5]))
        for tasks in rng.sample(every, min(len(every), 8)):
            shuffled = replace(station, tasks=(*tasks, *station.tasks[5:]))
            today = replace(plan, plan=(*plan.plan[:at], shuffled, *plan.plan[at + 1 :]))
            ordered = in_order_of(line, plan, today)
            assert tdalbpc.verify(line, ordered) == []
            assert (ordered == today) == (tdalbpc.verify(line, today) == [])
            assert with_todays_order(line, plan, today) == ordered


def test_restating_and_the_report_keep_an_order():
    line = tdalbpc.loads(SPEC + "together a, c")
    plan = by_hand(line, "c b a", "e d")
    assert orders(restated(line, plan)) == orders(tdalbpc.report(line, plan).plan) == ["c b a", "e d"]


def test_rebalance_and_solve_from_keep_an_order():
    line = tdalbpc.loads(SPEC.replace("cycle 10", "cycle 6"))
    today = by_hand(line, "d c b a", "e")
    for plan in (tdalbpc.rebalance(line, today).plan, tdalbpc.solve(line, start_from=today)):
        stayed = [entry.id for entry in plan.plan[0].tasks]
        assert len(stayed) == 3 and stayed == sorted(stayed, reverse=True)
