"""The intermediate model: bounded integer variables, constraints, and one variable to minimise.

It knows neither assembly lines nor file formats, and it can be pickled. A model for the target `mip` or
`smt` has only `rows`, with the senses <=, = and >=. One for `cp` may have the other constraints as well.

A solution is a mapping from variable names to integers. `formulations.names` turns one into a balance
without the model, whatever the formulation, target and horizon: see `read_balance` there. Every model has
a variable `spec_<fingerprint>` that is fixed at 1, so it shows even in solution files that omit zeros.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Target = Literal["mip", "cp", "smt"]
Sense = Literal["<=", "=", ">=", "!="]


class Variable(NamedTuple):
    """An integer in lower..upper, never an empty range. The name is unique, and legal in every format."""

    name: str
    lower: int
    upper: int

    @property
    def binary(self) -> bool:
        return self.lower == 0 and self.upper == 1


class Row(NamedTuple):
    """sum(coefficient * variable) `sense` bound. Variables are indices: at least one, and none twice."""

    name: str
    variables: tuple[int, ...]
    coefficients: tuple[int, ...]
    sense: Sense
    bound: int


class AnyOf(NamedTuple):
    """At least one of the rows holds."""

    name: str
    rows: tuple[Row, ...]


class Distinct(NamedTuple):
    """No two of the variables have the same value, unless that value is `exempt`."""

    name: str
    variables: tuple[int, ...]
    exempt: int


class Least(NamedTuple):
    """`result` is the least of the variables."""

    name: str
    result: int
    variables: tuple[int, ...]


class Packing(NamedTuple):
    """Item i lies in bin `bins[i]`, counted from 1, and `loads[b - 1]` is the sum of the sizes in bin b."""

    name: str
    bins: tuple[int, ...]
    sizes: tuple[int, ...]
    loads: tuple[int, ...]


@dataclass(frozen=True)
class Model:
    """Minimise `variables[objective]`. Every variable occurs in some constraint."""

    variables: tuple[Variable, ...]
    objective: int
    rows: tuple[Row, ...]
    choices: tuple[AnyOf, ...] = ()
    distinct: tuple[Distinct, ...] = ()
    minima: tuple[Least, ...] = ()
    packings: tuple[Packing, ...] = ()
    # Advice to a constraint solver: of these, fix the one with the least possible value to that value.
    branching: tuple[int, ...] = ()
    # For the reader of the file. They hold users' text as it is: the emitters make it safe.
    notes: tuple[str, ...] = ()
    # More advice: once those of `branching` are fixed, fix these in turn, each to its least value.
    late_branching: tuple[int, ...] = ()
