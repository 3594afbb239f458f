"""Decides which of a solver's bounds may enter the ledger, and has the others checked exactly."""

import math
import time
import warnings
from dataclasses import replace

from tdalbpc.errors import TdalbpcWarning
from tdalbpc.problem.job import Job

# The search may take this long to confirm a claim, or as long as the solver took if that is more.
CONFIRMING_SECONDS = 10.0
# With less time than this, loading the search would overrun the time limit.
LOADING_SECONDS = 0.3


class Claims:
    """What one run of a solver says about plans that it did not find.

    A plan can be verified, but a bound or an "infeasible" cannot. While there is no `doubt`, they enter the
    ledger as proofs. Once there is one, they are only claims, and the ledger never sees them.
    """

    def __init__(self, solver: str, job: Job, doubt: str | None) -> None:
        self.solver = solver
        self.job = job
        self.doubt = doubt  # why the solver's word is no proof, as a clause for the user
        self._claimed: float = 0  # the highest bound under doubt; "infeasible" is infinity
        self._began = time.monotonic()

    def bound(self, bound: int) -> None:
        if self.doubt:
            self._claimed = max(self._claimed, bound)
        else:
            self.job.ledger.raise_bound(bound, self.solver)

    def infeasible(self) -> None:
        if self.doubt:
            self._claimed = math.inf
        else:
            self.job.ledger.prove_infeasible(self.solver)

    def confirm(self) -> None:
        """Let the search, which computes in integers, prove what was claimed. Warn if it does not."""
        if not self._is_proved() and self.job.seconds_left > LOADING_SECONDS:
            from tdalbpc import search

            now = time.monotonic()
            deadline = min(self.job.deadline, now + max(CONFIRMING_SECONDS, now - self._began))
            search.run(replace(self.job, deadline=deadline))
        if not self._is_proved():
            warnings.warn(self._warning(), TdalbpcWarning, stacklevel=2)

    def _is_proved(self) -> bool:
        return self.job.ledger.infeasible or self._claimed <= self.job.ledger.bound

    def _warning(self) -> str:
        value, objective = self.job.ledger.value, self.job.problem.objective
        if self._claimed == math.inf:
            claim = "that no plan exists"
        elif self._claimed == value:
            claim = f"that the plan is optimal for the objective '{objective}'"
        else:
            claim = f"a lower bound for the objective '{objective}'"
        said = f"{self.solver} claims {claim}, which is no proof because {self.doubt}."
        if value is not None and value < self._claimed:
            return f"{said} A verified plan shows that the claim is wrong, so it was ignored."
        return (
            f"{said} The exact search did not confirm the claim in time, so the result has only the bound "
            "that is sure. The backend search computes exactly, and can use the whole time limit."
        )
