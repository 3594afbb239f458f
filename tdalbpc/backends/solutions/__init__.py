"""Reads the solution file of a run made elsewhere. The content tells the format, not the file's name.

A file may hold anything. So each parser takes its matches one at a time, and has no pattern that can scan
the same stretch of text again for every place at which it might start.
"""

import codecs
import os
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from tdalbpc.backends.solutions import glpk_raw
from tdalbpc.backends.solutions.answer import Answer, whole_numbers
from tdalbpc.backends.solutions.formats import PARSERS
from tdalbpc.errors import InputError, InvalidPlanError
from tdalbpc.formulations.names import check_fingerprint, is_telling, pieces, placed_tasks, read_balance
from tdalbpc.limits import MAX_SOLUTION_BYTES
from tdalbpc.problem import Balance, Problem

# All that we read is ASCII, and one wider character would make the whole text up to four times as large.
_TO_ASCII = bytes(range(128)) + b"?" * 128
# A plan sets at most two values for each piece. The margin leaves lesser faults to the verifier to describe.
_VALUES_PER_PIECE = 10


class Solution(NamedTuple):
    problem: Problem
    balance: Balance  # not yet checked
    has_objective: bool  # it has a value for the problem's objective, and so is of no further one's model


def read_solution(
    path: str | os.PathLike[str], problems: Sequence[Problem], compiled: Iterable[Problem] | None = None
) -> Solution:
    """The first of a spec's problems that has the file's items, and the balance in the file.

    A file without names is matched with the models of the `compiled` problems, by default the same ones.
    What the file says of optimality is left out.
    """
    text = _read(path)
    try:
        return _solution(_parse(text, compiled or problems), problems)
    except (InputError, InvalidPlanError) as error:
        raise type(error)(f"{path}: {error}") from None


def _solution(answer: Answer, problems: Sequence[Problem]) -> Solution:
    if answer.status == "infeasible":
        raise InvalidPlanError("it holds no plan: the solver reported the model as infeasible")
    if answer.status == "unknown":
        raise InvalidPlanError("it holds no plan: the solver found no integer solution, or printed none")
    check_fingerprint(problems[0], answer.values)
    values = _telling_values(answer, problems[-1])
    tasks = placed_tasks(values)
    problem = next((p for p in problems if tasks <= {item.tasks[0] for item in p.items}), problems[-1])
    return Solution(problem, read_balance(problem, values), problem.objective.name in answer.values)


def _telling_values(answer: Answer, problem: Problem) -> dict[str, int]:
    """The rest may be fractional: a long cycle time is often off by the solver's tolerance."""
    most = _VALUES_PER_PIECE * sum(len(pieces(item)) for item in problem.items)
    most += problem.floor.declared + len(problem.operators)
    telling = ((name, value) for name, value in answer.values.items() if is_telling(name, value))
    values = whole_numbers(dict(islice(telling, most + 1)))
    if len(values) > most:
        raise InvalidPlanError("it places more pieces than any plan of this spec has")
    return values


def _parse(text: str, compiled: Iterable[Problem]) -> Answer:
    if answer := glpk_raw.parse(text, compiled):
        return answer
    for parse in PARSERS:
        if answer := parse(text):
            return answer
    raise InputError(
        "this is no solution file of HiGHS, CBC, glpsol, SCIP, Gurobi, CPLEX, MiniZinc or an SMT solver"
    )


def _read(path: str | os.PathLike[str]) -> str:
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_SOLUTION_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_SOLUTION_BYTES:
        raise InputError(
            f"{path} is larger than the limit of {MAX_SOLUTION_BYTES // 2**20} MB for a solution file: "
            "have the solver write only its best solution, and only the values that are not zero"
        )
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # as PowerShell redirects output
        data = data.decode("utf-16", errors="replace").encode("ascii", errors="replace")
    return data.removeprefix(codecs.BOM_UTF8).translate(_TO_ASCII).replace(b"\r\n", b"\n").decode().lstrip()
