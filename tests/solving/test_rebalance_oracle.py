"""`rebalance`, and `solve` on declared stations, against the oracle and through the public API."""

import random
from dataclasses import replace

import pytest

from tdalbpc import rebalance, solve, verify
from tdalbpc.plan import objective_value
from tests.cases import Case, case_from
from tests.generate_operators import staffed_line_and_old_plan
from tests.generate_stations import declared_case, line_and_old_plan, tightly_equipped_case
from tests.oracle import continuations, fewest_new_stations, optimum
from tests.oracle_rebalance import rebalancing, within_heads

pytestmark = pytest.mark.slow

FIRST_OBJECTIVES = ["stations", "workers", "cycle"]


def moves_under(was, plan, case):
    """The moves of a plan whose stations continue the old ones that `was` names."""
    now, moved = {}, 0
    for old, station in zip(was, plan.plan, strict=True):
        for entry in station.tasks:
            now.setdefault(case.line.index[entry.id], set()).add(old)
        homes = (case.operator_home.get(case.line.operator_index[id], {old}) for id in station.operators)
        moved += sum(home != {old} for home in homes)
    return moved + sum(now[task] != home for task, home in case.home.items())


def ids_of(plan):
    return tuple(station.id for station in plan.plan)


def check_choice(choice, case):
    line, plan = case.line, choice.plan
    assert not verify(line, plan)
    assert choice.heads == sum(station.workers or 1 for station in plan.plan)
    assert choice.was in continuations(ids_of(plan), case.old_ids)
    assert choice.moves == plan.moves == moves_under(choice.was, plan, case)
    assert choice.cycle == plan.cycle


def check_rebalance(seed, objective, generator=line_and_old_plan):
    """The number of choices. Each of `heads` and `max_moves` is given for a third of the seeds."""
    line, old = generator(seed, objective)
    if not (case := case_from(line, old)).home:
        return 0
    rng = random.Random(f"options {seed}")
    heads, max_moves = (rng.randint(least, 4) if rng.random() < 1 / 3 else None for least in (1, 0))
    found = rebalance(line, old, heads=heads, max_moves=max_moves, threads=1)
    expected = rebalancing(line, old, heads, max_moves)
    pairs = [
        (each.heads if line.cycle else each.cycle * 10**line.decimals, each.moves) for each in found.choices
    ]
    assert (pairs, None if found.chosen is None else pairs[found.chosen]) == expected, seed
    for choice in found.choices:
        check_choice(choice, case)
        # The oracle has the same moves, so this bound is true.
        assert choice.proved and choice.moves_bound == choice.moves, seed
        assert heads is None or line.cycle or choice.heads <= heads
        if choice.plan.status == "optimal":
            asked = within_heads(line, heads) if heads and not line.cycle else line
            scale = 1 if line.cycle else 10**line.decimals
            assert objective_value(choice.plan) * scale == optimum(Case(asked, objective)), seed
    if found.chosen is None:
        assert (found.plan.status, found.plan.plan) == ("infeasible", ()), seed
    else:
        assert found.plan == found.choices[found.chosen].plan
    return len(pairs)


@pytest.mark.parametrize("objective", FIRST_OBJECTIVES)
def test_every_choice_and_the_chosen_one(objective):
    assert {0, 1, 2} <= {check_rebalance(seed, objective) for seed in range(30)}


@pytest.mark.parametrize("objective", ["workers", "cycle"])
@pytest.mark.parametrize("seeds", [range(12), range(12, 50)], ids=str)
def test_the_choices_when_operators_move_too(objective, seeds):
    assert {1, 2} <= {check_rebalance(seed, objective, staffed_line_and_old_plan) for seed in seeds}


def check_hurried(seed, objective):
    """With no time to search, whatever is claimed is still true. Returns how many choices are not proved."""
    line, old = line_and_old_plan(seed, objective)
    if not (case := case_from(line, old)).home:
        return 0
    choices = rebalance(line, old, time_limit=0, threads=1).choices
    for choice in choices:
        check_choice(choice, case)
        held = within_heads(line, choice.heads) if line.cycle else replace(line, cycle=int(choice.cycle))
        fewest = optimum(replace(case, line=held))
        assert choice.moves_bound <= fewest <= choice.moves, seed
        assert fewest == choice.moves or not choice.proved, seed
    return sum(not choice.proved for choice in choices)


@pytest.mark.parametrize("objective", FIRST_OBJECTIVES)
def test_a_bound_on_the_moves_is_true_when_time_runs_out(objective):
    assert sum(check_hurried(seed, objective) for seed in range(50, 70))


def check_new_stations(seed, objective):
    generator = [declared_case, tightly_equipped_case][seed % 2]
    case = Case(generator(seed, objective).line, objective)
    plan, best = solve(case.line, threads=1, explain=False), optimum(case)
    if best is None:
        assert plan.status == "infeasible", seed
        return None
    assert (plan.status, objective_value(plan)) == ("optimal", best), seed
    fewest = fewest_new_stations(case)
    assert ids_of(plan).count(None) == fewest, seed
    return fewest


@pytest.mark.parametrize("objective", ["stations", "workers", "cycle"])
def test_solve_opens_the_fewest_new_stations(objective):
    assert {None, 0, 1} <= {check_new_stations(seed, objective) for seed in range(50)}


def check_solve_from(seed, objective):
    """The moves, if the line has declared stations and a plan."""
    line, old = line_and_old_plan(seed, objective)
    case, max_moves = case_from(line, old), [None, None, 1, 2][seed % 4]
    if not (line.declared and case.home):
        return None
    plan = solve(line, start_from=old, max_moves=max_moves, threads=1, explain=False)
    if (best := optimum(case_from(line, old, objective, max_moves))) is None:
        assert plan.status == "infeasible", seed
        return None
    assert (plan.status, objective_value(plan)) == ("optimal", best), seed
    held = within_heads(line, best) if line.cycle else replace(line, cycle=best)
    own = min(moves_under(was, plan, case) for was in continuations(ids_of(plan), case.old_ids))
    assert plan.moves == own == optimum(replace(case, line=held)), seed
    return plan.moves


@pytest.mark.parametrize("objective", FIRST_OBJECTIVES)
def test_solve_from_counts_moves_by_id(objective):
    assert len({check_solve_from(seed, objective) for seed in range(40)}) > 3
