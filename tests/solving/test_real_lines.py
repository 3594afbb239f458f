"""`solve` from end to end, on lines that mix the whole language."""

import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from itertools import product

import pytest

from tdalbpc import Plan, dumps, loads, plan_to_json, read_plan, solve, verify
from tdalbpc.explaining.conflict import statements_of
from tdalbpc.explaining.overlong import overlong_keys, overlong_tasks
from tdalbpc.explaining.relaxing import constraints, only
from tdalbpc.line import Piece
from tdalbpc.plan import Entry, Station
from tdalbpc.search import compiled
from tests.cases import Case
from tests.generate import ALL, long_real_line, real_case
from tests.oracle import StationRules, optimum

FIRST_OBJECTIVES = ["stations", "workers", "cycle"]
THENS = [["penalty"], ["smooth"], ["penalty", "smooth"], ["smooth", "penalty"], ["none"]]


@pytest.fixture(autouse=True)
def compiled_search():
    compiled.load_now(print)


def old_plan(line, home):
    """A plan, valid or not, that has each task at its home stations."""
    stations = []
    for number in range(1, max(map(max, home.values())) + 1):
        tasks = [line.tasks[task] for task, numbers in home.items() if number in numbers]
        stations.append(Station(number, Decimal(0), tuple(Entry(t.id, Decimal(t.time)) for t in tasks)))
    return Plan(line.name, "feasible", plan=tuple(stations))


def held(case, value):
    if case.objective in FIRST_OBJECTIVES:
        return replace(case, line=replace(case.line, **{case.objective: value}))
    return replace(case, **{f"max_{case.objective}": value})


def check_each_objective(case, then, folder):
    line, old = case.line, old_plan(case.line, case.home) if case.home else None
    plan = solve(line, threads=1, then=then, start_from=old, max_moves=case.max_moves, explain=False)
    (folder / "plan.json").write_text(plan_to_json(plan))
    assert plan_to_json(saved := read_plan(folder / "plan.json")) == plan_to_json(plan)
    if (best := optimum(case)) is None:
        assert plan.status == "infeasible"
        return
    assert (plan.status, getattr(plan, case.objective), plan.lower_bound) == ("optimal", best, best)
    assert verify(line, plan) == verify(line, saved) == []
    goals = ["moves"] * bool(old) + [goal for goal in then if goal != "none"]
    assert [result.objective for result in plan.then] == goals
    for result in plan.then:
        case = replace(held(case, best), objective=result.objective.replace("smooth", "cycle"))
        best = optimum(case)
        assert (result.status, result.value) == ("optimal", best), result.objective
        if result.objective == "smooth":
            assert is_valid(replace(line, cycle=best), entries_of(plan), plan.workers or plan.stations)
    now = {task: {s.number for s in plan.plan for e in s.tasks if e.id == task} for task in line.index}
    assert not old or plan.moves == sum(now[line.tasks[t].id] != home for t, home in case.home.items())


@pytest.mark.parametrize("objective", FIRST_OBJECTIVES)
def test_each_objective_in_turn_is_the_oracles(objective, tmp_path):
    for seed in range(400, 430):
        check_each_objective(real_case(seed, objective), THENS[seed % 5], tmp_path)


def rebalancing(seed):
    case = real_case(seed, "moves")
    return replace(case, objective="workers" if case.line.parallels else "stations")


def test_rebalancing_is_the_oracles(tmp_path):
    for seed in range(500, 540):
        check_each_objective(rebalancing(seed), THENS[seed % 5], tmp_path)


def entries_of(plan):
    return [list(station.tasks) for station in plan.plan]


def fewest_workers(line, entries):
    """For one station's entries, or None if they break a limit."""
    rules = StationRules(line)
    station = rules.empty
    for entry in entries:
        piece = Piece(int(entry.time), int(entry.penalty))
        station = station and rules.with_piece(station, line.index[entry.id], piece)
    return station and rules.workers(station.loads, line.cycle)


def is_valid(line, stations, most_workers):
    """Whether `verify` accepts these entries for each station, with no more workers in all."""
    crews, plan = [fewest_workers(line, entries) for entries in stations], []
    if None in crews or sum(crews) > most_workers:
        return False
    for number, (entries, crew) in enumerate(zip(stations, crews, strict=True), 1):
        tasks = tuple(sorted(entries, key=lambda e: (e.leg == "out", line.order.index(line.index[e.id]))))
        plan.append(Station(number, Decimal(0), tasks, crew if line.parallels else None, load_stated=False))
    return not verify(line, Plan(line.name, "feasible", plan=tuple(plan)))


def rejoinings(line, stations):
    """Each plan that has one of the divided tasks whole instead."""
    pieces = Counter(entry.id for entries in stations for entry in entries)
    for task in (task for task in line.tasks if pieces[task.id] > 1):
        others = [[entry for entry in entries if entry.id != task.id] for entries in stations]
        for at, leg in product(range(len(stations)), ["in", "out"] if line.layout == "u" else [None]):
            yield [
                *others[:at],
                [*others[at], Entry(task.id, Decimal(task.time), leg=leg)],
                *others[at + 1 :],
            ]


def cuts(line, stations):
    """Each plan that has one of the stations with several workers cut in two."""
    for at, entries in enumerate(stations):
        for sides in product([0, 1], repeat=len(entries)) if fewest_workers(line, entries) > 1 else ():
            halves = [[e for e, side in zip(entries, sides, strict=True) if side == half] for half in (0, 1)]
            yield [*stations[:at], *halves, *stations[at + 1 :]]


def check_tidiness(line, then=None, time_limit=60):
    plan = solve(line, threads=1, then=then, explain=False, time_limit=time_limit)
    if not plan.plan:
        return plan
    line, stations, workers = replace(line, cycle=int(plan.cycle)), entries_of(plan), plan.workers
    assert is_valid(line, stations, workers or plan.stations)
    assert [s.workers or 1 for s in plan.plan] == [fewest_workers(line, entries) for entries in stations]
    assert not any(is_valid(line, whole, workers or plan.stations) for whole in rejoinings(line, stations))
    assert not any(is_valid(line, cut, workers) for cut in cuts(line, stations))
    return plan


def check_small_tidiness(case, then):
    plan = check_tidiness(case.line, then)
    if plan.plan and optimum(Case(case.line.undivided(), case.objective)) == getattr(plan, case.objective):
        assert sum(map(len, entries_of(plan))) == len(case.line.tasks)


@pytest.mark.parametrize("objective", FIRST_OBJECTIVES)
def test_no_task_is_divided_and_no_station_is_doubled_for_nothing(objective):
    for seed in range(600, 640):
        check_small_tidiness(real_case(seed, objective), [None, "penalty"][seed % 2])


@pytest.mark.parametrize("seed", range(6))
def test_longer_plans_are_as_tidy(seed):
    assert check_tidiness(long_real_line(seed, 15, ["parallel", *random.Random(seed).sample(ALL, 4)])).plan


def has_plan(line, statements):
    return optimum(Case(only(line, {key for _, keys in statements for key in keys}))) is not None


def check_conflict(line):
    line = loads(dumps(line))
    if tasks := overlong_tasks(line):  # all of them are named, although one would do
        assert optimum(Case(only(line, overlong_keys(line, tasks)))) is None
        return
    conflict = solve(line, threads=1).conflict
    statements = [statement for statement in constraints(line) if statement[0] in conflict]
    assert len(statements) == len(conflict) > 0
    assert not has_plan(line, statements)
    for dropped in statements:
        assert has_plan(line, [other for other in statements if other != dropped]), dropped


@pytest.mark.parametrize("objective", FIRST_OBJECTIVES)
def test_a_conflict_is_infeasible_and_minimal(objective):
    lines = (real_case(seed, objective).line for seed in range(720, 780))
    infeasible = [line for line in lines if optimum(Case(line, objective)) is None]
    assert len(infeasible) > 4
    for line in infeasible:
        check_conflict(line)


def test_a_conflict_allows_for_the_workers_that_each_piece_brings():
    spec = "task hold 2\nsplit hold into 1, 1\nparallel 2 for hold\ncycle 10\ntask a 15\ntask b 15\n"
    assert solve(loads(spec)).workers == 4
    assert "workers 3" in [conflict.text for conflict in solve(loads(spec + "workers 3")).conflict]


@pytest.mark.parametrize(
    ("spec", "lines"),
    [
        ("task a 11\ntask b 1\nmodel x 1\nmodel y 1\npeak 105%", [1, 2]),
        ("task a 12\nmodel x 1\nmodel y 1\ntime a 0 for x\npeak 110%", [1, 2, 6]),
        ("task a 5\nmodel x 1\nmodel y 1\ntime a 16 for x\npeak 200%", [1, 2, 5]),
        ("task a 15\ntask b 6\nparallel 2 for b", [1, 2, 3]),
        ("task a 21\ntask b 6\nparallel 2 for b", [1, 2]),
    ],
)
def test_the_statements_that_make_a_task_overlong(spec, lines):
    line = loads("cycle 10\n" + spec)
    assert [conflict.line for conflict in statements_of(line, overlong_keys(line, [0]))] == lines


def ways_out(line):
    """By keyword, the line with the statements of that way out pasted in."""
    reason, pasted = solve(line, threads=1, explain=False).reason or "", {}
    for text in (text.strip() for text in reason.splitlines() if text.startswith("  ")):
        pasted.setdefault(text.split()[0], []).append(text)
    spec = dumps(line).splitlines()
    return {
        keyword: loads("\n".join([t for t in spec if keyword != "cycle" or "cycle" not in t] + texts))
        for keyword, texts in pasted.items()
    }


def check_ways_out(line):
    """How many ways out the line's overlong tasks get."""
    offers = ways_out(line)
    for keyword, helped in offers.items():
        assert not overlong_tasks(helped), keyword
        # A task that is not overlong only beside one with more workers may be kept from it by other rules.
        if not any(rule.tasks for rule in line.parallels):
            assert solve(helped, threads=1, explain=False).plan, keyword
    if offers and "No shorter one" in solve(line, threads=1, explain=False).reason:
        assert not solve(replace(line, cycle=offers["cycle"].cycle - 1), threads=1, explain=False).plan
    return len(offers)


def overlong_line(seed):
    """A line that has a plan at a long enough cycle."""
    features = [feature for feature in ALL if feature != "rules"]
    line = real_case(seed, ["stations", "workers"][seed % 2], features).line
    return replace(line, cycle=2 + seed % 3, stations=None, workers=None)


def test_each_way_out_for_overlong_tasks_works_when_pasted():
    assert sum(check_ways_out(overlong_line(seed)) for seed in range(800, 830)) > 30


@pytest.mark.parametrize(
    ("rules", "keywords"),
    [
        ("together a, b", {"parallel", "cycle"}),
        ("together a, c\na -> b -> c", {"parallel", "cycle"}),
        ("together a, b\ntogether b, c\nlayout u", {"parallel", "cycle"}),
        ("place a at 1\nsplit a into 12, 6", {"parallel", "cycle"}),
        ("place a at 1..2", {"parallel", "split", "cycle"}),
    ],
)
def test_the_ways_out_allow_for_the_plant_rules(rules, keywords):
    offers = ways_out(loads(f"cycle 10\ntask a 18\ntask b 7\ntask c 6\n{rules}"))
    assert {keyword for keyword, helped in offers.items() if solve(helped).plan} == set(offers) == keywords
