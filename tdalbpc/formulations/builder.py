"""Collects variables and constraints, and folds constants away so that no row is empty."""

from collections.abc import Iterable
from typing import NamedTuple

from tdalbpc.formulations.model import AnyOf, Distinct, Least, Model, Packing, Row, Sense, Variable

# These stand wherever a variable can.
ZERO, ONE = -1, -2

ANCHOR = "has_"  # begins the name of a row that only mentions a variable

Sum = list[tuple[int, int]]  # (coefficient, variable)


class UnsatisfiableError(Exception):
    """The model has no solution, for a reason that shows while it is being built."""


class Condition(NamedTuple):
    terms: Sum
    sense: Sense
    bound: int


def ones(variables: Iterable[int], coefficient: int = 1) -> Sum:
    return [(coefficient, variable) for variable in variables]


def minus(terms: Sum) -> Sum:
    return times(-1, terms)


def times(factor: int, terms: Sum) -> Sum:
    return [(factor * coefficient, variable) for coefficient, variable in terms]


def is_(variable: int, sense: Sense, bound: int) -> Condition:
    return Condition([(1, variable)], sense, bound)


def compare(one: int, sense: Sense, other: int, plus: int = 0) -> Condition:
    """`one` against `other + plus`."""
    return Condition([(1, one), (-1, other)], sense, plus)


def one_of(binaries: Iterable[int]) -> Condition:
    return Condition(ones(binaries), "=", 1)


def none_of(binaries: Iterable[int]) -> Condition:
    return Condition(ones(binaries), "=", 0)


def holds(total: int, sense: Sense, bound: int) -> bool:
    return {"<=": total <= bound, "=": total == bound, ">=": total >= bound, "!=": total != bound}[sense]


class Builder:
    def __init__(self, fingerprint: str) -> None:
        self.variables: list[Variable] = []
        self.rows: list[Row] = []
        self.choices: list[AnyOf] = []
        self.distinct: list[Distinct] = []
        self.minima: list[Least] = []
        self.packings: list[Packing] = []
        self.branching: list[int] = []
        self.late_branching: list[int] = []
        self.variable(fingerprint, 1, 1)

    def variable(self, name: str, lower: int = 0, upper: int = 1) -> int:
        if lower > upper:
            raise UnsatisfiableError(f"{name} would have to be at least {lower} and at most {upper}")
        self.variables.append(Variable(name, lower, upper))
        return len(self.variables) - 1

    def row(self, name: str, terms: Sum, sense: Sense, bound: int) -> None:
        row = _folded(name, terms, sense, bound)
        if not row.variables and not holds(0, sense, row.bound):
            raise UnsatisfiableError(f"the constraint {name} can never hold")
        if row.variables:
            self.rows.append(row)

    def implies(self, name: str, cause: int, *effects: int) -> None:
        """If the binary `cause` is 1, then so is one of the `effects`."""
        if cause != ZERO and ONE not in effects:
            self.row(name, [(1, cause), *ones(effects, -1)], "<=", 0)

    def any_of(self, name: str, *conditions: Condition) -> None:
        rows = [_folded(name, *condition) for condition in conditions]
        if any(not row.variables and holds(0, row.sense, row.bound) for row in rows):
            return
        if not (rows := [row for row in rows if row.variables]):
            raise UnsatisfiableError(f"the constraint {name} can never hold")
        self.choices.append(AnyOf(name, tuple(rows)))

    def model(self, objective: int, notes: Iterable[str]) -> Model:
        self._anchor_loose_variables()
        return Model(
            tuple(self.variables),
            objective,
            tuple(self.rows),
            tuple(self.choices),
            tuple(self.distinct),
            tuple(self.minima),
            tuple(self.packings),
            tuple(self.branching),
            tuple(notes),
            tuple(self.late_branching),
        )

    def _anchor_loose_variables(self) -> None:
        """Some readers drop or refuse a variable that is in no row."""
        used = {variable for row in self.rows for variable in row.variables}
        used.update(variable for choice in self.choices for row in choice.rows for variable in row.variables)
        used.update(variable for packing in self.packings for variable in packing.bins + packing.loads)
        for index, variable in enumerate(self.variables):
            if index not in used:
                self.row(f"{ANCHOR}{variable.name}", [(1, index)], ">=", variable.lower)


def _folded(name: str, terms: Sum, sense: Sense, bound: int) -> Row:
    merged: dict[int, int] = {}
    for coefficient, variable in terms:
        merged[variable] = merged.get(variable, 0) + coefficient
    merged.pop(ZERO, None)
    bound -= merged.pop(ONE, 0)
    if 0 in merged.values():
        merged = {variable: coefficient for variable, coefficient in merged.items() if coefficient}
    return Row(name, tuple(merged), tuple(merged.values()), sense, bound)
