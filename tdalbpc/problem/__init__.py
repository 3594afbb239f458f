"""What must be solved, in a few primitives, and the raw answer that presolve and the backends give."""

from tdalbpc.problem.balance import IN, OUT, Balance, Placement
from tdalbpc.problem.definition import Objective, Problem
from tdalbpc.problem.presolved import Presolved, Proof

__all__ = ["IN", "OUT", "Balance", "Objective", "Placement", "Presolved", "Problem", "Proof"]
