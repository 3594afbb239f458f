"""Runs one solver in a worker process: holds it to its limits and takes its answers."""

import math
import shutil
import time
from collections import deque
from pathlib import Path

from tdalbpc.backends.external.claims import Claims
from tdalbpc.backends.process.child import Child, Message, Work, child_process
from tdalbpc.backends.process.programs import how_it_ended
from tdalbpc.errors import BackendCrashError, BackendError, InputError
from tdalbpc.files import atomic_write
from tdalbpc.problem.job import Job

POLL_SECONDS = 0.05
MEMORY_POLL_SECONDS = 0.25
# How long a solver that has been asked to stop may take to hand over its plan.
GRACE_SECONDS = 0.4
# How long a running solver may go on once nothing is left to find or prove.
PATIENCE_SECONDS = 2.0


def supervise(work: Work, job: Job, claims: Claims, answers_at_the_end: bool) -> None:
    grace = GRACE_SECONDS if answers_at_the_end else 0.0
    try:
        with child_process(work) as child:
            try:
                failure = _Watch(job, claims, child, grace).until_the_end()
            finally:
                child.family.kill()  # Windows cannot read a file that is being replaced
                _keep_files(child.folder, job)
    except OSError as error:
        raise BackendError(f"{claims.solver} could not be run: {error}") from error
    if failure:
        raise BackendCrashError(f"{claims.solver} {failure}")


class _Watch:
    def __init__(self, job: Job, claims: Claims, child: Child, grace: float) -> None:
        self.claims = claims
        self.grace = grace
        self.job = job
        self.child = child
        self.solving = False
        self.kill_at = math.inf
        self.weigh_at = time.monotonic() + MEMORY_POLL_SECONDS
        self.last_words: deque[str] = deque(maxlen=3)
        self.failure: str | None = None

    def until_the_end(self) -> str | None:
        """How the solver broke down, if it did."""
        while time.monotonic() < self.kill_at:
            message = self.child.receive(POLL_SECONDS)
            if message and message[0] == "exit":
                return self._breakdown(message[1])
            if message:
                self._take(message)
            if self._out_of_memory():
                return f"was stopped at the memory limit of {self.job.settings.memory_limit // 2**20} MB"
            self._watch_the_clock()
        return self.failure

    def _take(self, message: Message) -> None:
        ledger, settings = self.job.ledger, self.job.settings
        match message:
            case "log", line:
                self.last_words.extend([line.strip()] if line.strip() else [])
                if settings.log:
                    settings.log(line)
            case "solving", _:
                self.solving = True
            case "plan", balance:
                ledger.offer(balance, self.claims.solver)
            case "doubt", reason:
                self.claims.doubt = self.claims.doubt or reason
            case "bound", bound:
                self.claims.bound(bound)
            case "infeasible", _:
                self.claims.infeasible()
            case "failure", text:
                self.failure = text
            case "error", error:
                raise error

    def _watch_the_clock(self) -> None:
        if not self.job.seconds_left:
            self.child.ask_to_stop()
            self.kill_at = min(self.kill_at, time.monotonic() + self.grace * self.solving)
        elif self.solving and self.job.ledger.settled:
            self.kill_at = min(self.kill_at, time.monotonic() + PATIENCE_SECONDS)

    def _out_of_memory(self) -> bool:
        if time.monotonic() < self.weigh_at:
            return False
        self.weigh_at = time.monotonic() + MEMORY_POLL_SECONDS
        return self.child.family.memory_in_use() > self.job.settings.memory_limit

    def _breakdown(self, code: int) -> str | None:
        failure = self.failure or (how_it_ended(code) if code else None)
        if failure and self.last_words:
            return f"{failure} (its last output: {' | '.join(self.last_words)[-300:]})"
        return failure


def _keep_files(folder: Path, job: Job) -> None:
    keep, problem = job.settings.keep, job.problem
    if keep is None:
        return
    tag = "" if problem.is_first_question else f"-{problem.objective}"
    try:
        keep.mkdir(parents=True, exist_ok=True)
        for path in [*folder.glob("model.*"), *folder.glob("solution.*")]:
            with (
                path.open("rb") as old,
                atomic_write(keep / f"{path.stem}{tag}{path.suffix}", binary=True) as new,
            ):
                shutil.copyfileobj(old, new)
    except OSError as error:
        raise InputError(f"cannot keep the solver's files in {keep}: {error.strerror}") from error
