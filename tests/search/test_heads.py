"""The bounds from heads and tails, for limits on kinds and for `place` rules."""

import random
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import pytest

from tdalbpc import loads, solve
from tdalbpc.line import Attribute, Limit, Line, Parallel, Place, Task
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem.balance import NEVER
from tdalbpc.search.heads import find_heads
from tdalbpc.search.totals import tight_groups
from tdalbpc.search.tuning import Tuning
from tests.cases import Case
from tests.generate import real_case
from tests.generate_stations import declared_case
from tests.oracle import optimum

pytestmark = pytest.mark.slow


def always(work):
    return True


def with_machines(line, machines, most):
    tasks = (
        replace(task, attributes=(*task.attributes, Attribute("tool", name))) if name != "-" else task
        for task, name in zip(line.tasks, machines, strict=True)
    )
    return replace(line, tasks=tuple(tasks), limits=(*line.limits, Limit("tool", Decimal(most), True)))


def chains(*words, most=1):
    """A chain of short tasks for each word, whose letters are their kinds."""
    owners = [number for number, word in enumerate(words) for _ in word]
    arcs = tuple((a, b) for a, b in pairwise(range(len(owners))) if owners[a] == owners[b])
    line = Line(tuple(Task(f"t{n}", 1) for n in range(len(owners))), arcs, cycle=1000)
    return with_machines(line, "".join(words), most)


def bounds_with_and_without(case):
    problem = case.problem
    others = [presolve(problem).lower_bound, *(g.bound for g in tight_groups(problem, problem.cycle))]
    return find_heads(problem, problem.cycle, always).workers, max(others)


@pytest.mark.parametrize("width", [1, Tuning.head_width])
def test_the_bound_for_kinds_never_passes_the_optimum_and_often_beats_the_others(width, monkeypatch):
    monkeypatch.setattr(Tuning, "head_width", width)
    better = {1: 0, 2: 0}
    for seed in range(400):
        rng, make = random.Random(seed), real_case if seed % 5 else declared_case
        case, most = make(seed, "stations" if seed % 3 else "workers"), 1 + seed % 2
        line = replace(case.line, cycle=case.line.cycle * rng.choice([1, 3, 3]))
        line = with_machines(line, rng.choices("abc"[: 1 + most], k=len(line.tasks)), most)
        if (best := optimum(case := Case(line, case.objective))) is not None:
            bound, others = bounds_with_and_without(case)
            assert bound <= best, seed
            better[most] += bound > others
    assert min(better.values()) >= 20


@pytest.mark.parametrize("layout", ["straight", "u"])
@pytest.mark.parametrize("most", [1, 2])
def test_the_bound_is_the_optimum_where_only_kinds_bind(most, layout):
    better = 0
    for seed in range(25):
        rng = random.Random(seed)
        words = ["".join(rng.choices("abcd"[: 2 + most], k=count)) for count in rng.choice([[7], [4, 3]])]
        case = Case(replace(chains(*words, most=most), layout=layout))
        bound, others = bounds_with_and_without(case)
        assert bound == optimum(case), seed
        better += bound > others
    assert better >= 3


def test_two_chains_need_more_stations_than_either_alone():
    assert find_heads(lower(chains("abcabc", "cbacba")), 1000, always).stations == 9


@pytest.mark.parametrize("work", [0, 10**5, 10**6])
def test_a_bound_that_is_cut_short_is_weaker(work):
    spent = []
    found = find_heads(
        lower(chains("abcabc", "cbacba")), 1000, lambda more: spent.append(more) or sum(spent) < work
    )
    assert 1 <= found.stations <= (9 if work else 1)


def test_too_many_choices_of_kinds_are_merged(monkeypatch):
    monkeypatch.setattr(Tuning, "kind_choices", 1)
    assert find_heads(lower(chains("abcabc", "cbacba")), 1000, always).stations == 7


def test_the_bound_for_places_never_passes_the_optimum_and_often_beats_the_others():
    better = refuted = 0
    for seed in range(300):
        rng, case = random.Random(seed), real_case(seed, "stations" if seed % 3 else "workers")
        task, station = rng.randrange(len(case.line.tasks)), rng.randint(1, 3)
        line = replace(case.line, places=(Place(task, station, station),), stations=6, workers=None)
        best = optimum(case := Case(line, case.objective))
        bound, others = bounds_with_and_without(case)
        assert best is None or bound <= best, seed
        better += best is not None and bound > others
        refuted += bound == NEVER
    assert better >= 15
    assert refuted >= 10


def test_the_work_before_and_after_a_placed_task_both_need_workers():
    # The first two tasks need two workers at station 1, and the last two need two from station 5 on.
    tasks = tuple(Task(f"t{n}", 8) for n in range(4))
    places = (Place(1, 1, 1), Place(2, 5, 6))
    line = Line(tasks, tuple(pairwise(range(4))), cycle=10, places=places, parallels=(Parallel(2),))
    case = Case(line, "workers")
    assert find_heads(case.problem, 10, always).workers == optimum(case) == 7


def loose_line(first, *rest):
    """Forty short tasks in any order, which no search can go through, and then a chain of three."""
    tasks = [f"task t{n} {11 + n}" for n in range(40)]
    tasks += ["task test 60", "task dry 30 after test", "task pack 30 after test"]
    return loads("\n".join([first, *tasks, *rest]))


def test_a_solve_proves_the_work_after_a_placed_task():
    plan = solve(loose_line("cycle 100", "place test at 20"), work_limit=1, then="none")
    assert (plan.status, plan.stations, plan.proof) == ("optimal", 21, "plant rules")


@pytest.mark.parametrize("place", ["place test at 20", "place dry at 1\npack -> dry"])
def test_and_the_cycle_time_that_the_work_beside_it_needs(place):
    plan = solve(loose_line("stations 20", place), work_limit=1, then="none")
    assert (plan.status, plan.cycle) == ("optimal", 120)


def test_a_solve_proves_the_changes_of_kind_on_a_long_line():
    line = chains("ab" * 10, "ba" * 10, *"a" * 20, *"b" * 20, *"-" * 20)
    line = replace(line, tasks=tuple(replace(t, time=20 + n) for n, t in enumerate(line.tasks)), cycle=600)
    plan = solve(line, work_limit=1, then="none")
    assert (plan.status, plan.stations, plan.proof) == ("optimal", 21, "plant rules")
