"""glpsol's `-w` file, which numbers its columns. The names come from compiling the spec again."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, product

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in
from tdalbpc.errors import InputError
from tdalbpc.formulations.model import Model, Row
from tdalbpc.problem import Problem

HEAD = re.compile(r"^s (mip|bas|ipt) \d+ \d+ (\w)", re.M)
ROW, COLUMN = (re.compile(rf"^{letter} (\d+) (\S+)", re.M) for letter in "ij")


def parse(text: str, problems: Iterable[Problem]) -> Answer | None:
    if not (head := HEAD.search(text)):
        return None
    if head[1] != "mip" or head[2] not in "of":
        return Answer("infeasible" if head[2] == "n" else "unknown", {})
    rows, columns = (list(numbers(pairs_in(text, entry)).values()) for entry in (ROW, COLUMN))
    for model in _models(problems):
        if (len(model.rows), len(model.variables)) != (len(rows), len(columns)):
            continue
        for order in _column_orders(model):
            values = dict(zip(order, columns, strict=True))
            if [activity(row, values) for row in model.rows] == rows:
                return Answer("feasible", {model.variables[i].name: value for i, value in values.items()})
    raise InputError(
        "this glpsol -w file has no names, and its numbers fit no model of this spec: it belongs to another "
        "spec, to a model compiled with --then or --from (then give those here too), or to one compiled with "
        "--max-stations (then write the solution with glpsol -o)"
    )


def _models(problems: Iterable[Problem]) -> Iterator[Model]:
    from tdalbpc.formulations import formulate
    from tdalbpc.presolve import presolve

    for problem, enabled, name in product(problems, (True, False), ("tight", "paper")):
        presolved = presolve(problem, enabled=enabled)
        if not presolved.infeasible:
            with suppress(InputError):  # a model that is refused was never compiled
                yield formulate(problem, presolved, name, "mip").model


def _column_orders(model: Model) -> list[list[int]]:
    """As an MPS file lists them, and as an LP file first mentions them."""
    mentions = chain([model.objective], *(row.variables for row in model.rows))
    return [list(range(len(model.variables))), list(dict.fromkeys(mentions))]


def activity(row: Row, values: Mapping[int, float] | Sequence[float]) -> float:
    return sum(values[index] * factor for index, factor in zip(row.variables, row.coefficients, strict=True))
