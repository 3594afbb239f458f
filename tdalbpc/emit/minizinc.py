"""One self-contained MiniZinc file."""

from collections.abc import Iterator

from tdalbpc.emit.templating import linear_sum, render
from tdalbpc.formulations.model import Model


def mzn(model: Model) -> Iterator[str]:
    return render(
        "mzn.j2",
        model,
        condition=lambda row: f"{linear_sum(model, row, '*')} {row.sense} {row.bound}",
        names=lambda variables: [model.variables[variable].name for variable in variables],
    )
