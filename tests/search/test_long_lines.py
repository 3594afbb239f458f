"""Lines beyond the oracle: stretches, polish, and agreement with an independent solver."""

import random
import time
from dataclasses import replace
from itertools import islice

import pytest

from tdalbpc import solve
from tdalbpc.line import Line, Piece, Split, Task
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.fitting import staffed
from tdalbpc.problem.job import Job, Ledger, Settings
from tdalbpc.search import beam, compiled
from tdalbpc.search.dominance import dominators
from tdalbpc.search.instance import Instance
from tdalbpc.search.passes import Passes
from tdalbpc.search.polish import Polish
from tdalbpc.search.scoring import Allowed, pass_settings
from tdalbpc.search.stretch import cut
from tdalbpc.search.tuning import Tuning
from tests.cases import Case
from tests.generate import long_line


def one_pass(problem, size, width, blend=0):
    instance = Instance(problem, problem.cycle, size.stations)
    run = pass_settings(instance, size, Tuning.blends[blend], 0)
    return (
        beam.BeamSearch(compiled.load_now(print), instance, run, width, 1e99)
        .search(lambda work: True)
        .balance
    )


def first_plan(line, blend=0):
    return one_pass(lower(line), Allowed(999), 8, blend)


def posed(seed, objective, rules):
    """A problem, and a plan for it that leaves much to gain."""
    line = long_line(seed, 60, rules)
    balance = first_plan(replace(line, cycle=45) if objective == "cycle" else line)
    count, home, items = len(balance.stations), {}, lower(line).items
    if objective == "moves":
        for piece in first_plan(line, blend=1).placements:
            for task in items[piece.item].tasks:
                home[task] = home.get(task, frozenset()) | {piece.station}
    line = replace(line, cycle=None if objective == "cycle" else 33, stations=count)
    problem = Case(line, objective, home).problem
    balance = staffed(problem, balance)
    return (replace(problem, max_moves=problem.moves(balance)) if home else problem), balance


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("objective", ["penalty", "moves", "evenness"])
def test_what_a_stretch_gains_the_whole_plan_gains(objective, rules):
    rng, gained = random.Random(0), 0
    for seed in range(6):
        problem, balance = posed(seed, objective, rules)
        for first in rng.sample(range(1, len(balance.stations) - 4), 4):
            stretch = cut(problem, balance, first, first + 4)
            part = stretch.problem
            assert not balance_violations(part, stretch.balance)
            assert stretch.splice(stretch.balance, close_up=False) == balance
            found = one_pass(part, Allowed(5), 200)
            whole, gain = stretch.splice(found, False), part.value(stretch.balance) - part.value(found)
            assert not balance_violations(problem, whole)
            assert problem.value(whole) == problem.value(balance) - gain
            gained += gain
    assert gained > 0


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("objective", ["stations", "cycle", "penalty", "moves", "evenness"])
@pytest.mark.slow
def test_polish_alone_improves_plans_and_keeps_them_valid(objective, rules):
    gained = 0
    for seed in range(4):
        problem, balance = posed(seed, objective, rules)
        if objective == "cycle":  # one more station, so that there is something to gain
            problem = replace(problem, stations=problem.stations + 2)
        job = Job(problem, presolve(problem, enabled=False), Ledger(problem), time.monotonic() + 120)
        job.ledger.offer(balance, "presolve")
        polish = Polish(Passes(job, compiled.ready))
        for work in islice(polish.rounds(), 25):
            work()
            assert not balance_violations(problem, polish.current)
        gained += problem.value(balance) - job.ledger.value
    assert gained > 0


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_the_search_and_highs_prove_the_same_optimum(seed, rules):
    line = long_line(seed, 14, rules)
    compiled.load_now(print)
    for posed_line in (line, line.undivided()):
        ours, theirs = (
            solve(posed_line, backend=name, optimise=1, then="penalty") for name in ("search", "highs")
        )
        assert ours.status == theirs.status == ours.then[0].status == theirs.then[0].status == "optimal"
        assert (ours.stations, ours.penalty) == (theirs.stations, theirs.penalty)


def test_a_dominating_task_is_whole_no_shorter_and_holds_up_no_less():
    halves = (Split((Piece(4), Piece(4))),)
    tasks = (
        Task("a", 3),
        Task("b", 5),
        Task("c", 6),
        Task("d", 8, splits=halves),
        Task("e", 2),
        Task("z", 1),
    )
    line = Line(tasks, ((0, 5), (1, 5), (3, 5), (4, 5)), 10)
    problem, times = lower(line), [task.time for task in tasks]
    whole = [not task.splits for task in tasks]
    assert dominators(problem, times, whole, [True] * 6) == [[1], [], [], [], [0, 1], [2]]
    assert dominators(problem, times, whole, [True, False, True, True, True, True]) == [
        [],
        [],
        [],
        [],
        [0],
        [2],
    ]


def test_a_group_takes_in_the_tasks_between_its_members():
    tasks = tuple(Task(name, time) for time, name in enumerate("abcdefg", 1))
    line = Line(tasks, ((0, 1), (1, 2), (3, 4), (5, 6)), 99, together=((0, 2), (3, 6), (4, 5)))
    assert [(item.tasks, item.time) for item in lower(line).items] == [((0, 1, 2), 6), ((3, 4, 5, 6), 22)]


@pytest.mark.parametrize("seed", range(4))
def test_a_narrow_pass_gets_through_many_rules(seed):
    line = long_line(seed, 300, rules=True)
    assert not balance_violations(lower(line), first_plan(line))


def test_the_memory_limit_narrows_the_beam():
    problem = lower(long_line(0, 200))
    instance, widths = Instance(problem, 30, 100), []
    for spare, threads in ((2**26, 1), (2**26, 2), (2**30, 1)):
        settings = Settings(threads=threads, memory_limit=Tuning.base_memory + spare)
        job = Job(problem, presolve(problem), Ledger(problem), 0, settings)
        widths.append(Passes(job, compiled.load_now(print)).affordable(instance, 100, 2**40))
        assert widths[-1] * threads * beam.bytes_per_state(instance, 100) <= spare
    assert 1 < widths[1] < widths[0] < widths[2]
