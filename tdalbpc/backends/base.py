"""The one interface behind which every solver stands."""

import re
import shutil
import signal
import subprocess
from abc import ABC, abstractmethod
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from tdalbpc.errors import BackendError, InputError
from tdalbpc.problem import Balance, Presolved, Problem
from tdalbpc.problem.job import Job, Settings

if TYPE_CHECKING:
    from tdalbpc.backends.session import Session

PROBE_SECONDS = 5


class Backend(ABC):
    name: str
    install: str  # the command that brings the solver

    @abstractmethod
    def available(self) -> bool:
        """Whether the solver is there. This is quick, and never loads the solver into this process."""

    @abstractmethod
    def version(self) -> str:
        """The version of an available solver."""

    @abstractmethod
    def run(self, job: Job) -> None:
        """Answer through `job.ledger`, and return once the job has no seconds left."""


class ExternalBackend(Backend):
    """A solver of the compiled model. It comes as a Python package, as a program on PATH, or as either."""

    module: ClassVar[str] = ""
    distribution: ClassVar[str] = ""
    program: ClassVar[str] = ""
    version_flag: ClassVar[str] = "--version"
    target: ClassVar[Literal["mip", "cp", "smt"]] = "mip"
    floating_point: ClassVar[bool] = True
    answers_at_the_end: ClassVar[bool] = False  # it does not hand over plans as it finds them
    # How the names of those options begin that would make a false "infeasible" or "optimal" look true.
    refused_options: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def solve(self, session: "Session") -> None:
        """Minimise `session.model` and tell the session what is found. This runs in the worker process."""

    def available(self) -> bool:
        return self.has_module() or self.executable() is not None

    def has_module(self) -> bool:
        return bool(self.module) and find_spec(self.module) is not None

    def executable(self) -> Path | None:
        found = shutil.which(self.program) if self.program else None
        return Path(found).absolute() if found else None

    def version(self) -> str:
        from importlib import metadata

        if self.has_module():
            try:
                return metadata.version(self.distribution or self.module)
            except metadata.PackageNotFoundError:
                return "unknown"
        number = re.search(r"\d+(\.\d+)+", self.ask(self.version_flag))
        return number.group() if number else "unknown"

    def ask(self, flag: str) -> str:
        """What the program prints for a flag, or nothing if it fails or hangs."""
        try:
            return subprocess.run(
                [str(self.executable()), flag],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=PROBE_SECONDS,
                check=False,
            ).stdout.decode(errors="replace")
        except (OSError, subprocess.TimeoutExpired):
            return ""

    def run(self, job: Job) -> None:
        from tdalbpc.backends.supervisor import supervise

        for key, value in job.settings.solver_options.items():
            if key.lower().lstrip("-").startswith(self.refused_options):
                raise self.bad_option(key, value, "with it, the solver's proofs could not be trusted")
        supervise(self, job)

    def bad_option(self, key: str, value: str, reason: object = "") -> InputError:
        detail = f": {str(reason).strip()}" if reason else ""
        return InputError(f"{self.name} does not accept --solver-option {key}={value}{detail}")

    def licence_refusal(self, session: "Session", message: str, *, too_large: bool) -> BackendError:
        size = f"{len(session.model.variables):,} variables and {len(session.model.rows):,} rows"
        cause = f"its licence has a size limit, and the model has {size}" if too_large else "no valid licence"
        return BackendError(
            f"{self.name} refused the job: {cause}. Use a full licence or another backend. "
            f"It said: {message.strip()}"
        )


@dataclass(frozen=True)
class Request:
    """The part of a job that travels to the worker process."""

    backend: ExternalBackend
    problem: Problem
    presolved: Presolved
    start: Balance | None
    deadline: float  # time.monotonic is one clock for all processes of a machine
    settings: Settings
    verbose: bool


class Breakdown(Exception):
    """The solver crashed or left no usable answer. What it found before still stands."""


def how_it_ended(code: int) -> str:
    if code >= 0:
        return f"failed with exit code {code}"
    cause = ", perhaps for lack of memory" if -code == signal.SIGKILL else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){cause}"


def extra(name: str) -> str:
    return f"pip install 'tdalbpc[{name}]'"


def typed_like(example: object, text: str) -> Any:
    """An option's text as a value of the same type as `example`, or ValueError."""
    if not isinstance(example, bool):
        return int(text) if isinstance(example, int) else float(text) if isinstance(example, float) else text
    if text.lower() not in ("true", "false", "1", "0"):
        raise ValueError("expected true or false")
    return text.lower() in ("true", "1")
