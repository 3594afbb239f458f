"""Every external solver on lines with operators."""

import pytest

import tdalbpc
from tdalbpc.backends.external.magnitude import floating_point_doubt
from tdalbpc.errors import BackendError, InputError
from tdalbpc.formulations import formulate
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve
from tests.backends.helpers import EXTERNAL, run
from tests.backends.test_conformance import assert_agrees
from tests.model.test_operators import case_with_a_plan
from tests.model.test_real_lines import OBJECTIVES


@pytest.mark.parametrize("name", EXTERNAL)
@pytest.mark.parametrize("objective", OBJECTIVES[1:])
@pytest.mark.slow
def test_agrees_with_the_oracle(name, objective):
    number = EXTERNAL.index(name)
    case, best = case_with_a_plan(objective, 200 + 10 * number)
    assert_agrees(run(name, case.problem, presolved=(number + len(objective)) % 2 == 0), best)


def with_a_slow_operator(ticks):
    return lower(tdalbpc.loads(f"task a 3\ntask b 4\noperator u\noperator v\ntime a {ticks} by v"))


def test_an_operators_own_times_count_towards_the_largest_number():
    small, large = (
        floating_point_doubt(formulate(problem, presolve(problem, enabled=False)).model)
        for problem in map(with_a_slow_operator, (50, 50_000))
    )
    assert small is None and "numbers up to 50,004" in large
    with pytest.raises(BackendError, match="Gecode's integers end"):
        run("minizinc", with_a_slow_operator(3 * 10**9))


def test_many_different_operators_make_a_model_too_large():
    tasks = "".join(f"task t{number} {number % 7 + 3}\n" for number in range(300))
    operators = "".join(f"operator w{number} {50 + number}%\n" for number in range(150))
    with pytest.raises(InputError, match="over the model size limit"):
        tdalbpc.compile(tdalbpc.loads(f"cycle 30\n{tasks}{operators}"), "smt2", optimise=0)
