"""Restates a linear model in small numbers, exactly, for solvers that compute in floating point.

Such a solver takes 0.999999 for 1. Beside a time of 60.000001, which is 60,000,001 ticks, that hides an
overload of sixty ticks. So wide variables are written as digits, and each row with large coefficients as a
column addition with integer carries. This makes the solver's plans valid. It does not make its proofs
sound, since a chain of carries magnifies a rounding error again: they stay claims.
"""

from collections import Counter
from collections.abc import Mapping

from tdalbpc.formulations.model import Model, Row, Sense, Variable

BASE = 1000
# The loosest integrality tolerance of our solvers is 1e-5: a fifth of a tick at this size.
WIDEST = 20_000


def is_wide(model: Model) -> bool:
    return any(variable.upper > WIDEST for variable in model.variables) or any(
        max(map(abs, row.coefficients)) > WIDEST for row in model.rows
    )


class Digits:
    """The restated model has the same solutions. A wide variable leaves its name to its lowest digit."""

    def __init__(self, model: Model) -> None:
        self.variables = list(model.variables)
        self.rows: list[Row] = []
        self._digits: dict[int, list[int]] = {}
        self._carries: list[Row] = []  # each one's last variable is its carry
        for index, variable in enumerate(model.variables):
            if variable.upper > WIDEST:
                self._split_variable(index, variable)
        for row in model.rows:
            self._add(row.name, self._terms(row), row.sense, row.bound)
        # The objective's digits with their weights, highest first.
        self.objective = list(self._weighted(model.objective).items())[::-1]

    def extend(self, values: Mapping[str, int]) -> dict[str, int]:
        """A solution of the original model as one of the restated model."""
        result = dict(values)
        for index, digits in self._digits.items():
            rest = values[self.variables[index].name]
            for digit in digits:
                rest, result[self.variables[digit].name] = divmod(rest, BASE)
        for row in self._carries:
            *names, carry = (self.variables[index].name for index in row.variables)
            excess = sum(result[n] * c for n, c in zip(names, row.coefficients, strict=False)) - row.bound
            result[carry] = excess // BASE if row.sense == ">=" else -(-excess // BASE)
        return result

    def _split_variable(self, index: int, variable: Variable) -> None:
        assert variable.lower >= 0
        self.variables[index] = Variable(variable.name, 0, BASE - 1)
        digits = self._digits[index] = [index]
        while rest := variable.upper // BASE ** len(digits):
            digits.append(self._new(f"{variable.name}_digit{len(digits)}", 0, min(rest, BASE - 1)))
        self._add(f"{variable.name}_least", self._weighted(index), ">=", variable.lower)
        self._add(f"{variable.name}_most", self._weighted(index), "<=", variable.upper)

    def _weighted(self, index: int) -> dict[int, int]:
        return {digit: BASE**place for place, digit in enumerate(self._digits.get(index, [index]))}

    def _terms(self, row: Row) -> Mapping[int, int]:
        terms: Counter[int] = Counter()
        for index, coefficient in zip(row.variables, row.coefficients, strict=True):
            terms.update({digit: coefficient * weight for digit, weight in self._weighted(index).items()})
        return terms

    def _add(self, name: str, terms: Mapping[int, int], sense: Sense, bound: int) -> None:
        """BASE·H + L ≤ BASE·h + l holds exactly when some integer c has L − BASE·c ≤ l and H + c ≤ h.

        The same goes for = and ≥.
        """
        if max(map(abs, terms.values())) <= WIDEST:
            self.rows.append(Row(name, tuple(terms), tuple(terms.values()), sense, bound))
            return
        high = {index: part for index, value in terms.items() if (part := _high_part(value))}
        low = {index: part for index, value in terms.items() if (part := value - BASE * high.get(index, 0))}
        high_bound, low_bound = divmod(bound, BASE)
        ends = [(c * self.variables[i].lower, c * self.variables[i].upper) for i, c in low.items()]
        least, most = sum(map(min, ends)) - low_bound, sum(map(max, ends)) - low_bound
        label = f"carry{len(self._carries)}"
        carry = self._new(label, least // BASE, -(-most // BASE))
        self._carries.append(Row(f"{label}_row", (*low, carry), (*low.values(), -BASE), sense, low_bound))
        self.rows.append(self._carries[-1])
        self._add(name, {**high, carry: 1}, sense, high_bound)

    def _new(self, name: str, lower: int, upper: int) -> int:
        self.variables.append(Variable(name, lower, upper))
        return len(self.variables) - 1


def _high_part(value: int) -> int:
    """Rounded towards zero, so that a small negative coefficient has none."""
    return value // BASE if value >= 0 else -(-value // BASE)
