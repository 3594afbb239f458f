"""glpsol's `-w` file, which numbers its columns. The names come from compiling the spec again."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from tdalbpc.backends.solutions.answer import Answer, numbers, pairs_in
from tdalbpc.errors import InputError
from tdalbpc.formulations.builder import ANCHOR
from tdalbpc.formulations.model import Model, Row
from tdalbpc.formulations.names import FINDINGS
from tdalbpc.limits import MAX_STATIONS
from tdalbpc.problem import Presolved, Problem

HEAD = re.compile(r"^s (mip|bas|ipt) \d+ \d+ (\w)", re.M)
ROW, COLUMN = (re.compile(rf"^{letter} (\d+) (\S+)", re.M) for letter in "ij")


def parse(text: str, problems: Iterable[Problem]) -> Answer | None:
    if not (head := HEAD.search(text)):
        return None
    if head[1] != "mip" or head[2] not in "of":
        return Answer("infeasible" if head[2] == "n" else "unknown", {})
    rows, columns = (list(numbers(pairs_in(text, entry)).values()) for entry in (ROW, COLUMN))
    for model, has_prices in _models(problems, rows):
        # Price rows follow all others but the anchors, and the file alone knows how many there are.
        known = [row for row in model.rows if not (has_prices and row.name.startswith(ANCHOR))]
        if len(model.variables) != len(columns) or not (has_prices or len(known) == len(rows)):
            continue
        for order in _column_orders(model):
            values = dict(zip(order, columns, strict=True))
            if [activity(row, values) for row in known] == rows[: len(known)]:
                return Answer("feasible", {model.variables[i].name: value for i, value in values.items()})
    raise InputError(
        "this glpsol -w file has no names, and its numbers fit no model of this spec: it belongs to another "
        "spec, to a model compiled with --then or --from (then give those here too), or to one compiled with "
        "--max-stations (then write the solution with glpsol -o)"
    )


def _models(problems: Iterable[Problem], rows: Sequence[float]) -> Iterator[tuple[Model, bool]]:
    """Those of each level, and whether the compiled one may have had price rows besides."""
    from tdalbpc.formulations import FORMULATIONS, formulate

    for problem in problems:
        for presolved in _findings(problem, rows):
            for name in () if presolved.infeasible else FORMULATIONS:
                with suppress(InputError):  # a model that is refused was never compiled
                    yield formulate(problem, presolved, name, "mip").model, presolved.is_strengthened


def _findings(problem: Problem, rows: Sequence[float]) -> Iterator[Presolved]:
    """What a model was built on: presolve at -O1 and at -O0, and at -O2 what its first rows state."""
    from tdalbpc.presolve import presolve

    yield presolve(problem)
    yield (plain := presolve(problem, enabled=False))
    stated = [int(value) for value in rows[: len(FINDINGS)] if 0 <= value < math.inf]
    if len(stated) == len(FINDINGS):
        horizon, cycle, workers, bound = stated
        if 1 <= horizon <= max(MAX_STATIONS, plain.horizon) and 1 <= cycle <= plain.cycle:
            found = presolve(replace(problem, cycle=cycle), enabled=False, max_stations=horizon)
            yield replace(found, workers=workers or None, lower_bound=bound, is_strengthened=True)


def _column_orders(model: Model) -> list[list[int]]:
    """As an MPS file lists them, and as an LP file first mentions them."""
    mentions = chain([model.objective], *(row.variables for row in model.rows))
    return [list(range(len(model.variables))), list(dict.fromkeys(mentions))]


def activity(row: Row, values: Mapping[int, float] | Sequence[float]) -> float:
    return sum(values[index] * factor for index, factor in zip(row.variables, row.coefficients, strict=True))
