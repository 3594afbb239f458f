"""The base of every adapter whose solver is given a compiled model."""

import re
import shutil
import sys
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, ClassVar

from tdalbpc.backends.base import Backend
from tdalbpc.backends.external.claims import Claims
from tdalbpc.backends.external.session import Request, Session
from tdalbpc.backends.external.supervisor import supervise
from tdalbpc.backends.external.worker import answer
from tdalbpc.backends.process.programs import probe
from tdalbpc.errors import BackendError, InputError
from tdalbpc.formulations.model import Target
from tdalbpc.problem.job import Job

# One word or number. Any other value could hold a second option, as `cuts=--max` would for glpsol.
PLAIN_VALUE = re.compile(r"(-?\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|[A-Za-z][\w-]*|")


class ExternalBackend(Backend):
    """A solver of the compiled model. It comes as a Python package, as a program on PATH, or as either."""

    module: ClassVar[str] = ""
    distribution: ClassVar[str] = ""
    program: ClassVar[str] = ""
    version_flag: ClassVar[str] = "--version"
    target: ClassVar[Target] = "mip"
    floating_point: ClassVar[bool] = True
    answers_at_the_end: ClassVar[bool] = False  # it does not hand over plans as it finds them
    # Options that only steer or limit the search, in lower case. Any other makes the bounds claims.
    harmless_options: ClassVar[tuple[str, ...]] = ()
    # How the names of those options begin that cut off plans, or that overrule our time limit.
    refused_options: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def solve(self, session: Session) -> None:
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
        return probe([str(self.executable()), flag])

    def run(self, job: Job) -> None:
        for key, value in job.settings.solver_options.items():
            if key.lower().lstrip("-").startswith(self.refused_options):
                raise self.bad_option(key, value, "with it, the solver's proofs could not be trusted")
        if not job.seconds_left:
            return
        claims = Claims(self.name, job, self._doubt_about(job.settings.solver_options))
        supervise(partial(answer, self.solve, self._request(job)), job, claims, self.answers_at_the_end)
        claims.confirm()

    def is_harmless(self, option: str) -> bool:
        return option in self.harmless_options

    def _doubt_about(self, options: Mapping[str, str]) -> str | None:
        for key, value in options.items():
            if not (self.is_harmless(key.lower().lstrip("-")) and PLAIN_VALUE.fullmatch(str(value))):
                return f"--solver-option {key}={value} is not known to be harmless"
        return None

    def _request(self, job: Job) -> Request:
        settings = job.settings
        return Request(
            name=self.name,
            install=self.install,
            executable=self.executable(),
            target=self.target,
            floating_point=self.floating_point,
            problem=job.problem,
            presolved=job.presolved,
            start=job.ledger.balance,
            deadline=job.deadline,
            # The caller's functions cannot be pickled.
            settings=replace(settings, log=None, notify=print, solver_options=dict(settings.solver_options)),
            verbose=bool(settings.log),
        )

    def bad_option(self, key: str, value: str, reason: object = "") -> InputError:
        detail = f": {str(reason).strip()}" if reason else ""
        return InputError(f"{self.name} does not accept --solver-option {key}={value}{detail}")

    def licence_refusal(self, session: Session, message: str, *, too_large: bool) -> BackendError:
        size = f"{len(session.model.variables):,} variables and {len(session.model.rows):,} rows"
        cause = f"its licence has a size limit, and the model has {size}" if too_large else "no valid licence"
        return BackendError(
            f"{self.name} refused the job: {cause}. Use a full licence or another backend. "
            f"It said: {message.strip()}"
        )


def extra(name: str) -> str:
    quote = '"' if sys.platform == "win32" else "'"  # cmd.exe knows only double quotes
    return f"pip install {quote}tdalbpc[{name}]{quote}"


def system_package(debian_name: str, program: str) -> str:
    if sys.platform == "linux":
        return f"sudo apt install {debian_name}"
    return f"install the program {program}, and add its folder to PATH"


def typed_like(example: object, text: str) -> Any:
    """An option's text as a value of the same type as `example`, or ValueError."""
    if not isinstance(example, bool):
        return int(text) if isinstance(example, int) else float(text) if isinstance(example, float) else text
    if text.lower() not in ("true", "false", "1", "0"):
        raise ValueError("expected true or false")
    return text.lower() in ("true", "1")
