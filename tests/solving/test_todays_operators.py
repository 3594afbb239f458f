"""Taking someone off the line is no move, but it needs a reason."""

import random

import pytest

import tdalbpc


@pytest.mark.parametrize("seed", range(6))
def test_only_the_absent_are_replaced_when_that_is_enough(seed):
    rng = random.Random(seed)
    tasks = [f"task t{k} {rng.randint(6, 8)}" + f" after t{k - 1}" * bool(k) for k in range(6)]
    operators = [f"operator w{k} {pace}%" for k, pace in enumerate(rng.sample(range(80, 110), 10))]
    line = tdalbpc.loads("\n".join(["cycle 10", *tasks, *operators]))
    today = tdalbpc.solve(line)
    absent = today.plan[2].operators[0]
    morning = tdalbpc.rebalance(line.without([absent]), today).plan
    assert [
        old.operators
        for old, new in zip(today.plan, morning.plan, strict=True)
        if old.operators != new.operators
    ] == [(absent,)]
