"""What a backend is given, and the ledger through which it answers."""

import os
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tdalbpc.errors import BackendError, InputError
from tdalbpc.problem import Balance, Presolved, Problem, Proof
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.clock import Clock
from tdalbpc.problem.presolved import SOLVER


class Found(NamedTuple):
    balance: Balance
    by: str  # the backend, or "presolve"


def machine_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


NO_PRESOLVE, PRESOLVE, STRENGTHEN = LEVELS = range(3)  # -O0, -O1 and -O2


def level_of(optimise: int | None, presolve: bool = True) -> int:
    """The level that a caller asks for, in either spelling."""
    if optimise is None:
        return STRENGTHEN if presolve else NO_PRESOLVE
    if optimise not in LEVELS:
        raise InputError(f"there is no level -O{optimise}: use 0, 1 or 2")
    if optimise and not presolve:
        raise InputError(f"--no-presolve is level -O0, so it cannot stand beside -O{optimise}")
    return optimise


@dataclass(frozen=True)
class Settings:
    threads: int = 1
    seed: int = 0
    memory_limit: int = 2 * 2**30  # bytes
    formulation: str = "tight"
    presolve: bool = True
    strengthen: bool = True  # after presolve, for a solver of a model
    solver_options: Mapping[str, str] = field(default_factory=dict)
    keep: Path | None = None
    log: Callable[[str], None] | None = None  # takes the solver's own log, a line at a time
    notify: Callable[[str], None] = lambda message: None  # takes remarks for the user, such as "compiling"
    clock: Clock = field(default_factory=Clock)  # only the built-in search can run by any but the wall clock


class Ledger:
    """The best verified plan and the best bound of one problem. Safe to call from any thread.

    Nothing enters unverified, and a claim that contradicts a verified plan raises `BackendError`.
    """

    def __init__(self, problem: Problem, on_change: Callable[["Ledger"], None] | None = None) -> None:
        self.problem = problem
        self.balance: Balance | None = None
        self.value: int | None = None
        self.found_by: str | None = None
        self.bound = 0
        self.undivided_bound = 0  # of the plans that divide nothing; it only saves looking for one
        self.proved_by: str | None = None
        self.proof: Proof | None = None
        self.infeasible = False
        self._on_change = on_change
        self._lock = threading.RLock()

    @property
    def settled(self) -> bool:
        return self.infeasible or self.value == self.bound

    @property
    def best(self) -> Found:
        """For callers who know that there is a plan."""
        assert self.balance and self.found_by
        return Found(self.balance, self.found_by)

    def offer(self, balance: Balance, source: str, *, wins_ties: bool = False) -> None:
        """Keep a plan if it is better, or as good with fewer pieces, or presolve's equal from a backend."""
        if faults := balance_violations(self.problem, balance):
            raise BackendError(f"{source} returned an invalid plan, which was discarded: {faults[0]}")
        value = self.problem.value(balance)
        with self._lock:
            if self.infeasible:
                raise self._contradiction(self.proved_by, "that the line is infeasible", source, value)
            if value < self.bound:
                error = self._contradiction(self.proved_by, f"a lower bound of {self.bound}", source, value)
                self.bound, self.proved_by, self.proof = 0, None, None  # the plan in hand may yet be returned
                raise error
            rank = (value, balance.pieces, source == "presolve")
            held = self.balance and (self.value, self.balance.pieces, self.found_by == "presolve")
            if not held or rank < held or (wins_ties and rank == held):
                self.balance, self.value, self.found_by = balance, value, source
                self._changed()

    def raise_bound(self, bound: int, source: str, proof: Proof = SOLVER) -> None:
        """Record that no plan has a value below `bound`. The first to prove a bound keeps the credit."""
        with self._lock:
            if self.value is not None and bound > self.value:
                raise self._contradiction(source, f"a lower bound of {bound}", self.found_by, self.value)
            if not self.infeasible and (bound > self.bound or self.proved_by is None):
                self.bound, self.proved_by, self.proof = max(bound, 0), source, proof
                self._changed()

    def prove_infeasible(self, source: str, proof: Proof = SOLVER) -> None:
        """Record that the problem has no plan at all."""
        with self._lock:
            if self.value is not None:
                raise self._contradiction(source, "that the line is infeasible", self.found_by, self.value)
            if not self.infeasible:
                self.infeasible, self.proved_by, self.proof = True, source, proof
                self._changed()

    def _changed(self) -> None:
        if self._on_change:
            self._on_change(self)

    def _contradiction(
        self, claimant: str | None, claim: str, finder: str | None, value: int
    ) -> BackendError:
        return BackendError(
            f"{claimant} claims {claim}, which contradicts a verified plan from {finder} "
            f"({self.problem.objective}: {value})"
        )


@dataclass(frozen=True)
class Job:
    """One run of one backend. The ledger already holds what presolve found: its plan is the warm start."""

    problem: Problem
    presolved: Presolved
    ledger: Ledger
    deadline: float  # on the settings' clock
    settings: Settings = field(default_factory=Settings)
    stop: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - self.settings.clock.now())
