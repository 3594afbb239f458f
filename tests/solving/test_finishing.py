"""What `solve` does for a plan beyond its count, what it says of an infeasible line, and counted work."""

import json
from collections import defaultdict

import pytest

from tdalbpc import InputError, TdalbpcWarning, dumps, loads, plan_to_json, solve
from tdalbpc.search import compiled
from tests.cases import Case
from tests.generate import long_line, random_line
from tests.oracle import optimum
from tests.support import run_cli


@pytest.fixture(autouse=True)
def compiled_kernel():
    compiled.load_now(print)


def spread(plan):
    stations = defaultdict(list)
    for station in plan.plan:
        for entry in station.tasks:
            stations[entry.id].append(station.number)
    return sum(max(numbers) - min(numbers) for numbers in stations.values())


@pytest.mark.parametrize("seed", range(30))
def test_the_default_plan_has_the_least_penalty_and_claims_nothing_more(seed):
    line = random_line(seed, rules=seed % 2 == 0)
    bare, finished = solve(line, then="none", explain=False), solve(line, explain=False)
    assert json.loads(plan_to_json(finished)).keys() == json.loads(plan_to_json(bare)).keys()
    assert (finished.stations, finished.status, finished.then) == (bare.stations, bare.status, ())
    if finished.plan:
        held = loads(dumps(line), cycle=line.cycle, stations=finished.stations)
        assert finished.penalty == optimum(Case(held, "penalty"))


def test_the_loads_are_evened_only_by_default():
    line = loads("cycle 10\n" + "".join(f"task t{n} 2\n" for n in range(6)))
    assert [station.load for station in solve(line).plan] == [6, 6]
    for options in ({"then": "none"}, {"backend": "search"}):
        assert [station.load for station in solve(line, **options).plan] == [10, 2]


def test_pieces_are_drawn_together():
    tasks = "".join(f"task f{n} 10\n" for n in range(4))
    line = loads(f"cycle 10\ntask a 7\ntask b 7\ntask long 6\nsplit long into 3, 3\n{tasks}place a at 1")
    far = solve(loads(dumps(line) + "place b at 6"))
    assert (spread(solve(line, hint=far, then="none")), spread(solve(line, hint=far))) == (5, 1)


@pytest.mark.parametrize("seed", range(20))
def test_repeated_objectives_are_met_in_order(seed):
    line = random_line(seed)
    plan = solve(line, then=["penalty", "smooth"], explain=False)
    if plan.plan:
        held = loads(dumps(line), cycle=line.cycle, stations=plan.stations)
        penalty = optimum(Case(held, "penalty"))
        peak = optimum(Case(held, "cycle", max_penalty=penalty))
        assert [(goal.objective, goal.value) for goal in plan.then] == [
            ("penalty", penalty),
            ("smooth", peak),
        ]


def test_none_cannot_stand_beside_another_objective():
    with pytest.raises(InputError, match="none"):
        solve(loads("cycle 1\ntask a 1"), then=["none", "smooth"])


def test_a_work_limit_gives_the_same_file_whatever_the_threads():
    line = long_line(5, 400, rules=True)
    plans = [solve(line, work_limit=0.3, threads=threads, then="penalty") for threads in (1, 2, 1)]
    assert plans[0].then[0].status == "feasible"  # the limit, not a proof, ended the search
    assert len(set(map(plan_to_json, plans))) == 1


def test_a_time_limit_that_comes_before_the_work_limit_is_reported():
    with pytest.warns(TdalbpcWarning, match="time limit ended the run"):
        assert solve(long_line(5, 400), work_limit=1000, time_limit=0.3, then="penalty").plan


def test_a_work_limit_cannot_bound_another_solver():
    with pytest.raises(InputError, match="built-in search"):
        solve(loads("cycle 1\ntask a 1"), work_limit=1, backend="z3")


def test_a_plan_is_updated_in_place_but_never_lost(tmp_path):
    spec, plan = tmp_path / "line.tda", tmp_path / "plan.json"
    spec.write_text("cycle 10\ntask a 6\ntask b 4\n")
    assert run_cli("solve", spec, "-o", plan).exit_code == 0
    assert run_cli("solve", spec, "--cycle", 6, "--from", plan, "-o", plan).exit_code == 0
    saved = plan.read_text()
    assert (json.loads(saved)["stations"], json.loads(saved)["moves"]) == (2, 1)
    assert run_cli("solve", spec, "--cycle", 5, "--from", plan, "-o", plan).exit_code == 1
    assert plan.read_text() == saved


CHAIN = "cycle 10\ntask a 6 with strain 3\ntask b 6 after a with strain 3\ntask c 2 after b with strain 3\n"


@pytest.mark.parametrize(
    ("rules", "lines"),
    [
        (
            "place c at 1\nplace a at 1",
            [
                "  place c at 1",
                "Without it, the line needs 2 stations. The same plan also fits `place c at 1..2`.",
            ],
        ),
        (
            "limit strain 2",
            [
                "  limit strain 2",
                "Without it, the line needs 2 stations. The same plan also fits `limit strain 6`.",
            ],
        ),
        (
            "together a, b\nstations 1",
            ["  together a, b", "  stations 1", "Without them, the line needs 2 stations."],
        ),
        (
            "apart b, c\nstations 2",
            [
                *("  apart b, c", "Without it, the line needs 2 stations.", "Or this one:", "  stations 2"),
                "Without it, the line needs 3 stations. The same plan also fits `stations 3`.",
            ],
        ),
    ],
)
def test_an_infeasible_line_leads_with_the_fewest_rules_to_drop(rules, lines):
    _, head, *rest = solve(loads(CHAIN + rules)).reason.splitlines()
    assert head in ("Drop or loosen this rule:", "Drop or loosen these 2 rules:")
    assert rest == lines
