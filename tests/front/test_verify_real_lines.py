"""The verifier and the plan file, on plans for lines with models, workers, limits, named pieces and a U."""

import json
from dataclasses import replace
from decimal import Decimal

import jsonschema
import pytest

from tdalbpc import InputError, loads, plan_to_json, verify
from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.planfile import plan_from_dict
from tests.front.samples import PLAN, SPEC
from tests.support import ROOT

SCHEMA = json.loads((ROOT / "grammar" / "plan.schema.json").read_text("utf-8"))


def parsed(text):
    return plan_from_dict(json.loads(text, parse_float=Decimal))


def plan_of(line, text, **fields):
    """`2x a b=3+1:Left | c<` has two workers at station 1, a piece of 3 named Left, and c on the way out."""
    stations = []
    for number, words in enumerate(map(str.split, text.split("|")), 1):
        workers = int(words.pop(0)[:-1]) if words and words[0][0].isdigit() else None
        entries = tuple(entry_of(line, word) for word in words)
        stations.append(Station(number, Decimal(0), entries, workers, load_stated=False))
    return Plan("", "feasible", plan=tuple(stations), **fields)


def entry_of(line, word):
    leg = "out" if word.endswith("<") else "in" if line.layout == "u" else None
    word, _, name = word.rstrip("<").partition(":")
    task, _, size = word.partition("=")
    time, _, penalty = size.partition("+")
    whole = line.in_unit(line.tasks[line.index[task]].time)
    return Entry(task, Decimal(time or whole), Decimal(penalty or 0), leg, name)


def assert_fault(faults, words):
    """No fault if `words` is empty, and otherwise exactly one, which holds them."""
    assert len(faults) == bool(words), faults
    assert words in "".join(faults)


MIX = "cycle 10; model x 2; model y 1; task a 6; task b 3; "
SKIPPED = "cycle 5; model x 1; model y 1; peak none; task a 8; task b 2; split a into 4, 4 penalty 2; "
LONG = "cycle 10; task a 18; task b 2; task c 9; "
TOOLS = "cycle 99; task a 4 with kg 2.5, tool T; task b 1 with kg 3, tool U; task c 1; split a into 2, 2; "
CHAIN = "cycle 99; task a 8; task b 1 after a; task c 1 after b; "
NAMED = CHAIN + 'split a into 4 "L", 4 "R" '
U = CHAIN + "layout u; "

CASES = [
    (MIX + "time a 7 for y", "a b", ""),
    (MIX + "time a 8 for y", "a b", "load of 11 for model 'y', over the peak of 10"),
    (MIX + "time a 9 for y; peak 120%", "a b", ""),
    (
        MIX + "time a 9 for y; peak 119.99%",
        "a b",
        "over the peak of 11.999 (119.99% of the cycle time of 10)",
    ),
    (MIX + "time a 9.000001 for y; peak none", "a b", "mean load of 10.000001, over the cycle time of 10"),
    (SKIPPED + "time a 0 for x", "a=4+2 b | a=4+2", ""),
    (SKIPPED + "time a 0 for x; time b 3 for y", "a=4+2 b | a=4+2", "mean load of 5.5"),
    (MIX + "time a 21 for y; peak 120%; parallel 2", "2x a b", ""),
    (MIX + "time a 22 for y; peak 120%; parallel 2", "2x a b", "over the peak of 24"),
    (LONG + "parallel 2", "2x a b | c", ""),
    (LONG + "parallel 2", "2x a c | b", "load of 27, over 2 workers × the cycle time of 10"),
    (LONG + "parallel 2", "a | b | c", "load of 18, over the cycle time of 10"),
    (LONG, "2x a b | c", "2 workers, but the line allows 1 there"),
    (LONG + "parallel 2 for a", "2x a | 2x b c", "station 2 has 2 workers"),
    (LONG + "parallel 2; parallel 3 for b; parallel 1 for c", "3x a b c", ""),
    (LONG + "parallel 2 for a; split a into 9, 9", "2x a=9 b | 2x a=9 c", ""),
    (LONG + "parallel 3", "2x | 3x a b c", "an empty station has 1"),
    (LONG + "parallel 3; workers 3", " | 3x a b c", "uses 4 workers, and the line allows 3"),
    (LONG + "parallel 3; stations 1", "3x a b c", ""),
    (LONG + "parallel 3", "0x a b c", "needs at least one"),
    (TOOLS + "limit kg 5.5; limit tool 2 kinds", "a b c", ""),
    (TOOLS + "limit kg 5.4", "a=2 c | a=2 b", "station 2 has a total 'kg' of 5.5, over the limit of 5.4"),
    (TOOLS + "limit kg 3; parallel 2", "2x a b c", "over the limit of 3"),
    (TOOLS + "limit tool 1 kind", "a c | b", ""),
    (TOOLS + "limit tool 1 kind; layout u", "a b< | c", "2 kinds of 'tool' ('T', 'U')"),
    (NAMED, "a=4:R | a=4:L b c", ""),
    (NAMED + "in order", "a=4 | a=4 b c", ""),
    (NAMED + "in order", "a=4:R | a=4 b c", "in the order written"),
    (NAMED, "a=4:L | a=4:L b c", "do not have these names"),
    (NAMED, "a:L b c", "is done whole, but the plan names it"),
    (CHAIN + 'split a from 4 "L", 4, 2 "R", 2', "a=4:L | a=2 | a=2:R b c", ""),
    (CHAIN + 'split a from 4 "L", 4, 2 "R", 2', "a=4:L | a=4:R b c", "do not have these names"),
    (NAMED + "within 2", "a=4 | | a=4 b c", ""),
    (NAMED + "within 1", "a=4 | | a=4 b c", "within 1 of each other, but use stations 1 and 3"),
    (CHAIN + "split a into 2, 6 in order", "a=6 | a=2 b c", "in the order written"),
    (
        CHAIN + "split a into 2, 6 in order",
        "a=2 b | a=6 c",
        "'a' (station 2) must come before 'b' (station 1)",
    ),
    (CHAIN + "split a into 2, 6 defer", "a=2 b c | a=6", ""),
    (CHAIN + "split a into 2, 6 defer", "a=6 b c | a=2", "in the order written"),
    (CHAIN + "split a into 2, 6 defer", "b a=2 c | a=6", "station 1 lists 'b' before 'a'"),
    (CHAIN + "split a into 2, 6 defer", "b | a c", "precedence broken"),
    (CHAIN + "split a into 2, 6 defer until c", "a=2 | b a=6 c", ""),
    (CHAIN + "split a into 2, 6 defer until c", "a=2 b c | a=6", "must come before 'c'"),
    (CHAIN + "split a into 2, 6 defer until c", "a=2 b | c a=6", "station 2 lists 'c' before 'a'"),
    (CHAIN + "split a into 2, 6 defer until b", "a=2 b | a=6 c", "must come before 'b'"),
    # One split must fit in every respect: the reach of one does not combine with the deferral of another.
    (NAMED + "; split a into 4, 4 within 1 defer", "a=4 b c | a=4", ""),
    (NAMED + "; split a into 4, 4 within 1 defer", "a=4:L | | a=4 b c", ""),
    (NAMED + "; split a into 4, 4 within 1 defer", "a=4 b c | | a=4", "must come before 'b'"),
    (NAMED + "; split a into 4, 4 within 1 defer", "a=4:L b c | a=4", "must come before 'b'"),
    (U, "a c< | b", ""),
    (U, "c< | b< | a<", ""),
    (U + "together a, c; place c at 1", "a c< | b<", ""),
    (U + "apart a, c", "a c< | b", "share station 1"),
    (U, "a b< | c<", "'b' (station 1 on the way out) must come before 'c' (station 2 on the way out)"),
    (U, "a c | b", "precedence broken"),
    (U, "a c< b<", "lists 'c' before 'b'"),
    (U, "c< a | b", "must be listed before 'c'"),
    (U + "split a into 2, 6 within 1 in order", "a=6< b< c< | a=2", ""),
    (U + "split a into 2, 6 in order", "a=2< b< c< | a=6", "in the order written"),
    (U + "split a into 2, 6", "a=2 a=6< b< c<", "different stations"),
    (CHAIN, "a b c<", "the line is straight"),
]


@pytest.mark.parametrize(("spec", "stations", "words"), CASES)
def test_each_rule(spec, stations, words):
    line = loads(spec.replace(";", "\n"))
    assert_fault(verify(line, plan_of(line, stations)), words)


@pytest.mark.parametrize(
    ("cycle", "peak", "words"),
    [
        ("6", "none", ""),
        ("5", "none", "mean load of 11"),
        ("5.5", "none", "multiple of 1"),
        ("6", "120%", "peak"),
    ],
)
def test_the_shortest_cycle_must_hold_as_stated(cycle, peak, words):
    line = loads(f"workers 2\nparallel 2\nmodel x 2\nmodel y 1\ntask a 9\ntime a 15 for y\npeak {peak}")
    assert_fault(verify(line, plan_of(line, "2x a", objective="cycle", cycle=Decimal(cycle))), words)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("", "", ""),
        ('"load": 9.333333,', "", ""),
        ('"models": {"base": 9, "lux": 10},', "", ""),
        ("9.333333", "9.333334", "the load of station 1 as 9.333334, but it is 9.333333"),
        ('"lux": 25', '"lux": 24', "for model 'lux' as 24, but it is 25"),
        (', "lux": 25', "", "none for 'lux'"),
        ('"lux": 25', '"lux": 25, "van": 1', "no model of the line"),
        ('"workers": 4', '"workers": 2', "the number of workers as 2"),
        ('"lower_bound": 4', '"lower_bound": 2', "calls 4 optimal"),
        ('"cycle": 10', '"cycle": null', ""),
        ("0.7417", "0.725", "the efficiency"),
        ("0.7917", "0.775", "the utilisation"),
        ("8.333333", "8.3333333", "the idle time"),
        ("32.333333", "52.333333", "the line time"),
        ("3.2717", "1.8889", "the smoothness"),
        (
            '0, "leg": "in"},\n        {"id": "bolts", "time": 2',
            '0}, {"id": "bolts", "time": 2',
            "on the leg",
        ),
    ],
)
def test_each_figure(old, new, words):
    assert old in PLAN
    assert_fault(verify(loads(SPEC), parsed(PLAN.replace(old, new, 1))), words)


@pytest.mark.parametrize(("time", "load"), [("0.000001", "0"), ("0.000003", "0.000002")])
def test_a_mean_is_rounded_half_even(time, load):
    line = loads(f"cycle 1\nmodel x 1\nmodel y 1\ntask a 0\ntime a {time} for y")
    assert (
        verify(line, Plan("", "feasible", plan=(Station(1, Decimal(load), (Entry("a", Decimal(0)),)),))) == []
    )


def test_the_plan_of_a_straight_line_fits_a_u():
    spec = CHAIN.replace(";", "\n")
    assert verify(loads(f"{spec}layout u"), plan_of(loads(spec), "a | b c")) == []


def test_format_2_reads_back_and_meets_the_schema():
    assert plan_to_json(parsed(PLAN)) == plan_to_json(replace(parsed(PLAN), format=1)) == PLAN
    jsonschema.validate(json.loads(PLAN), SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({**json.loads(PLAN), "format": 1}, SCHEMA)


@pytest.mark.parametrize(
    ("plan", "version"),
    [
        (Plan("", "infeasible"), 1),
        (Plan("", "infeasible", format=2), 2),
        (Plan("", "unknown", "workers"), 2),
        (Plan("", "feasible", "stations", 1, 1, plan=(Station(1, 1, (Entry("a", 1, 0, name="L"),)),)), 1),
        (Plan("", "feasible", "stations", 1, 1, plan=(Station(1, 1, (Entry("a", 1, 0, "in"),)),)), 2),
    ],
)
def test_the_format_follows_the_content(plan, version):
    text = plan_to_json(plan)
    jsonschema.validate(json.loads(text), SCHEMA)
    assert parsed(text) == replace(plan, format=version)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 2', '"format": 4', "format 4, and this version of tdalbpc reads formats 1 to 3"),
        ('"leg": "out"', '"leg": "back"', "plan[0].tasks[2].leg must be one of in, out"),
        ('"lux": 25', '"lux": "25"', "plan[1].models.lux must be a number"),
        ('"lux": 25', '"\\ud800": 25', "plan[1].models holds a \\u escape"),
        ('"workers": 3', '"workers": 2.5', "plan[1].workers must be a whole number"),
    ],
)
def test_a_bad_key_is_named(old, new, words):
    with pytest.raises(InputError) as error:
        parsed(PLAN.replace(old, new, 1))
    assert words in str(error.value)
