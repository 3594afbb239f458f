"""Minimises one objective with one backend."""

import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

from tdalbpc.backends import get_backend
from tdalbpc.errors import BackendCrashError, TdalbpcWarning
from tdalbpc.presolve import presolve
from tdalbpc.problem import Balance, Presolved, Problem
from tdalbpc.problem.job import Job, Ledger, Settings
from tdalbpc.problem.objectives import STATIONS, WORKERS
from tdalbpc.solving.tidy import tidy

# How long the search may look for an undivided plan as good as a divided one that it has proved optimal.
UNDIVIDED_SECONDS = 0.5


@dataclass(frozen=True)
class Stage:
    """The state of a finished stage. `reason` is presolve's account of an infeasible problem."""

    ledger: Ledger
    reason: str | None = None


@dataclass(frozen=True)
class Runner:
    backend: str
    settings: Settings
    stop: threading.Event
    on_change: Callable[[Ledger], None] | None = None

    def now(self) -> float:
        return self.settings.clock.now()

    def minimise(self, problem: Problem, deadline: float, start: tuple[Balance, str] | None = None) -> Stage:
        """Run presolve and the backend. `start` is a valid plan, with the name of what found it."""
        ledger = Ledger(problem, self.on_change)
        if start:
            ledger.offer(*start)
        return self.resume(ledger, deadline)

    def resume(self, ledger: Ledger, deadline: float, prefer_undivided: bool = True) -> Stage:
        """Go on from what a ledger holds."""
        reason = None
        try:
            presolved = self._presolve(ledger, deadline)
            reason = presolved.infeasible
            self._run(Job(ledger.problem, presolved, ledger, deadline, self.settings, self.stop))
            self._tidy(ledger)
            if prefer_undivided:
                self._prefer_undivided(ledger, deadline)
        except KeyboardInterrupt:
            self.stop.set()
            self._tidy(ledger)
        return Stage(ledger, reason)

    def _presolve(self, ledger: Ledger, deadline: float) -> Presolved:
        def go_on(work: int) -> bool:
            self.settings.clock.charge(work)
            return self.now() <= deadline and not self.stop.is_set()

        found = presolve(
            ledger.problem,
            enabled=self.settings.presolve,
            known=ledger.balance,
            quick=self.backend == "search",
            go_on=go_on,
        )
        if found.infeasible:
            ledger.prove_infeasible("presolve", found.proof)
            return found
        if found.balance and found.balance != ledger.balance:
            ledger.offer(found.balance, "presolve")
        ledger.raise_bound(found.lower_bound, "presolve", found.proof)
        return found

    def _run(self, job: Job) -> None:
        if job.ledger.infeasible or not job.seconds_left:
            return
        try:
            get_backend(self.backend).run(job)
        except BackendCrashError as crash:
            if job.ledger.balance is None:
                raise
            warnings.warn(
                f"{crash}\nThis is the best verified plan until then.", TdalbpcWarning, stacklevel=2
            )

    def _tidy(self, ledger: Ledger) -> None:
        # Evenness alone can gain from a division, so its caller tidies with that loss accepted.
        if ledger.balance and ledger.found_by and not ledger.problem.objective.counts_idle_time:
            ledger.offer(tidy(ledger.problem, ledger.balance), ledger.found_by, wins_ties=True)

    def _prefer_undivided(self, ledger: Ledger, deadline: float) -> None:
        """Look briefly for an equally good plan that divides nothing."""
        problem = ledger.problem
        is_divided = ledger.balance and len(ledger.balance) > len(problem.items)
        if ledger.value is None or not is_divided or problem.objective.is_cost or not self.settings.presolve:
            return
        head_count = WORKERS if problem.workers_per_station > 1 else STATIONS
        whole = Ledger(replace(problem.held(ledger.value).undivided(), objective=head_count))
        deadline = min(deadline, self.now() + UNDIVIDED_SECONDS)
        if self.now() >= deadline or ledger.undivided_bound > ledger.value:
            return
        presolved = self._presolve(whole, deadline)
        if self.backend == "search" and not whole.balance:
            self._run(Job(whole.problem, presolved, whole, deadline, self.settings, self.stop))
        if whole.balance and whole.found_by:
            ledger.offer(tidy(problem, whole.balance), whole.found_by)
