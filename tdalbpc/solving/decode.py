"""Maps the solution file of a run made elsewhere back to a verified plan."""

from pathlib import Path

from tdalbpc.backends.solutions import read_solution
from tdalbpc.errors import InvalidPlanError
from tdalbpc.files import StrPath
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.presolve import presolve
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.job import Ledger
from tdalbpc.solving.question import checked_plan, first_problem
from tdalbpc.solving.tidy import tidy


def decode(line: Line, solution: StrPath) -> Plan:
    """The plan in a solver's solution file. It is `optimal` only if our own bound meets it."""
    problem = first_problem(line)
    balance = read_solution(Path(solution), line)
    if faults := balance_violations(problem, balance):
        raise InvalidPlanError("\n  ".join([f"{solution} is not a valid plan for this line:", *faults]))
    balance = tidy(problem, balance)
    ledger = Ledger(problem)
    ledger.offer(balance, "decode")
    presolved = presolve(problem, known=balance)
    ledger.raise_bound(presolved.lower_bound, "presolve", presolved.proof)
    return checked_plan(ledger, balance, backend="decode", found_by="decode")
