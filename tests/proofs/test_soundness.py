"""No certificate confirms a false bound: not the prover's, not a mutated one, not one of a harder line."""

import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import product
from math import inf
from threading import Event

import pytest

import tdalbpc
from tdalbpc.solving.certify import Prover
from tdalbpc.verifier.proofs import check_claim, first_objective
from tdalbpc.verifier.proofs.certificate import Claim, Step
from tdalbpc.verifier.proofs.effort import Effort, RefusalError
from tests.cases import Case
from tests.generate import ALL, finely_timed, long_real_line, random_case, real_case, with_demand
from tests.generate_operators import operator_case
from tests.generate_stations import declared_case, tightly_equipped_case
from tests.oracle import optimum

OBJECTIVES = ["stations", "workers", "cycle", "penalty", "smooth"]
# No bound is sought under a takt, and one that takes the fastest operator for everything is seldom tight.
WEAK = {("takt", "smooth"), ("operators", "cycle"), ("operators", "smooth")}


def at_a_takt(seed, objective):
    line = real_case(seed, objective, ["models", "parallel", "splits"]).line
    return Case(with_demand(line, seed) if line.cycle else line)


KINDS = {
    "division": lambda seed, objective: random_case(seed, objective.replace("workers", "stations"), seed % 2),
    "everything": real_case,
    "fine times": lambda seed, objective: finely_timed(real_case(seed, objective), seed),
    "takt": at_a_takt,
    "declared": declared_case,
    "equipped": tightly_equipped_case,
    "operators": operator_case,
}


def strongest(line, wanted):
    return Prover(line, wanted, inf, Event(), claims=1).strongest()


def holds(line, claim):
    try:
        check_claim(line, claim, Effort())
    except RefusalError:
        return False
    return True


@cache
def question(kind, objective, seed):
    """A line, and the claim of its true optimum with no steps. None if it has no plan."""
    line = KINDS[kind](
        seed, objective if objective in OBJECTIVES[:3] else "workers" if seed % 3 else "stations"
    ).line
    first = first_objective(line)
    if (best := optimum(Case(line, first))) is None:
        return None
    if objective in OBJECTIVES[:3]:
        return line, Claim(first, best)
    held = replace(line, **{"workers" if line.parallels else "stations": best})
    if objective == "penalty":
        return line, Claim(objective, optimum(Case(held, objective)), best)
    if line.exact_cycle == line.cycle:
        return line, Claim(objective, optimum(Case(replace(held, cycle=None, takt=None), "cycle")), best)
    return None


def harder(line):
    """Lines that need no fewer workers. A careless checker would take their certificates for this one's."""
    yield line.undivided()
    yield replace(line, layout="straight")
    yield replace(line, operators=(), absent=(), stations=line.stations or len(line.operators) or None)
    yield replace(line, parallels=(), workers=None, stations=line.stations or line.workers)
    yield replace(line, peak=Decimal(100), new_stations=0 if line.declared else None)
    yield replace(line, cycle=line.cycle and max(1, line.cycle - 1), takt=None)
    yield replace(line, together=(*line.together, line.order[:2]))
    yield replace(line, precedences=tuple(zip(line.order, line.order[1:], strict=False)))
    undeferred = (
        replace(task, splits=tuple(replace(split, order="any", until=()) for split in task.splits))
        for task in line.tasks
    )
    yield replace(line, tasks=tuple(undeferred))


def mutated(rng, line, claim):
    """With one change, mostly of a kind that makes the argument claim more."""
    ids, steps, prices = [task.id for task in line.tasks], list(claim.steps), dict(claim.prices)
    if any(own.tasks for own in prices.values()) and rng.random() < 0.6:
        own = prices[name := rng.choice([name for name in prices if prices[name].tasks])]
        task = rng.choice(list(own.tasks))
        dearer = own.tasks | {
            task: {key: price + rng.randint(0, 2) for key, price in own.tasks[task].items()}
        }
        prices[name] = rng.choice([own._replace(per_worker=own.per_worker - 1), own._replace(tasks=dearer)])
    elif steps and rng.random() < 0.7:
        at = rng.randrange(len(steps))
        key = rng.choice(["before", "after", "workers", "task", "kinds", "rule", "rate"])
        value = {
            "task": rng.choice(ids),
            "kinds": f"limit{rng.randint(1, 3)}",
            "rule": rng.choice(["before", "after", "line", "misfit", "penalty"]),
            "rate": (rng.randint(1, 9), rng.randint(1, 9)),
        }
        steps[at] = steps[at]._replace(**{key: value.get(key) or getattr(steps[at], key) + 1})
    else:
        step = Step(rng.choice(["before", "after"]), "time", rng.choice(ids), workers=rng.randint(1, 3))
        steps.insert(rng.randint(0, max(0, len(steps) - 1)), step)
    return claim._replace(steps=tuple(steps), prices=prices)


def sweep(kind, objective, seeds):
    tally = Counter()
    for seed in seeds:
        if not (asked := question(kind, objective, seed)):
            continue
        (line, true), rng = asked, random.Random(seed)
        false = true._replace(bound=true.bound + 1)
        claim = strongest(line, false)
        assert claim.bound <= true.bound and holds(line, claim), seed
        tally.update(lines=1, tight=claim.bound == true.bound)
        others = [other for other in harder(line) if other != line and (other.cycle or other.stations)]
        for forged in [
            claim,
            *(strongest(other, false) for other in rng.sample(others, min(3, len(others)))),
        ]:
            forged = forged._replace(bound=false.bound)
            for _ in range(12):
                assert not holds(line, forged), (seed, forged)
                forged = mutated(rng, line, forged)
    return tally


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "fine times"])
def test_no_bound_above_the_oracles_optimum_is_confirmed(kind, objective):
    tally = sweep(kind, objective, range(6))
    assert tally["tight"] or (kind, objective) in WEAK


@pytest.mark.slow
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("kind", KINDS)
def test_on_many_more_lines(kind, objective):
    assert (
        sweep(kind, objective, range(6, 8 if kind == "fine times" else 12))["lines"]
        or (kind, objective) in WEAK
    )


@pytest.mark.parametrize("features", [ALL, ["splits"], ["kinds", "rules"], ["parallel", "defer"]], ids=str)
def test_no_bound_above_a_plan_of_a_longer_line_is_confirmed(features):
    line = long_real_line(0, 25, features)
    plan = tdalbpc.solve(line, work_limit=0.2, then="none")
    heads = plan.workers or plan.stations
    assert heads * 0.7 <= strongest(line, Claim(first_objective(line), heads + 1)).bound <= heads


CHAIN = "task a {}\ntask b {} after a\ntask c {} after b\n"
# Each of these has a plan with two workers, at a cycle time of 10.
TRAPS = {
    "a deferred piece comes late": CHAIN.format(8, 8, 4) + "split a into 2, 6 defer",
    "one station has both workers": CHAIN.format(3, 9, 3) + "parallel 2",
    "a task spans two stations": CHAIN.format(6, 8, 6) + "split b into 4, 4",
    "a U joins the ends": CHAIN.format(3, 9, 3) + "layout u",
    "a new station comes first": CHAIN.format(9, 1, 9) + "station A\nnew stations 1\nplace c at A",
    "a placed station has two workers": CHAIN.format(6, 6, 6) + "parallel 2\nplace c at 1",
    "what lies between tied tasks of a U": CHAIN.format(4, 9, 4) + "layout u\ntogether a, c",
    "fast operators": CHAIN.format(9, 9, 9) + "operator x 200%\noperator y\noperator z 50%",
}


@pytest.mark.parametrize("trap", TRAPS)
def test_lines_that_a_careless_checker_gets_wrong(trap):
    line = tdalbpc.loads(f"cycle 10\n{TRAPS[trap]}")
    objective = first_objective(line)
    assert strongest(line, Claim(objective, 3)).bound == optimum(Case(line, objective)) == 2
    for side, task, workers in product(("before", "after"), "abc", (1, 2)):
        steps = Step(side, "time", task, workers=workers), Step("line", "time", **{side: workers})
        assert not holds(line, Claim(objective, 3, steps=steps))
