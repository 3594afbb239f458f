"""Reads the solution file of a run made elsewhere. The content tells the format, not the file's name."""

import codecs
import os
from collections.abc import Sequence
from pathlib import Path

from tdalbpc.backends.solutions import cbc, cplex, glpk, glpk_raw, gurobi, highs, listing, minizinc, smt
from tdalbpc.backends.solutions.answer import Answer, whole_numbers
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.formulations.names import TELLING, placed_tasks, read_balance
from tdalbpc.problem import Balance, Problem

# The formats with the most distinct marks come first.
PARSERS = (
    cplex.parse,
    gurobi.parse,
    cbc.parse,
    glpk.parse,
    highs.parse,
    smt.parse,
    minizinc.parse,
    listing.parse,
)


def read_solution(path: str | os.PathLike[str], problems: Sequence[Problem]) -> tuple[Problem, Balance]:
    """The first of a spec's problems that has the file's items, and the balance in the file, not yet checked.

    What the file says of optimality is left out.
    """
    text = _read(path)
    try:
        answer = _parse(text, problems)
        if answer.status == "infeasible":
            raise InvalidPlanError("it holds no plan: the solver reported the model as infeasible")
        if answer.status == "unknown":
            raise InvalidPlanError("it holds no plan: the solver found no integer solution, or printed none")
        # The rest may be fractional: a long cycle time is often off by the solver's tolerance.
        values = whole_numbers(
            {name: value for name, value in answer.values.items() if name.startswith(TELLING)}
        )
        tasks = placed_tasks(values)
        problem = next((p for p in problems if tasks <= {item.tasks[0] for item in p.items}), problems[-1])
        return problem, read_balance(problem, values)
    except (InputError, InvalidPlanError) as error:
        raise type(error)(f"{path}: {error}") from None


def _parse(text: str, problems: Sequence[Problem]) -> Answer:
    if answer := glpk_raw.parse(text, problems):
        return answer
    for parse in PARSERS:
        if answer := parse(text):
            return answer
    raise InputError(
        "this is no solution file of HiGHS, CBC, glpsol, SCIP, Gurobi, CPLEX, MiniZinc or an SMT solver"
    )


def _read(path: str | os.PathLike[str]) -> str:
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    # PowerShell redirects a solver's output as UTF-16.
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    return data.decode(encoding, errors="replace").replace("\r\n", "\n").lstrip()
