"""What `solve` says about declared stations: conflicts, remedies, and the cost of fixed equipment."""

import json
import random
import re
from dataclasses import replace

import jsonschema
import pytest

from tdalbpc import dumps, loads, read_plan, solve, verify
from tdalbpc.errors import StageWarning
from tdalbpc.explaining import equipment
from tdalbpc.explaining.overlong import overlong_tasks
from tdalbpc.explaining.relaxing import constraints, only
from tdalbpc.explaining.stranded import stranded_reason
from tdalbpc.plan import objective_value
from tests.cases import Case
from tests.generate import long_real_line
from tests.generate_stations import declared_case, tightly_equipped_case, with_declared_stations
from tests.oracle import optimum
from tests.solving.test_real_lines import check_conflict, ways_out
from tests.support import ROOT, run_cli

pytestmark = pytest.mark.slow

FIRST_OBJECTIVES = ["stations", "workers", "cycle"]
BACKWARDS = """cycle 10
station WS10
station WS20 "Pressing" with machine press
station WS30 "Oiling" with machine pump
station WS40
task oil 4 with machine pump
task seat 4 after oil with machine press
"""
COSTLY = """station WS10 with machine pump
station WS20 with machine press
station WS30
task oil 4 with machine pump
task seat 4 after oil with machine press
task test 8 after seat
"""


def lines_of(objective, seeds):
    return [loads(dumps(declared_case(seed, objective).line)) for seed in seeds]


def pasted(line, statements):
    """The line with each `station` statement in place of its old one, or where its comment says."""
    spec = dumps(line).splitlines()
    for statement in statements:
        ids = {text.split()[1]: at for at, text in enumerate(spec) if text.startswith("station ")}
        if (id := statement.split()[1]) in ids:
            spec[ids[id]] = statement
        else:
            spec.insert(
                ids[statement.split()[-1]] + 1 if "# after" in statement else min(ids.values()), statement
            )
    return loads("\n".join(spec))


def with_value(line, value, id):
    [old] = [text for text in dumps(line).splitlines() if text.split()[:2] == ["station", id]]
    return pasted(line, [f"{old}{',' if ' with ' in old else ' with'} {value}"])


def singles(line):
    """Each line that has one of the fixed values at one more station."""
    for value in {value for station in line.declared for value in station.attributes}:
        for at, station in enumerate(line.declared):
            if value not in station.attributes:
                more = station._replace(attributes=(*station.attributes, value))
                yield replace(line, declared=(*line.declared[:at], more, *line.declared[at + 1 :]))


@pytest.mark.parametrize("objective", FIRST_OBJECTIVES)
def test_leaving_statements_out_never_makes_a_line_harder(objective):
    for seed, line in enumerate(lines_of(objective, range(30))):
        rng, best = random.Random(seed), optimum(Case(line, objective))
        sizes = {("cycle",), ("stations",), ("workers",)}
        kept = sizes.union(*(keys for _, keys in constraints(line) if rng.random() < 0.75))
        if best is not None:
            assert optimum(Case(replace(only(line, kept), cycle=line.cycle), objective)) <= best, seed


def check_remedy(line, objective):
    """Whether the infeasible line is told to add equipment."""
    reason = solve(line, threads=1).reason
    statements = [text.strip() for text in reason.splitlines() if text.startswith("  station ")]
    one_would_do = any(optimum(Case(each, objective)) is not None for each in singles(line))
    for text in re.findall(r"`((?:place|new stations) [^`]+)`", " ".join(re.findall("also fits.*", reason))):
        assert loads("\n".join(t for t in [*dumps(line).splitlines(), text] if t == text or t[:3] != "new"))
    if "Two changes" in reason:
        dropped = [text.strip() for text in reason.split("Then,")[0].splitlines() if text.startswith("  ")]
        keys = {key for conflict, keys in constraints(line) if conflict.text not in dropped for key in keys}
        assert not one_would_do
        line, objective = only(line, keys), "workers"
    if statements:
        assert solve(pasted(line, statements), threads=1, then="none").plan, reason
    if one_would_do:
        offers = re.findall(r"`([^`]+)` at ([^`]+)", re.search("Adding (.*) would do", reason)[1])
        pairs = [(value, id) for value, stations in offers for id in re.findall(r"WS\d+", stations)]
        assert pairs and len(statements) == 1, reason
        for value, id in pairs:
            assert optimum(Case(with_value(line, value, id), objective)) is not None, reason
    return bool(statements)


@pytest.mark.parametrize("objective", FIRST_OBJECTIVES)
def test_conflicts_are_minimal_and_remedies_work_when_pasted(objective):
    lines = [line for line in lines_of(objective, range(40)) if optimum(Case(line, objective)) is None]
    for line in lines:
        check_conflict(line)
    assert sum(check_remedy(line, objective) for line in lines if not overlong_tasks(line)) > 3


def test_a_stranded_task_proves_that_there_is_no_plan():
    stranded = [line for line in lines_of("stations", range(300)) if stranded_reason(line)]
    assert len(stranded) > 20
    assert all(optimum(Case(line)) is None for line in stranded)


def test_a_machine_that_comes_too_early():
    plan = solve(loads(BACKWARDS))
    assert plan.reason.splitlines() == [
        "task 'seat' needs `machine press`, so it can only be at WS20, "
        "but it comes after 'oil', which is at WS30.",
        "Adding `machine press` at WS30 or WS40, or `machine pump` at WS10 or WS20, would do. For example:",
        '  station WS30 "Oiling" with machine pump, machine press',
    ]
    assert [conflict.line for conflict in plan.conflict] == [3, 4, 6, 7]


@pytest.mark.parametrize(
    ("spec", "phrases"),
    [
        (
            "station A with machine press\nstation B with height low\n"
            "task a 1 with machine press, height low",
            ["task 'a' needs `machine press` and `height low`, and no one station offers all of that."],
        ),
        (
            "station A with m x\nstation B\ntask a 1 with m x\nplace a at B",
            [
                "needs `m x` and has `place a at B`",
                "Adding `m x` at B would do:\n  station B with m x\nOr drop or loosen this rule:",
                "also fits `place a at A..B`",
            ],
        ),
        (
            "station A with m x\nstation B with m y\ntask a 1 with m x\ntask b 1 with m y\ntogether a, b",
            ["no one station suits tasks that must be together: 'a' needs `m x` and 'b' needs `m y`"],
        ),
        (
            "station A with m x\nstation B\ntask a 12 with m x\nsplit a into 6, 6",
            ["fits the cycle time only in 2 pieces", "can only be at A", "Adding `m x` at B would do"],
        ),
        (
            "station A with m x\nstation B with m y\nnew stations 0\ntask a 8 with m x\n"
            "task b 8 after a with m x\ntask c 8 after b with m y\nplace a at A",
            ["Adding `m x` at a new station after A would do:\n  station NEW1 with m x  # after A"],
        ),
        (
            "station A\nnew stations 0\ntask a 8\ntask b 8\ntask c 8",
            ["  new stations 0\nWithout it, the line needs 3 stations.", "also fits `new stations 2`."],
        ),
        (
            "station A with m x\nstation B with m y\ntask a 1 with m y\ntask b 1 after a with m x\n"
            "task c 9\ntask d 9\ntogether c, d",
            ["Two changes are needed. First, drop this rule:\n  together c, d\nThen, adding `m "],
        ),
    ],
)
def test_what_an_infeasible_line_is_told(spec, phrases):
    reason = solve(loads(f"cycle 10\n{spec}")).reason
    assert [phrase for phrase in phrases if phrase not in reason] == [], reason


@pytest.mark.parametrize(
    ("stations", "keywords"),
    [
        ("station A with m x\nstation B", {"parallel", "cycle"}),
        ("station A with m x\nstation B\nsplit a into 12, 6", {"parallel", "cycle"}),
        ("station A\nnew stations 0", {"parallel", "cycle"}),
        ("station A\nstation B\nplace a at B", {"parallel", "cycle"}),
        ("station A with m x\nstation B with m x", {"parallel", "split", "cycle"}),
    ],
)
def test_an_overlong_task_is_offered_only_pieces_that_have_stations(stations, keywords):
    offers = ways_out(loads(f"cycle 10\ntask a 18 with m x\n{stations}"))
    assert {keyword for keyword, helped in offers.items() if solve(helped).plan} == set(offers) == keywords


def check_remark(line, objective):
    """Whether the line, which has a plan, gets a remark."""
    plan = solve(line, threads=1)
    values = (optimum(Case(each, objective)) for each in singles(line))
    one_would_gain = min(values, default=objective_value(plan)) < objective_value(plan)
    if not plan.remark:
        assert not one_would_gain
        return False
    claimed = int(re.search(r"too, (?:a cycle time of )?(\d+)", plan.remark)[1])
    assert claimed < objective_value(plan)
    if one_would_gain:
        assert re.fullmatch(r"With `[^`]+` at \w+ too, .* would do\.", plan.remark) or objective == "cycle"
    if not re.search("new station|further places", plan.remark):
        for value, stations in re.findall(r"`([^`]+)` at ([^`]+)", plan.remark):
            for id in re.findall(r"WS\d+", stations):
                line = with_value(line, value, id)
        assert optimum(Case(line, objective)) == claimed, plan.remark
    return True


@pytest.mark.parametrize("objective", FIRST_OBJECTIVES)
def test_a_remark_is_true_and_is_made_whenever_one_more_machine_would_gain(objective):
    lines = [tightly_equipped_case(seed, objective).line for seed in range(50)]
    best = [optimum(Case(line, objective)) for line in lines]
    solvable = [(line, value) for line, value in zip(lines, best, strict=True) if value]
    costly = [line for line, value in solvable if optimum(Case(equipment.unfixed(line), objective)) < value]
    assert len(costly) > 3 and all(check_remark(line, objective) for line in costly[:12])
    assert not any(check_remark(line, objective) for line, _ in solvable[:12] if line not in costly)


def test_the_remark_is_in_the_terminal_the_plan_file_and_the_report(tmp_path):
    (spec := tmp_path / "line.tda").write_text(f"cycle 10\n{COSTLY}")
    shown = run_cli("solve", spec, "-o", tmp_path / "plan.json", "-o", tmp_path / "plan.html").stdout
    remark = read_plan(tmp_path / "plan.json").remark
    assert re.fullmatch(r"With `machine (press` at WS10|pump` at WS20) too, 2 stations would do\.", remark)
    assert remark in shown and remark in (tmp_path / "plan.html").read_text("utf-8")
    schema = json.loads((ROOT / "grammar" / "plan.schema.json").read_text("utf-8"))
    jsonschema.validate(json.loads((tmp_path / "plan.json").read_text("utf-8")), schema)


def test_a_remark_on_the_cycle_time():
    assert solve(loads(f"unit s\nstations 2\n{COSTLY}")).remark.endswith("a cycle time of 8 s would do.")


def test_only_a_default_solve_of_the_whole_question_makes_a_remark():
    line = loads(f"cycle 10\n{COSTLY}")
    today = solve(line, then="none")
    for options in ({"then": "none"}, {"backend": "search"}, {"explain": False}):
        assert solve(line, **options).remark is None
    assert solve(line, start_from=today, max_moves=0).remark is None
    assert solve(line, start_from=today).remark


def test_a_failed_remark_does_not_cost_the_plan(monkeypatch):
    monkeypatch.setattr(equipment, "verify", lambda line, plan: ["a fault"])
    with pytest.warns(StageWarning, match="failed verification"):
        plan = solve(loads(f"cycle 10\n{COSTLY}"))
    assert (plan.status, plan.stations, plan.remark) == ("optimal", 3, None)


def test_the_remark_keeps_a_long_run_reproducible():
    line = with_declared_stations(long_real_line(3, 40, ["splits"]), 3)
    first, second = (solve(line, work_limit=1) for _ in range(2))
    assert first == second and not verify(line, first)
