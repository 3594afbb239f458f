from dataclasses import replace
from decimal import Decimal

import pytest

from tdalbpc.errors import BackendError
from tdalbpc.line import Line, Piece, Place, Split, Task
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import to_balance, to_plan
from tdalbpc.problem import Placement
from tdalbpc.problem.balance import Workstation
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import balance_of
from tdalbpc.problem.job import Ledger
from tdalbpc.verifier import verify

WAYS = (Split((Piece(6, 1), Piece(2, 1))), Split((Piece(4), Piece(4), Piece(2), Piece(2)), pool=True))
LINE = Line((Task("a", 3), Task("b", 8, splits=WAYS), Task("c", 6)), ((0, 1), (1, 2)), cycle=10)
A, C = (0, 1, 3, 0), (2, 2, 6, 0)
B = [(1, 1, 6, 1), (1, 2, 2, 1)]


def placed(*rows):
    return tuple(Placement(*row) for row in rows)


def balance(*rows):
    return balance_of(lower(LINE), placed(*rows))


GOOD = placed(A, *B, C)


def test_a_valid_plan_passes_and_has_the_right_figures():
    plan = to_plan(LINE, GOOD)
    assert verify(LINE, plan) == []
    assert set(to_balance(LINE, lower(LINE), plan).placements) == set(GOOD)
    metrics = plan.metrics
    assert (metrics.efficiency, metrics.utilisation, metrics.smoothness) == (0.85, 0.95, 1)
    assert (plan.stations, plan.penalty, metrics.idle, metrics.line_time) == (2, 2, 1, 19)


def test_a_pool_offers_any_subset_that_adds_up():
    assert balance_violations(lower(LINE), balance(A, (1, 1, 4), (1, 2, 2), (1, 3, 2), (2, 3, 6))) == []


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([A, *B], "'c' is in no station"),
        ([A, B[0], C], "'b' takes 8"),
        ([A, (1, 2, 6, 1), (1, 2, 2, 1), (2, 3, 6)], "different stations"),
        ([A, (1, 1, 6, 0), (1, 2, 2, 0), C], "does not offer"),
        ([A, (1, 1, 6, 1), (1, 2, 2, 0), C], "does not offer"),
        ([A, *((1, station, 2) for station in (1, 2, 3, 4)), (2, 4, 6)], "does not offer"),
        ([A, (1, 2, 8, 1), (2, 3, 6)], "carries no penalty"),
        ([A, (1, 1, 8), C], "load of 11, over the cycle time of 10"),
        ([A, B[0], (1, 3, 2, 1), C], "'b' (station 3) must come before 'c' (station 2)"),
    ],
)
def test_each_fault_is_named(rows, words):
    (fault,) = verify(LINE, to_plan(LINE, placed(*rows), metrics=None))
    assert words in fault
    assert balance_violations(lower(LINE), balance(*rows))


@pytest.mark.parametrize(("row", "words"), [((3, 2, 6), "no task"), ((2, 2, 6.0), "whole numbers")])
def test_a_malformed_balance_is_refused(row, words):
    (fault,) = balance_violations(
        lower(LINE), balance(A, *B).spliced(3, 3, [Workstation((Placement(*row).step,))])
    )
    assert words in fault


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"together": ((0, 1),)}, "must be together"),
        ({"apart": ((1, 2),)}, "share station 2"),
        ({"places": (Place(1, 2, 3),)}, "must be placed at 2..3"),
        ({"stations": 1}, "allows 1"),
    ],
)
def test_each_broken_rule_is_named(rule, words):
    line = replace(LINE, **rule)
    (fault,) = verify(line, to_plan(line, GOOD))
    assert words in fault
    assert len(balance_violations(lower(line, fused=False), balance(*GOOD))) == 1


@pytest.mark.parametrize(
    "claim",
    [
        {"stations": 1},
        {"penalty": Decimal(0)},
        {"lower_bound": Decimal(3)},
        {"status": "optimal", "lower_bound": 1},
    ],
)
def test_a_misstated_figure_is_a_violation(claim):
    assert len(verify(LINE, to_plan(LINE, GOOD, **claim))) == 1


def test_tasks_must_stand_in_working_order():
    plan = to_plan(LINE, GOOD)
    first = replace(plan.plan[0], tasks=plan.plan[0].tasks[::-1])
    assert verify(LINE, replace(plan, plan=(first, plan.plan[1]))) == [
        "station 1 lists 'b' before 'a', which must be done first"
    ]


def test_the_ledger_refuses_wrong_plans_and_contradictions():
    ledger = Ledger(lower(LINE))
    with pytest.raises(BackendError, match="invalid plan"):
        ledger.offer(balance(A), "x")
    ledger.offer(balance(*GOOD), "x")
    with pytest.raises(BackendError, match="y claims a lower bound of 3"):
        ledger.raise_bound(3, "y")
    with pytest.raises(BackendError, match="y claims that the line is infeasible"):
        ledger.prove_infeasible("y")
    assert not ledger.settled
