"""The search on lines with operators: against the oracle, and against a plain recursion on longer lines."""

import random
import time
from dataclasses import replace
from functools import cache
from itertools import combinations, islice

import pytest

from tdalbpc import LineBuilder, loads, solve, verify
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import to_balance
from tdalbpc.presolve import presolve
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.job import Job, Ledger
from tdalbpc.problem.objectives import CYCLE
from tdalbpc.search import beam, compiled, load_prices, scheduler
from tdalbpc.search.instance import Instance
from tdalbpc.search.kernel.arrays import ITEMS_PER_WORD
from tdalbpc.search.passes import Passes
from tdalbpc.search.polish import Polish
from tdalbpc.search.scoring import Allowed, pass_settings
from tdalbpc.search.stretch import cut
from tdalbpc.search.tuning import Tuning
from tests.cases import Case
from tests.generate_operators import long_operator_line, operator_case
from tests.oracle import optimum
from tests.search.checking import check
from tests.search.test_long_real_lines import job_from

OBJECTIVES = ["stations", "workers", "cycle", "penalty", "moves"]


def always(work):
    return True


@pytest.fixture
def quick_prices(monkeypatch):
    """Any prices are valid, so poor ones must lead to the same results."""
    monkeypatch.setattr(Tuning, "load_sweeps", 8)
    monkeypatch.setattr(Tuning, "listed_loads", 3)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seeds", [range(25), pytest.param(range(25, 100), marks=pytest.mark.slow)], ids=str)
def test_the_search_proves_the_oracles_optimum(objective, seeds, quick_prices):
    for seed in seeds:
        check(operator_case(seed, objective), compiled.load_now(print), seed)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_plain_python_agrees_even_with_the_coarsest_tables(objective, monkeypatch):
    monkeypatch.setattr(Tuning, "table_cells", 16)
    for seed in range(200, 206):
        check(operator_case(seed, objective), beam.PLAIN, seed)


def random_times(seed, tasks, operators):
    """By operator and task, None where they cannot, and some arcs."""
    rng = random.Random(seed)
    longest = [rng.randint(3, 30) for _ in range(tasks)]
    times = [
        [rng.randint(1, most) if rng.random() > 0.15 else None for most in longest] for _ in range(operators)
    ]
    times[1] = times[0] if seed % 3 == 0 else times[1]
    return times, [(a, b) for a, b in combinations(range(tasks), 2) if rng.random() < 0.3 / (b - a) ** 0.5]


def line_of(times, arcs, **settings):
    builder = LineBuilder("times", **settings)
    for task in range(len(times[0])):
        builder.task(f"t{task}", 1, after=[f"t{a}" for a, b in arcs if b == task])
    for operator, own in enumerate(times):
        builder.operator(f"w{operator}", None)
        for task, ticks in enumerate(own):
            if ticks is not None:
                builder.time(f"t{task}", ticks, by=f"w{operator}")
    return builder.build()


def fewest_operators(times, arcs, cycle):
    """It places one task at a time, and knows no bound and no pruning rule. None if there is no plan."""
    tasks = range(len(times[0]))
    before = [sum(1 << a for a, b in arcs if b == task) for task in tasks]
    # By the tasks that are done, the operators who are used and the last of them: the least load of that one.
    states = {(0, 0, None): 0}
    for _ in tasks:
        states, earlier = {}, states
        for (done, used, last), load in earlier.items():
            for task in (task for task in tasks if not done >> task & 1 and not before[task] & ~done):
                for operator, own in enumerate(times):
                    if own[task] is not None and (operator == last or not used >> operator & 1):
                        state = (done | 1 << task, used | 1 << operator, operator)
                        if (new := own[task] + load * (operator == last)) <= states.get(state, cycle):
                            states[state] = new
    return min((used.bit_count() for _, used, _ in states), default=None)


@pytest.mark.parametrize("seed", range(8))
def test_longer_lines_agree_with_a_plain_recursion(seed, monkeypatch):
    monkeypatch.setattr(beam, "FIRST_SLOTS", 1)  # so that a proof's beams have to grow
    monkeypatch.setattr(Tuning, "unpriced_width", 2)
    if seed % 2:
        monkeypatch.setattr(Tuning, "compared_states", 1)
        monkeypatch.setattr(load_prices, "TURNS", 5 * (seed - 1))
        monkeypatch.setattr(load_prices, "TURNS_PER_LOAD", 0)
    compiled.load_now(print)
    times, arcs = random_times(seed, 13, 5)
    shortest = solve(line_of(times, arcs), threads=1 + seed % 2, then="none")
    cycle = int(shortest.cycle)
    assert shortest.status == "optimal" and fewest_operators(times, arcs, cycle - 1) is None
    fewest = solve(line_of(times, arcs, cycle=cycle * 3 // 2), threads=1, then="none")
    assert (fewest.status, fewest.workers) == ("optimal", fewest_operators(times, arcs, cycle * 3 // 2))


@pytest.mark.parametrize("seed", range(4))
def test_the_listed_loads_are_the_dearest_closed_ones(seed, monkeypatch):
    monkeypatch.setattr(Tuning, "listed_loads", 12)
    times, arcs = random_times(seed + 1, 10, 3)
    problem, cycle = lower(line_of(times, arcs)), 25
    prices = load_prices.LoadPricing(problem, compiled.load_now(print)).at(cycle, 3, always)
    follows = cache(lambda a, b: (a, b) in arcs or any(follows(c, b) for first, c in arcs if first == a))
    closed = [
        load
        for size in range(11)
        for load in combinations(range(10), size)
        if all(
            k in load
            for a, b in combinations(load, 2)
            for k in range(a, b)
            if follows(a, k) and follows(k, b)
        )
    ]
    for own, worth, listed in zip(dict.fromkeys(map(tuple, times)), prices.worth, prices.loads, strict=True):
        fitting = (load for load in closed if sum(own[task] or cycle + 1 for task in load) <= cycle)
        dearest = sorted((sum(prices.by_item[task] for task in load) for load in fitting), reverse=True)
        assert list(worth) == (dearest + [0] * 12)[:12]
        assert [sum(prices.by_item[t] for t in range(10) if load >> t & 1) for [load] in listed] == [
            *worth[:-1],
            0,
        ]


def proof_of(problem, cycle, workers):
    """The states that it takes."""
    instance = Instance(problem, cycle, workers)
    run = pass_settings(instance, Allowed(workers, workers), Tuning.operator_blends[0], 0)
    search = beam.BeamSearch(compiled.load_now(print), instance, run, 2**16, 1e99, proof_only=True)
    outcome = search.search(always)
    assert outcome.complete and not outcome.balance
    return sum(len(level.parents) for level in search.history.values())


def test_prices_of_loads_see_that_an_operators_quick_tasks_lie_apart():
    """Each of two is quick at every other task of a chain that is longer than a word."""
    count = ITEMS_PER_WORD + 8
    times = [[1 + 8 * ((task + operator) % 2) for task in range(count)] for operator in range(2)]
    problem = lower(line_of(times, [(task, task + 1) for task in range(count - 1)]))
    prices = load_prices.LoadPricing(problem, compiled.load_now(print)).at(120, 2, always)
    assert prices.by_item.sum() > prices.worth[:, 0].sum()
    assert problem.work < 120 < solve(line_of(times, problem.graph.arcs)).cycle == 171


def test_operators_who_are_alike_do_not_multiply_the_states():
    tasks = "".join(f"task t{n} 6{f' after t{n - 1}' * (n > 0)}\n" for n in range(12))  # no two fit together

    def states(each):
        operators = "".join(f"operator a{n}\noperator b{n} 90%\n" for n in range(each))
        return proof_of(lower(loads(f"cycle 11\nstations 11\n{tasks}{operators}")), 110, 11)

    assert 0 < states(11) == states(200) < 100


@pytest.mark.parametrize("seed", range(4))
def test_stretches_and_polish_keep_long_lines_valid(seed):
    line = long_operator_line(seed, 45)
    plan = solve(line, threads=1, work_limit=0.1, then="none")
    assert plan.plan and not verify(line, plan)
    problem = lower(line)
    problem = replace(problem, objective=CYCLE, cycle=None) if seed % 2 else problem
    job = job_from(problem, balance := to_balance(line, problem, plan))
    for first in random.Random(seed).sample(range(1, len(balance.stations) - 1), 2):
        stretch = cut(problem, balance, first, first + 2)
        assert not balance_violations(stretch.problem, stretch.balance)
        assert stretch.problem.loads(stretch.balance) == problem.loads(balance)[first - 1 : first + 2]
        part = job_from(stretch.problem, stretch.balance)
        scheduler.run(Passes(part, compiled.load_now(print)), 1, 4)
        spliced = stretch.splice(part.ledger.balance, close_up=False)
        assert len(set(spliced.operators)) == len(spliced.operators)
    polish = Polish(Passes(job, compiled.ready))
    for work in islice(polish.rounds(), 4):
        work()
        assert not balance_violations(problem, polish.current)


def test_presolve_alone_staffs_most_long_lines():
    assert (
        sum(
            bool(presolve(lower(long_operator_line(seed, 45, ["parallel", "models"])), quick=True).balance)
            for seed in range(5)
        )
        >= 4
    )


def test_the_horizon_reaches_an_operators_old_station():
    """Nobody moves if `v` stays at station 5, behind three that are empty."""
    spare = "".join(f"operator s{n} none\n" for n in range(3))
    line = loads(f"cycle 9\ntask a 5\ntask b 5\noperator u\noperator v none\ntime b 5 by v\n{spare}")
    case = Case(line, "moves", {0: frozenset({1})}, operator_home={1: frozenset({5})})
    assert optimum(case) == 0
    check(case, compiled.load_now(print), 0)


@pytest.mark.parametrize("objective", ["workers", "moves"])
def test_shortening_a_slower_plan_finds_one_or_proves_that_there_is_none(objective, quick_prices):
    outcomes = set()
    for seed in range(300, 315):
        problem = (case := operator_case(seed, objective)).problem
        if not (presolved := presolve(problem, enabled=False)).infeasible:
            job = Job(problem, presolved, Ledger(problem), time.monotonic() + 120)
            scheduler.run_shortening(Passes(job, compiled.load_now(print)))
            assert job.ledger.infeasible == (job.ledger.balance is None) == (optimum(case) is None), seed
            outcomes.add(job.ledger.infeasible)
    assert outcomes == {False, True}
