"""Maps the solution file of a run made elsewhere back to a verified plan."""

from pathlib import Path

from tdalbpc.arguments import require_line
from tdalbpc.backends.solutions import read_solution
from tdalbpc.errors import InvalidPlanError
from tdalbpc.files import StrPath
from tdalbpc.limits import MAX_STATIONS
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import lift
from tdalbpc.plan import Plan
from tdalbpc.presolve import presolve
from tdalbpc.problem import station_count
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.job import Ledger
from tdalbpc.solving.question import checked_plan
from tdalbpc.solving.tidy import tidy
from tdalbpc.verifier import verify


def decode(line: Line, solution: StrPath) -> Plan:
    """The plan in a solver's solution file. It is `optimal` only if our own bound meets it."""
    require_line(line, "decode")
    # A model compiled by release 0d84582 has variables for every task of a `together` group.
    problems = [lower(line), lower(line, fused=False)] if line.together else [lower(line)]
    problem, balance = read_solution(Path(solution), problems)
    if faults := balance_violations(problem, balance):
        if balance and 1 <= min(p.station for p in balance) <= station_count(balance) <= MAX_STATIONS:
            faults = verify(line, lift(line, problem, balance)) or faults  # it has the better words
        raise InvalidPlanError("\n  ".join([f"{solution} is not a valid plan for this line:", *faults]))
    balance = tidy(problem, balance)
    ledger = Ledger(problem)
    ledger.offer(balance, "decode")
    presolved = presolve(problem, known=balance)
    ledger.raise_bound(presolved.lower_bound, "presolve", presolved.proof)
    return checked_plan(line, ledger, balance, backend="decode", found_by="decode")
