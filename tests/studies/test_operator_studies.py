"""`sweep`, `suggest` and `divide` on lines with operators."""

import warnings

import pytest

from tdalbpc import TdalbpcWarning, divide, dumps, loads, retime, solve, suggest, sweep, verify
from tdalbpc.explaining.division import division_may_help
from tdalbpc.plan import objective_value
from tests.generate_operators import operator_case
from tests.studies.test_train import best_of

SLOW_PAIR = "task a 10\ntask b 10\noperator p 75%\noperator q 75%\n"


def check_points(result, line_at):
    for point in result.points:
        line = line_at(point.given)
        for value, status, own in (
            (point.value, point.status, line),
            (point.undivided_value, point.undivided_status, line.undivided()),
        ):
            assert status == ("infeasible" if value is None else "optimal")
            assert (float("inf") if value is None else value) == best_of(own), dumps(own)
        assert point.value is None or 0 <= point.efficiency <= 1


@pytest.mark.parametrize("seed", range(8))
def test_a_sweep_agrees_with_the_oracle(seed):
    line = operator_case(seed, "workers").line
    low = int(line.cycle_time)
    check_points(sweep(line, cycle=(low, low + 3), step="1.5"), lambda cycle: retime(line, cycle=cycle))
    for count in ("stations", "workers"):
        result = sweep(line, **{count: (len(line.operators) - 1, len(line.operators) + 1)})
        check_points(result, lambda given, count=count: retime(line, **{count: int(given)}))


def test_each_point_of_a_sweep_is_rounded_as_its_own_solve():
    line = loads("task a 1\ntask b 1\ntask c 1\noperator p 75%\noperator q 75%")
    points = sweep(line, cycle=("4", "4.1"), step="0.1").points
    assert [point.value for point in points] == [2, 1]  # 3 × 1.4, and 3 × 1.34
    assert solve(retime(line, cycle=4)).workers == 2


def test_the_efficiency_of_a_sweep_counts_own_times_and_idle_heads():
    line = loads("task a 10\ntask b 10\noperator p\noperator q 50%")
    assert [point.efficiency for point in sweep(line, workers=(1, 1)).points] == [1]
    assert [point.efficiency for point in sweep(loads(SLOW_PAIR), workers=(2, 4), step=2).points] == [1, 0.5]


@pytest.mark.parametrize("objective", ["workers", "cycle"])
def test_a_suggested_division_is_real_when_pasted(objective):
    savings = 0
    for seed in range(20):
        line = operator_case(seed, objective, ()).line.undivided()
        line = retime(line, cycle=int(line.cycle_time * 3 / 4) or 1) if line.cycle else line
        found = suggest(line, "0.5" if seed % 4 == 0 else 1, threads=1)
        assert objective_value(found.before) == best_of(line)
        if found.splits:
            own, savings = loads("\n".join([dumps(line), *found.splits])), savings + 1
            assert not verify(own, found.after) and objective_value(found.after) < best_of(line)
    assert savings


def test_a_fast_operator_pays_less_of_a_penalty():
    line = loads(
        "cycle 10\ntask a 12\ntask b 12\ntask c 12\n" + "".join(f"operator {id} 200%\n" for id in "pqr")
    )
    assert division_may_help(line, solve(line), penalty=20)
    assert suggest(line, 2).after.workers == 2


def test_a_task_with_an_operators_own_time_stays_whole():
    line = loads(
        "task a 9\ntask b 9\ntask c 1\ntask d 1\ntime a 8 by q\noperator p 80%\noperator q\nabsent q"
    )
    assert suggest(line).passed_over == ("a",)
    with pytest.warns(TdalbpcWarning, match="a model or an operator"):
        divided = divide(line, 2)
    assert [text for text in dumps(divided).splitlines() if "split" in text] == [
        "split b into 5, 4 penalty 1"
    ]


def test_a_divided_line_reads_back_the_same():
    for seed in range(30):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", TdalbpcWarning)
            divided = divide(loads(dumps(operator_case(seed, "workers").line)), "1.2")
        assert loads(dumps(divided)) == divided
