"""The search's bounds, each on its own, against the oracle or an independent solver."""

import random
from dataclasses import replace

import pytest

from tdalbpc import solve
from tdalbpc.line import Line, Piece, Split, Task
from tdalbpc.lowering import lower
from tdalbpc.presolve.sizes import usable_ways
from tdalbpc.problem import Balance
from tdalbpc.search import beam, compiled
from tdalbpc.search.conflict_prices import ConflictPricing
from tdalbpc.search.ends import Ends, with_far_penalties
from tdalbpc.search.instance import Instance
from tdalbpc.search.penalty_bound import ConflictPenaltyPricing, PenaltyPricing
from tdalbpc.search.scoring import Allowed, pass_settings
from tdalbpc.search.tuning import Tuning
from tests.cases import Case
from tests.generate import ALL, random_line, real_case
from tests.oracle import optimum


def always(work):
    return True


def crowded(seed, count):
    """Two or three tasks to a station, and so many precedences that most pairs have work between them."""
    rng = random.Random(seed)
    tasks = tuple(Task(f"t{n}", rng.randint(15, 70)) for n in range(count))
    arcs = tuple((a, b) for b in range(count) for a in range(max(0, b - 4), b) if rng.random() < 0.4)
    return Line(tasks, arcs, cycle=100)


def test_prices_with_conflicts_never_pass_the_optimum_and_often_beat_the_work():
    better = 0
    for seed in range(40):
        line = crowded(seed, 7)
        bound = ConflictPricing(lower(line), 100).solve(compiled.load_now(print), always).bound
        assert bound <= optimum(Case(line)), seed
        better += bound > -(-line.work // 100)
    assert better >= 10


def test_the_work_between_two_tasks_keeps_them_apart():
    line = Line((Task("a", 4), Task("b", 7), Task("c", 4)), ((0, 1), (1, 2)), cycle=10)
    assert ConflictPricing(lower(line), 10).solve(beam.PLAIN, always).bound == 3


@pytest.mark.parametrize("seed", range(4))
def test_the_shortest_cycle_agrees_with_highs(seed):
    line = replace(crowded(seed, 20), cycle=None, stations=8)
    ours, theirs = solve(line, then="none"), solve(line, backend="highs", optimise=1)
    assert (ours.status, ours.cycle) == (theirs.status, theirs.cycle) == ("optimal", theirs.cycle)


def test_the_bound_on_the_penalty_never_passes_the_optimum():
    cases = [real_case(seed, "penalty") for seed in range(60)]
    lines = (random_line(seed) for seed in range(150))
    cases += [
        Case(replace(line, stations=optimum(Case(line))), "penalty") for line in lines if optimum(Case(line))
    ]
    positive = 0
    for case in cases:
        problem = case.problem
        if (best := optimum(case)) is not None:
            pricing = PenaltyPricing(problem, usable_ways(problem, problem.cycle), problem.cycle)
            bound = pricing.least_penalty(
                problem.most_workers, compiled.load_now(print).best_load, always
            ).bound
            assert bound <= best
            positive += bound > 0
    assert positive >= 10


def test_the_penalty_of_a_long_line_is_proved_by_its_bound():
    # In 80 stations, each of the 10 tasks beyond one to a station must fill the gaps of two.
    tasks = tuple(Task(f"t{n}", 6, splits=(Split((Piece(3, 1), Piece(3, 1))),)) for n in range(90))
    problem = Case(Line(tasks, cycle=10, stations=80), "penalty").problem
    pricing = PenaltyPricing(problem, usable_ways(problem, 10), 10)
    assert pricing.least_penalty(80, compiled.load_now(print).best_load, always).bound == 20


def penalty_bounds(case):
    """By size, and with conflicts."""
    problem, kernel = case.problem, compiled.load_now(print)
    pricing = PenaltyPricing(problem, usable_ways(problem, problem.cycle), problem.cycle)
    by_size = pricing.least_penalty(problem.most_workers, kernel.best_load, always)
    by_piece = ConflictPenaltyPricing(pricing).least_penalty(
        problem.most_workers, by_size, Balance(()), kernel, always
    )
    return by_size.bound, by_piece.bound


def halved(line, defer=False):
    """Each task of over 40 can be done in two halves."""

    def splits(time):
        pieces = (Piece(time - time // 2, 1), Piece(time // 2, 2))
        return (Split(pieces, order="defer" if defer else "any"),) * (time > 40)

    return replace(line, tasks=tuple(replace(task, splits=splits(task.time)) for task in line.tasks))


def test_conflicts_raise_the_bound_on_the_penalty_but_never_past_the_optimum():
    better = 0
    for seed in range(120):
        line = halved(crowded(seed, 6), defer=seed % 4 == 0)
        case = Case(replace(line, stations=optimum(Case(line))), "penalty")
        by_size, with_conflicts = penalty_bounds(case)
        assert by_size <= with_conflicts <= optimum(case), seed
        better += with_conflicts > by_size
    assert better >= 3


def test_and_it_holds_with_every_statement_that_a_straight_line_of_single_workers_can_have():
    features, positive = [each for each in ALL if each not in ("u", "parallel")], 0
    for seed in range(150):
        line = real_case(seed, "stations", features).line
        if fewest := optimum(Case(line)):
            case = Case(replace(line, stations=fewest), "penalty")
            _, bound = penalty_bounds(case)
            assert bound <= optimum(case), seed
            positive += bound > 0
    assert positive >= 10


def exhaustive_pass(problem, ends, mirrored, stations):
    instance = Instance(problem, problem.cycle, stations, mirrored)
    far_end = ends.far_end(instance, stations)
    run = pass_settings(instance, Allowed(stations), Tuning.blends[0], 0)
    run = with_far_penalties(run, instance, len(far_end))
    outcome = beam.BeamSearch(compiled.load_now(print), instance, run, 4096, 1e99, True, far_end).search(
        always
    )
    ends.record(instance, stations, outcome.most_work)
    return outcome


def test_idle_time_at_one_end_ends_the_pass_from_the_other_at_once():
    # The last task leaves 4 idle, as the one before it cannot join it, and four stations can spare only 3.
    times = [2, 3, 5, 4, 6, 4, 7, 6]
    tasks = tuple(Task(f"t{n}", time) for n, time in enumerate(times))
    problem, ends = lower(Line(tasks, (*((n, 6) for n in range(6)), (6, 7)), cycle=10)), Ends()
    assert exhaustive_pass(problem, ends, False, 4).most_work == [10, 20]
    assert exhaustive_pass(problem, ends, True, 5).most_work[0] == 6
    informed = exhaustive_pass(problem, ends, False, 4)
    assert (informed.complete, informed.balance, informed.most_work) == (True, None, [])


def test_the_ends_do_not_count_the_penalty_of_a_task_twice():
    """At the shortest cycle there is little to spare, and a divided task often spans both ends."""
    for seed in range(300):
        line = replace(random_line(seed), cycle=None, stations=2 + seed % 3)
        if cycle := optimum(Case(line, "cycle")):
            problem, ends = lower(replace(line, cycle=cycle)), Ends()
            for mirrored in (False, True, False):
                assert exhaustive_pass(problem, ends, mirrored, line.stations).balance, seed
