"""The verifier and the plan file on lines with operators, and the oracle against the verifier."""

from dataclasses import replace
from decimal import Decimal
from itertools import combinations, product

import pytest

from tdalbpc import InputError, loads, verify
from tdalbpc.line import Operator
from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.planfile import plan_from_dict, plan_to_dict
from tests.cases import Case, case_from
from tests.generate import real_case
from tests.generate_operators import operator_case
from tests.oracle import optimum
from tests.oracle_rebalance import rebalancing

LINE = loads("""\
cycle 25
parallel 2
task a 20
task b 20 after a
operator w1
operator w2 80%
operator w3 75%
operator w4
operator w5
skill w4 none for b
absent w5
""")


def plan(*stations, **more):
    """Each station is its tasks, its operators and perhaps its load."""
    listed = [
        {"station": number, "operators": people.split(), "tasks": [{"id": id, "time": 20} for id in tasks]}
        | ({"load": load[0]} if load else {})
        for number, (tasks, people, *load) in enumerate(stations, 1)
    ]
    return plan_from_dict({"format": 3, "plan": listed, **more})


@pytest.mark.parametrize(
    ("stations", "faults"),
    [
        ([("a", "w4", 20), ("b", "w2", 25)], []),
        ([("ab", "w1 w2", 50)], []),
        ([("ab", "w1 w2", 40)], ["the plan states the load of station 1 as 40, but it is 50"]),
        (
            [("a", "w1"), ("b", "w3")],
            ["operator 'w3' at station 2 has a load of 26.7, over the cycle time of 25"],
        ),
        (
            [("ab", "w1 w3")],
            ["operator 'w3' at station 1 has a load of 53.4, over 2 workers × the cycle time of 25"],
        ),
        ([("ab", "w1 w4")], ["operator 'w4' at station 1 cannot do 'b'"]),
        ([("a", "w1"), ("b", "w5")], ["operator 'w5' is absent, but works at station 2"]),
        ([("a", "w1"), ("b", "w6")], ["station 2 names 'w6', who is no operator of the line"]),
        ([("a", "w1"), ("b", "w1")], ["operator 'w1' is at both station 1 and station 2"]),
        ([("ab", "w1 w1")], ["operator 'w1' is twice at station 1"]),
        ([("a", "w1"), ("b", "")], ["station 2 has no operator"]),
        (
            [("a", ""), ("b", "")],
            ["the line has operators, but the plan does not say who works at any station"],
        ),
    ],
)
def test_who_works_where_is_checked(stations, faults):
    assert verify(LINE, plan(*stations)) == faults


def test_each_worker_is_named():
    crew = replace(plan(("ab", "w1")).plan[0], workers=2)
    assert verify(LINE, Plan("", "feasible", plan=(crew,))) == [
        "station 1 has 2 workers, but names 1 operator"
    ]


def test_a_line_without_operators_takes_none():
    assert verify(loads("cycle 40\ntask a 20\ntask b 20"), plan(("ab", "w1"))) == [
        "station 1 names the operator 'w1', but the line has no operators"
    ]


def test_paces_apply_to_pieces_penalties_and_models():
    line = loads(
        "cycle 20\nmodel x 1\nmodel y 1\ntask a 10\ntask b 4\nsplit a into 5, 5 penalty 1\ntime b 7 for y\n"
        "time a 0 for x\noperator w1 75%\noperator w2"
    )
    piece = {"id": "a", "time": 5, "penalty": 1}
    first = {"station": 1, "operators": ["w1"], "tasks": [piece, {"id": "b", "time": 4}]}
    first |= {"load": 11.45, "models": {"x": 5.4, "y": 17.5}}  # 6.7 + 1.4 + 9.4
    stations = [first, {"station": 2, "operators": ["w2"], "load": 3, "tasks": [piece]}]
    assert verify(line, plan_from_dict({"format": 3, "penalty": 2, "plan": stations})) == []


def test_the_plan_file_keeps_the_operators():
    staffed = replace(plan(("ab", "w1 w2", 50)), format=1)
    data = plan_to_dict(staffed)
    assert (data["format"], data["plan"][0]["operators"], data["plan"][0]["workers"]) == (3, ["w1", "w2"], 2)
    assert plan_from_dict(data).plan == staffed.plan
    assert staffed.rows()[0]["operators"] == "w1, w2"
    with pytest.raises(InputError, match=r"plan\[0\].operators\[1\] must be text"):
        plan_from_dict({"plan": [{"station": 1, "operators": ["w1", 2], "tasks": []}]})


def crews(ids, count):
    """Every way to give `count` stations one or more of the ids each."""
    if not count:
        yield ()
    for size in range(1, len(ids) + 1) if count else ():
        for crew in combinations(ids, size):
            yield from ((crew, *rest) for rest in crews([id for id in ids if id not in crew], count - 1))


def every_plan(line):
    """Of a straight line with whole tasks, valid or not."""
    ids = [operator.id for operator in line.operators]
    for at in product(range(len(ids)), repeat=len(line.tasks)):
        held = [[line.tasks[task] for task in line.order if at[task] == k] for k in range(max(at) + 1)]
        entries = [tuple(Entry(task.id, line.in_unit(task.time)) for task in tasks) for tasks in held]
        for people in crews(ids, len(held)) if all(at[a] <= at[b] for a, b in line.precedences) else ():
            stations = (
                Station(k, Decimal(0), tasks, len(crew), load_stated=False, operators=crew)
                for k, (tasks, crew) in enumerate(zip(entries, people, strict=True), 1)
            )
            yield Plan("", "feasible", plan=tuple(stations))


def test_the_oracle_finds_the_least_head_count_that_the_verifier_accepts():
    features, compared = ("rules", "limits", "kinds", "models", "parallel", "demand"), []
    for line in (operator_case(seed, "workers", features).line for seed in range(150)):
        if len(line.tasks) + len(line.operators) <= 7:
            valid = (each for each in every_plan(line) if not verify(line, each))
            compared.append(min((sum(s.workers for s in each.plan) for each in valid), default=None))
            assert optimum(Case(line, "workers")) == compared[-1], line
    assert {None, 1, 2, 3} <= set(compared)


@pytest.mark.parametrize("objective", ["workers", "cycle", "penalty"])
def test_to_the_oracle_standard_operators_are_a_cap_on_workers(objective):
    team = tuple(Operator(f"w{number}") for number in range(4))
    for line in (real_case(seed, objective).line for seed in range(12)):
        cap = "workers" if line.parallels else "stations"
        capped = replace(line, **{cap: min(4, getattr(line, cap) or 4)})
        assert optimum(Case(replace(line, operators=team), objective)) == optimum(Case(capped, objective))


def test_to_the_oracle_only_one_who_changes_station_has_moved():
    today = plan(("a", "w4"), ("b", "w5"))
    assert optimum(case_from(LINE, today)) == 0  # w1 comes in for w5
    short = replace(LINE, parallels=()).without(["w2"])
    assert rebalancing(short, plan(("a", "w1"), ("b", "w5"))).chosen == (2, 1)  # w1 goes on, and w4 comes in
    assert rebalancing(short, plan(("a", "w1"), ("b", "w4"))).chosen == (2, 2)
