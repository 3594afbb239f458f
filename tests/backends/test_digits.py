import random
from itertools import product

import pytest

from tdalbpc.backends.external.digits import Digits, is_wide
from tdalbpc.formulations.model import Model, Row, Variable


def holds(variables, rows, values):
    def total(row):
        return sum(
            values[variables[i].name] * c for i, c in zip(row.variables, row.coefficients, strict=True)
        )

    return all(lower <= values[name] <= upper for name, lower, upper in variables) and all(
        {"<=": total(row) <= row.bound, "=": total(row) == row.bound, ">=": total(row) >= row.bound}[
            row.sense
        ]
        for row in rows
    )


@pytest.mark.parametrize("sense", ["<=", "=", ">="])
@pytest.mark.parametrize("seed", range(10))
def test_the_restated_model_holds_exactly_when_the_original_does(seed, sense):
    rng = random.Random(seed)
    sizes = [rng.randint(-(10**11), 10**11) for _ in range(3)]
    variables = (*(Variable(name, 0, 1) for name in "abc"), Variable("wide", 5, 10**12))
    model = Model(variables, 3, (Row("load", (0, 1, 2, 3), (*sizes, -1), sense, -(10**11)),))
    digits = Digits(model)
    assert is_wide(model) and not is_wide(Model(tuple(digits.variables), 0, tuple(digits.rows)))
    for *chosen, off in product((0, 1), (0, 1), (0, 1), (-1000, -1, 0, 1, 1000)):
        wide = max(0, sum(size * x for size, x in zip(sizes, chosen, strict=True)) + 10**11 + off)
        values = {**dict(zip("abc", chosen, strict=True)), "wide": wide}
        extended = digits.extend(values)
        assert holds(digits.variables, digits.rows, extended) == holds(variables, model.rows, values)
        assert sum(extended[digits.variables[i].name] * weight for i, weight in digits.objective) == wide
