"""A solve in a thread of its own, so that the user can go on working."""

import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from tdalbpc.errors import SpecError, TdalbpcError
from tdalbpc.line import Line
from tdalbpc.solving.solve import Progress

Result = TypeVar("Result")


class BackgroundSolve(Generic[Result]):
    """`work` is a function such as `solve`, with its options. A job ends with a result or an error."""

    def __init__(self, title: str, line: Line, work: Callable[..., Result]) -> None:
        self.title, self.line = title, line
        self.progress: Progress | None = None
        self.remark = ""
        self.result: Result | None = None
        self.error = "the solver failed: see the terminal"  # Python prints what we did not expect
        self.stop = threading.Event()
        self._began = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=[work])
        self._thread.start()

    @property
    def is_done(self) -> bool:
        return not self._thread.is_alive()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def wait(self) -> None:
        self._thread.join()

    def _run(self, work: Callable[..., Result]) -> None:
        try:
            self.result = work(self.line, progress=self._advance, notify=self._note, stop=self.stop)
        except SpecError as error:
            self.error = error.diagnostics[0].message
        except TdalbpcError as error:
            self.error = str(error)

    def _advance(self, progress: Progress) -> None:
        self.progress = progress

    def _note(self, remark: str) -> None:
        self.remark = remark
