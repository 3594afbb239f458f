"""The verifier and the plan file on a line that declares its stations."""

import json
from dataclasses import replace
from decimal import Decimal

import jsonschema
import pytest

from tdalbpc import InputError, Plan, loads
from tdalbpc.plan import Entry, Station
from tdalbpc.planfile import plan_from_dict, plan_to_dict, plan_to_json
from tdalbpc.verifier import verify, violations
from tests.support import ROOT

SPEC = """\
cycle 10
station A with machine press, size 3
station B
station C with machine press, machine saw
task p 4 with machine press
task q 4 with machine glue
task r 4
split p into 2, 2
"""


def plan(*stations):
    """Each station is like `A:pq`, or `:r` for a new one. `P` is half of `p`."""
    made = []
    for number, text in enumerate(stations, 1):
        id, _, tasks = text.partition(":")
        entries = tuple(Entry(task.lower(), Decimal(2 if task.isupper() else 4)) for task in tasks)
        made.append(
            Station(number, sum((entry.time for entry in entries), Decimal(0)), entries, id=id or None)
        )
    return Plan("", "feasible", plan=tuple(made))


@pytest.mark.parametrize(
    ("more", "stations"),
    [
        ("", ":q C:p :r"),
        ("new stations 0", "A:Pq C:Pr"),
        ("new stations 1\nstations 2\nplace r at B..C", ":q C:pr"),
        ("split p into 2, 2 within 1\nplace q at A", "A:Pq C:Pr"),
    ],
)
def test_a_valid_plan(more, stations):
    assert verify(loads(SPEC + more), plan(*stations.split())) == []


@pytest.mark.parametrize(
    ("more", "stations", "message", "at"),
    [
        ("", "A:pq X:r", "station 2 has the id 'X', which the line does not declare", [2]),
        ("", "A:pq A:r", "station 'A' stands twice in the plan, as number 1 and number 2", [1, 2]),
        ("", "C:p :q B:r", "station 'B' comes after 'C', but the line declares it before", [1, 3]),
        ("", "A:pq B: C:r", "station 'B' is empty: on a line with declared stations, leave it out", [2]),
        ("", "A:pq :r :", "station 3 is empty: on a line with declared stations, leave it out", [3]),
        ("new stations 0", "A:pq :r", "the plan opens 1 new station (number 2), and the line allows 0", [2]),
        (
            "",
            "A:Pq B:Pr",
            "task 'p' needs machine 'press', which only 'A' and 'C' have, but is at station 'B'",
            [2],
        ),
        (
            "task s 4 with size 3.0",
            "A:pq :rs",
            "task 's' needs size 3.0, which only 'A' has, but is at station 2, which is new",
            [2],
        ),
        (
            "place r at A..C",
            "A:p :r C:q",
            "task 'r' must be placed at 'A'..'C', but is at station 2, which is new",
            [2],
        ),
        ("place r at B", "A:pq C:r", "task 'r' must be placed at 'B', but is at station 'C'", [2]),
        ("", "C:pqr", "station 'C' has a load of 12, over the cycle time of 10", [1]),
        (
            "r -> q",
            "A:pq C:r",
            "precedence broken: 'r' (station 'C') must come before 'q' (station 'A')",
            [1, 2],
        ),
        ("apart p, q", "B:r C:pq", "'p' and 'q' must be apart, but share station 'C'", [2]),
        ("together q, r", "A:pq :r", "'q', 'r' must be together, but use stations 'A', 2", [1, 2]),
    ],
)
def test_a_fault(more, stations, message, at):
    [fault] = violations(loads(SPEC + more), plan(*stations.split()))
    assert (fault, list(fault.stations)) == (message, at)


def test_ids_on_a_line_that_declares_none():
    assert verify(loads("cycle 9\ntask q 4\ntask r 4"), plan(":q", "B:r")) == [
        "station 2 has the id 'B', but the line declares no stations"
    ]


def test_the_format_is_3_exactly_when_a_station_has_an_id():
    schema = jsonschema.Draft202012Validator(
        json.loads((ROOT / "grammar/plan.schema.json").read_text("utf-8"))
    )
    named = replace(plan("A:pq", ":r"), stations=2, cycle=Decimal(10))
    data = json.loads(plan_to_json(named))
    assert [list(station)[:2] for station in data["plan"]] == [["station", "id"], ["station", "load"]]
    assert [schema.is_valid(data | {"format": version}) for version in (1, 2, 3)] == [False, False, True]
    assert plan_from_dict(data) == replace(named, format=3)
    unnamed = json.loads(plan_to_json(replace(named, format=3, plan=plan(":pq", ":r").plan)))
    assert (
        unnamed["format"] == 1 and schema.is_valid(unnamed) and not schema.is_valid(unnamed | {"format": 3})
    )


def test_an_id_is_text_and_is_normalised():
    data = plan_to_dict(plan("o\u0308:p"))
    assert plan_from_dict(data).plan[0].id == "ö"
    data["plan"][0]["id"] = 10
    with pytest.raises(InputError, match=r"plan\[0\].id must be text"):
        plan_from_dict(data)
