"""Lines beyond the oracle: stretches, polish, and agreement with an independent solver."""

import random
import time
from dataclasses import replace
from itertools import islice

import pytest

from tdalbpc import solve
from tdalbpc.line import Line, Piece, Split, Task
from tdalbpc.presolve import presolve
from tdalbpc.problem import Problem, station_count
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.job import Job, Ledger, Settings
from tdalbpc.search import beam, compiled
from tdalbpc.search.dominance import betters
from tdalbpc.search.fuse import fuse
from tdalbpc.search.passes import BASE_MEMORY, Passes
from tdalbpc.search.polish import Polish
from tdalbpc.search.side import BLENDS, Side
from tdalbpc.search.stretch import cut
from tests.generate import long_line


def first_plan(line, blend=BLENDS[0]):
    side = Side(Problem(line), line.cycle, False, None)
    return beam.search(compiled.load_now(print), side, side.aim(999, blend, 0), 8, 1e99, lambda: True).balance


def posed(seed, objective, rules):
    """A problem, and a plan for it that leaves much to gain."""
    line = long_line(seed, 60, rules)
    balance = first_plan(replace(line, cycle=45) if objective == "cycle" else line)
    count, home = station_count(balance), {}
    if objective == "moves":
        for piece in first_plan(line, BLENDS[1]):
            home[piece.task] = home.get(piece.task, frozenset()) | {piece.station}
    line = replace(line, cycle=None if objective == "cycle" else 33, stations=count)
    problem = Problem(line, objective, home)
    return (replace(problem, max_moves=problem.moves(balance)) if home else problem), balance


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("objective", ["penalty", "moves", "evenness"])
def test_what_a_stretch_gains_the_whole_plan_gains(objective, rules):
    rng, gained = random.Random(0), 0
    for seed in range(6):
        problem, balance = posed(seed, objective, rules)
        for first in rng.sample(range(1, station_count(balance) - 4), 4):
            stretch = cut(problem, balance, first, first + 4)
            part = stretch.problem
            assert not balance_violations(part, stretch.balance)
            assert sorted(stretch.splice(stretch.balance, close_up=False)) == sorted(balance)
            side = Side(part, 33, False, None)
            found = beam.search(compiled.ready, side, side.aim(5, BLENDS[0], 0), 200, 1e99, lambda: True)
            whole, gain = (
                stretch.splice(found.balance, False),
                part.value(stretch.balance) - part.value(found.balance),
            )
            assert not balance_violations(problem, whole)
            assert problem.value(whole) == problem.value(balance) - gain
            gained += gain
    assert gained > 0


@pytest.mark.parametrize("rules", [False, True])
@pytest.mark.parametrize("objective", ["stations", "cycle", "penalty", "moves", "evenness"])
def test_polish_alone_improves_plans_and_keeps_them_valid(objective, rules):
    gained = 0
    for seed in range(4):
        problem, balance = posed(seed, objective, rules)
        if objective == "cycle":  # one more station, so that there is something to gain
            problem = replace(problem, line=replace(problem.line, stations=problem.line.stations + 2))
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
def test_the_search_and_highs_prove_the_same_optimum(seed, rules):
    line = long_line(seed, 14, rules)
    compiled.load_now(print)
    for posed_line in (line, line.undivided()):
        ours, theirs = (solve(posed_line, backend=name, then="penalty") for name in ("search", "highs"))
        assert ours.status == theirs.status == ours.then[0].status == theirs.then[0].status == "optimal"
        assert (ours.stations, ours.penalty) == (theirs.stations, theirs.penalty)


def test_a_better_task_is_whole_no_shorter_and_holds_up_no_less():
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
    whole = [not task.splits for task in tasks]
    assert betters(line, whole, [True] * 6) == [[1], [], [], [], [0, 1], [2]]
    assert betters(line, whole, [True, False, True, True, True, True]) == [[], [], [], [], [0], [2]]


def test_a_group_takes_in_the_tasks_between_its_members():
    tasks = tuple(Task(name, time) for time, name in enumerate("abcdefg", 1))
    line = Line(tasks, ((0, 1), (1, 2), (3, 4), (5, 6)), 99, together=((0, 2), (3, 6), (4, 5)))
    fused = fuse(line)
    assert sorted(map(sorted, fused.together)) == [[0, 1, 2], [3, 4, 5, 6]]
    assert sorted(task.time for task in fused.tasks) == [0, 0, 0, 0, 0, 6, 22]


@pytest.mark.parametrize("seed", range(4))
def test_a_narrow_pass_gets_through_many_rules(seed):
    line = long_line(seed, 300, rules=True)
    assert not balance_violations(Problem(line), first_plan(line))


def test_the_memory_limit_narrows_the_beam():
    problem = Problem(long_line(0, 200))
    side, widths = Side(problem, 30, False, None), []
    for spare, threads in ((2**26, 1), (2**26, 2), (2**30, 1)):
        settings = Settings(threads=threads, memory_limit=BASE_MEMORY + spare)
        job = Job(problem, presolve(problem), Ledger(problem), 0, settings)
        widths.append(Passes(job, compiled.load_now(print)).affordable(side, 100, 2**40))
        assert widths[-1] * threads * beam.bytes_per_state(side, 100) <= spare
    assert 1 < widths[1] < widths[0] < widths[2]
