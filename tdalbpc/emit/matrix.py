"""Free MPS and CPLEX LP, in the subset on which their readers agree."""

from collections.abc import Iterator

from tdalbpc.emit.templating import linear_sum, render
from tdalbpc.formulations.model import Model


def mps(model: Model) -> Iterator[str]:
    return render("mps.j2", model, columns=_columns(model))


def lp(model: Model) -> Iterator[str]:
    return render("lp.j2", model, left_side=lambda row: linear_sum(model, row, " "))


def _columns(model: Model) -> Iterator[tuple[str, Iterator[tuple[str, int]]]]:
    """Each variable's name with its (row, coefficient) entries: MPS lists the matrix by column."""
    rows: list[list[str]] = [[] for _ in model.variables]
    coefficients: list[list[int]] = [[] for _ in model.variables]
    rows[model.objective].append("objective")
    coefficients[model.objective].append(1)
    for row in model.rows:
        for variable, coefficient in zip(row.variables, row.coefficients, strict=True):
            rows[variable].append(row.name)
            coefficients[variable].append(coefficient)
    for index, (name, _, _) in enumerate(model.variables):
        yield name, zip(rows[index], coefficients[index], strict=True)
