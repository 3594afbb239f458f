"""Why a line with operators has no plan, and what would help."""

import random
import re
from dataclasses import replace

import pytest

from tdalbpc import dumps, loads, retime, solve
from tdalbpc.explaining.overlong import overlong_faults, overlong_tasks, ways_out
from tdalbpc.explaining.relaxing import constraints, only
from tdalbpc.explaining.stranded import stranded_reason, unshared_reason
from tests.cases import Case
from tests.generate_operators import operator_case
from tests.oracle import optimum

THREE = "cycle 10\ntask a 9\ntask b 9\ntask c 6\noperator p\noperator q 90%\n"


def has_plan(line):
    return optimum(Case(line, "workers" if line.cycle else "cycle")) is not None


def lines(objective, seeds):
    return [loads(dumps(operator_case(seed, objective).line)) for seed in seeds]


@pytest.mark.parametrize("objective", ["workers", "cycle"])
def test_leaving_statements_out_never_makes_a_line_harder(objective):
    for seed, line in enumerate(lines(objective, range(25))):
        if (best := optimum(Case(line, objective))) is None:
            continue
        rng, sizes = random.Random(seed), {("cycle",), ("stations",), ("workers",)}
        kept = sizes.union(*(keys for _, keys in constraints(line) if rng.random() < 0.7))
        assert optimum(Case(replace(only(line, kept), cycle=line.cycle), objective)) <= best, seed
        assert has_plan(only(line, kept - sizes)), seed
        assert not stranded_reason(line) and not unshared_reason(line) and not overlong_tasks(line)


def test_conflicts_and_remedies_are_true():
    infeasible = [line for line in lines("workers", range(11)) if not has_plan(line)]
    assert len(infeasible) > 3
    for line in infeasible:
        plan = solve(line, threads=1)
        keys = {key for conflict, keys in constraints(line) if conflict in plan.conflict for key in keys}
        assert not has_plan(only(line, keys)), dumps(line)
        if kept := re.search(r"the shortest that they can keep is ([\d.]*\d)", plan.reason):
            free = retime(replace(line, cycle=None, takt=None))
            assert str(free.in_unit(optimum(Case(free, "cycle")))) == kept[1]
        for id in re.findall(r"^  absent (\w+)$", plan.reason, re.M) * ("back this operator" in plan.reason):
            spec = [text for text in dumps(line).splitlines() if not text.startswith("absent")]
            assert has_plan(loads("\n".join(spec)).without(each.id for each in line.absent if each.id != id))


def test_each_way_out_makes_an_overlong_task_fit():
    offered = set()
    for line in lines("workers", range(80)):
        line = retime(line, cycle=max(1, int(line.cycle_time * 2 / 3)))
        tasks = overlong_tasks(line)
        assert list(overlong_faults(line, "")) == tasks
        for statements in ways_out(line, tasks).values() if tasks and not line.together else ():
            offered.add(keyword := statements[0].split()[0])
            spec = [text for text in dumps(line).splitlines() if not keyword == "cycle" == text[:5]]
            assert not overlong_tasks(loads("\n".join(spec + statements))), (dumps(line), statements)
    assert offered == {"cycle", "parallel", "split"}


def test_a_task_is_overlong_at_the_operators_own_times():
    slow = loads("cycle 10\ntask a 9\noperator w 80%\noperator v\nabsent v")
    assert "takes 11.3 at best, by 'w', and fits" in overlong_faults(slow, "")[0].message
    assert list(ways_out(slow, [0]).values()) == [["cycle 11.3"]]
    plan = solve(slow)
    assert plan.reason.endswith("Bring back 'v', who is absent.")
    assert [each.text for each in plan.conflict] == ["cycle 10", "task a 9", "operator w 80%", "absent v"]
    assert not overlong_faults(loads("cycle 10\ntask a 12\noperator w 120%"), "")


def test_a_task_that_nobody_present_can_do_is_named():
    plan = solve(loads(THREE + "skill p none for c").without("q"))
    assert plan.reason.startswith("nobody present can do task 'c': only 'q' could, who is absent.")
    assert {each.text for each in plan.conflict} == {"task c 6", "skill p none for c", "absent q"}
    assert solve(loads(THREE).without(["p", "q"])).reason == "every operator is absent"


def test_tasks_that_must_be_together_need_one_operator_for_all():
    spec = THREE.replace("10", "30", 1) + "together a, c\nskill p none for a\nskill q none for c\noperator r"
    reason = solve(loads(spec).without("r")).reason
    assert reason.startswith(
        "`together` puts 'a' and 'c' at one station, but nobody present can do both: only 'r'"
    )
    assert "  together a, c" in reason and "  absent r" in reason


def test_too_few_operators_are_told_what_they_can_keep():
    reason = solve(loads(THREE + "operator r\noperator s none\nabsent r, s")).reason
    assert reason.splitlines()[:4] == [
        "the 2 operators who are present are too few for the cycle time of 10: "
        "the shortest that they can keep is 15.",
        "Bring back this operator:",
        "  absent r",
        "With them, the line needs 3 workers.",
    ]
    assert "too few" not in solve(loads(THREE + "operator r\nstations 2")).reason


def test_the_equipment_remark_counts_operators():
    spec = """cycle 10
    station WS10 with machine pump
    station WS20 with machine press
    task oil 4 with machine pump
    task seat 4 after oil with machine press
    operator p 70%
    operator q """
    assert solve(loads(spec + "80%")).remark.endswith("too, 1 worker would do.")
    assert solve(loads(spec + "75%")).remark is None
