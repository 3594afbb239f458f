"""How large the numbers of a model are, which decides whether a solver's arithmetic can be trusted."""

from collections.abc import Iterator
from itertools import chain

from tdalbpc.formulations.model import Model, Row

# Above this, a floating-point solver's proofs are only claims. Its tolerances are up to 1e-5 of a number,
# which is a tenth of a tick here. docs/benchmarks.md has the measurement.
LARGEST_TRUSTED = 10_000


def floating_point_doubt(model: Model) -> str | None:
    """Why a floating-point solver's bounds on this model are no proofs, if they are not."""
    if (largest := largest_number(model)) <= LARGEST_TRUSTED:
        return None
    return f"it computes in floating point and the model has numbers up to {largest:,}"


def largest_number(model: Model) -> int:
    """Of all ranges, coefficients, right-hand sides and totals to pack, ignoring signs."""
    ranges = (end for variable in model.variables for end in (variable.lower, variable.upper))
    rows = chain.from_iterable((*row.coefficients, row.bound) for row in _rows(model))
    totals = (sum(packing.sizes) for packing in model.packings)
    return max(map(abs, chain(ranges, rows, totals)))


def largest_sum(model: Model) -> int:
    """The most that a solver can reach while it adds up one constraint."""
    reach = [max(-variable.lower, variable.upper) for variable in model.variables]
    sums = (
        abs(row.bound) + sum(abs(c) * reach[i] for i, c in zip(row.variables, row.coefficients, strict=True))
        for row in _rows(model)
    )
    return max(chain([largest_number(model)], sums))


def _rows(model: Model) -> Iterator[Row]:
    return chain(model.rows, *(choice.rows for choice in model.choices))
