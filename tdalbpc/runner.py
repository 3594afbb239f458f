"""Minimises one objective with one backend."""

import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from tdalbpc.backends import get_backend
from tdalbpc.errors import BackendCrashError, StageWarning, TdalbpcError, TdalbpcWarning
from tdalbpc.presolve import presolve
from tdalbpc.problem import Presolved, Problem
from tdalbpc.problem.job import Found, Job, Ledger, Settings
from tdalbpc.problem.objectives import STATIONS, WORKERS
from tdalbpc.tidying import tidy

# How long the search may look for an undivided plan as good as a divided one that it has proved optimal.
UNDIVIDED_SECONDS = 0.5
STRENGTHENING_SHARE = 0.4  # of the time, at most: the rest is for the solver that the user named
KEPT = "This is the best verified plan until then."

_FROM_CALLBACK = "tdalbpc_from_callback"
_Told = TypeVar("_Told")


@contextmanager
def keeping_plan(
    step: str, stop: threading.Event, has_plan: Callable[[], bool] = lambda: True
) -> Iterator[None]:
    """Once there is a verified plan, a step that fails costs only what it would have gained.

    Ctrl-C ends the step too, and sets `stop`.
    """
    try:
        yield
    except KeyboardInterrupt:
        stop.set()
    except Exception as error:
        if isinstance(error, Warning) or hasattr(error, _FROM_CALLBACK) or not has_plan():
            raise
        cause = error if isinstance(error, TdalbpcError) else repr(error)
        warnings.warn(f"{step} failed: {cause}\n{KEPT}", StageWarning, stacklevel=3)


def passing_errors_on(callback: Callable[[_Told], None]) -> Callable[[_Told], None]:
    """What the caller's own function raises is meant to end the solve, so `keeping_plan` lets it through."""

    def call(told: _Told) -> None:
        try:
            callback(told)
        except Exception as error:
            setattr(error, _FROM_CALLBACK, True)
            raise

    return call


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

    def searching(self, **settings: Any) -> "Runner":
        """The built-in search, with some other settings. It shows no progress."""
        return Runner("search", replace(self.settings, solver_options={}, **settings), self.stop)

    def minimise(self, problem: Problem, deadline: float, start: Found | None = None) -> Stage:
        """Run presolve and the backend. `start` is a valid plan."""
        ledger = Ledger(problem, self.on_change)
        if start:
            ledger.offer(*start)
        return self.resume(ledger, deadline)

    def resume(self, ledger: Ledger, deadline: float, prefer_undivided: bool = True) -> Stage:
        """Go on from what a ledger holds."""
        reason, problem = None, ledger.problem
        # The user who names a solver must hear if it refuses the line, or gives an answer that is false.
        is_excusable = self.backend == "search" or not problem.is_first_question
        step = f"minimising {problem.objective.meaning}"
        with keeping_plan(step, self.stop, lambda: is_excusable and ledger.balance is not None):
            presolved = self._presolve(ledger, deadline)
            reason = presolved.infeasible
            if not ledger.infeasible:
                self._run(
                    self._strengthened(Job(problem, presolved, ledger, deadline, self.settings, self.stop))
                )
        with keeping_plan("tidying the plan", self.stop):
            self._tidy(ledger)
            if prefer_undivided and not self.stop.is_set():
                self._prefer_undivided(ledger, deadline)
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

    def _strengthened(self, job: Job) -> Job:
        if self.backend == "search" or not (self.settings.presolve and self.settings.strengthen):
            return job
        from tdalbpc.search.strengthen import strengthen

        with keeping_plan("the short search of -O2", self.stop):
            deadline = self.now() + STRENGTHENING_SHARE * job.seconds_left
            return replace(job, presolved=strengthen(replace(job, deadline=deadline)))
        return job

    def _run(self, job: Job) -> None:
        if not job.seconds_left:
            return
        try:
            get_backend(self.backend).run(job)
        except BackendCrashError as crash:
            if job.ledger.balance is None:
                raise
            warnings.warn(f"{crash}\n{KEPT}", TdalbpcWarning, stacklevel=2)

    def _tidy(self, ledger: Ledger) -> None:
        # Evenness alone can gain from a division, so its caller tidies with that loss accepted.
        if ledger.balance and ledger.found_by and not ledger.problem.objective.counts_idle_time:
            ledger.offer(tidy(ledger.problem, ledger.balance), ledger.found_by, wins_ties=True)

    def _prefer_undivided(self, ledger: Ledger, deadline: float) -> None:
        """Look briefly for an equally good plan that divides nothing."""
        problem = ledger.problem
        is_divided = ledger.balance and ledger.balance.pieces > len(problem.items)
        if ledger.value is None or not is_divided or problem.objective.is_cost or not self.settings.presolve:
            return
        head_count = WORKERS if problem.workers_per_station > 1 else STATIONS
        whole = Ledger(replace(problem.held(ledger.value).undivided(), objective=head_count))
        deadline = min(deadline, self.now() + UNDIVIDED_SECONDS)
        if self.now() >= deadline or ledger.undivided_bound > ledger.value:
            return
        presolved = self._presolve(whole, deadline)
        if self.backend == "search" and not (whole.balance or whole.infeasible):
            self._run(Job(whole.problem, presolved, whole, deadline, self.settings, self.stop))
        if whole.balance and whole.found_by:
            ledger.offer(tidy(problem, whole.balance), whole.found_by)
