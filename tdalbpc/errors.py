"""The errors that we raise on purpose, each with the exit code of the command line."""

from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True)
class Span:
    """A place in a text file, counted from 1, with the text of its line."""

    file: str
    line: int
    column: int = 1
    length: int = 1
    source: str = ""
    label: str = ""


@dataclass(frozen=True)
class Fix:
    """A change to a spec that follows a hint, for an editor to offer.

    `text` replaces `length` characters of `line` from `column` on. With no column it replaces the line's
    whole statement, and with no line it is a statement to add.
    """

    title: str
    text: str
    line: int = 0
    column: int = 0
    length: int = 0


@dataclass(frozen=True)
class Diagnostic:
    """One fault. The first span is where it is; `place` stands in where there is no text line (a cell)."""

    code: str
    message: str
    spans: tuple[Span, ...] = ()
    hint: str = ""
    place: str = ""
    fixes: tuple[Fix, ...] = ()

    def __str__(self) -> str:
        span = self.spans[0] if self.spans else None
        where = f"{span.file}:{span.line}:{span.column}" if span else self.place
        text = f"error[{self.code}]: {self.message}" + (f" ({self.hint})" if self.hint else "")
        return f"{where}: {text}" if where else text


class TdalbpcError(Exception):
    exit_code: ClassVar[int] = 2


class InputError(TdalbpcError):
    """Bad input or usage, or a stated limit passed."""


class SpecError(InputError):
    """All the faults of one file."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class InfeasibleError(TdalbpcError):
    """The line has no plan, where a result cannot say so itself."""

    exit_code = 1


class InvalidPlanError(TdalbpcError):
    """A plan that was handed to us breaks the spec."""

    exit_code = 1


class BackendError(TdalbpcError):
    """The backend is missing, failed, refused the job, or gave an answer that cannot be true."""

    exit_code = 4


class BackendCrashError(BackendError):
    """The solver died. A solve that already has a verified plan returns that, with a warning."""


class TdalbpcWarning(UserWarning):
    """Something was ignored or assumed. The command line prints these to standard error."""


class StageWarning(TdalbpcWarning):
    """A step that was to improve a verified plan has failed, and the plan is returned without it."""
