import random
import time
from itertools import combinations

import pytest

from tdalbpc.problem.matching import continuations


def stayed(tasks, olds):
    return sum({olds[station - 1] for station in now} == old for now, old in tasks)


def every_matching(stations, old_stations):
    for count in range(min(stations, old_stations) + 1):
        for news in combinations(range(1, stations + 1), count):
            for olds in combinations(range(1, old_stations + 1), count):
                yield dict(zip(news, olds, strict=True))


@pytest.mark.parametrize("seed", range(8))
def test_no_matching_keeps_more_tasks_in_place(seed):
    rng = random.Random(seed)
    for _ in range(100):
        new, old = range(1, rng.randint(2, 7)), range(1, rng.randint(2, 7))
        sizes = [rng.choices([1, 2, 3], [3, 3, 1])[0] for _ in range(rng.randint(0, 12))]
        tasks = [
            tuple(set(rng.sample(side, min(size + (rng.random() < 0.1), len(side)))) for side in (new, old))
            for size in sizes
        ]
        matchings = list(every_matching(len(new), len(old)))
        fixed = {now: was for now, was in rng.choice(matchings).items() if rng.random() < 0.3}
        free = {(now, was) for now in new for was in old if rng.random() < 0.85}
        allowed = [
            [pairs.get(now, 0) for now in new]
            for pairs in matchings
            if fixed.items() <= pairs.items() <= free | fixed.items()
        ]
        found = continuations(len(new), tasks, fixed, lambda *pair, free=free: pair in free)
        assert found in allowed
        assert stayed(tasks, found) == max(stayed(tasks, olds) for olds in allowed)


def scattered(rng, stations, divided, reach):
    """The stations of 1,000 tasks, of which the first so many have two pieces."""
    firsts = [rng.randint(1, stations - 1) for _ in range(1000)]
    return [
        {first, rng.randint(first + 1, min(first + reach, stations))} if task < divided else {first}
        for task, first in enumerate(firsts)
    ]


@pytest.mark.parametrize(
    ("stations", "divided", "reach"), [(130, 100, 3), (500, 300, 3), (130, 300, 130), (500, 1000, 500)]
)
def test_unrelated_long_plans_are_matched_quickly(stations, divided, reach):
    rng = random.Random(0)
    tasks = list(zip(*(scattered(rng, stations, divided, reach) for _ in "ab"), strict=True))
    began = time.process_time()
    found = continuations(stations, tasks, {}, lambda *_: True)
    assert time.process_time() - began < 5
    assert stayed(tasks, found) > stayed(tasks, range(1, stations + 1))
