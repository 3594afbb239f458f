"""What several commands share: options, output, progress, and the signals that stop a run."""

import re
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tdalbpc.errors import InputError
from tdalbpc.files import StrPath, atomic_write

if TYPE_CHECKING:
    from tdalbpc.solving.solve import Progress

FileArg = Annotated[Path, typer.Argument(metavar="FILE", help="The line: .tda, .alb, .IN2 or a task table.")]
NoSplitOpt = Annotated[bool, typer.Option("--no-split", help="Ignore the ways to divide tasks.")]
JsonOpt = Annotated[bool, typer.Option("--json", help="Print JSON.")]
OutputOpt = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")]
OutputsOpt = Annotated[
    list[Path] | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write to this file. May be repeated."),
]
PlanOutputsOpt = Annotated[
    list[Path] | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Save as .json, .csv, .xlsx, .html or .svg. May be repeated."
    ),
]
BackendOpt = Annotated[
    str, typer.Option("--backend", metavar="NAME", help="The solver; see `tdalbpc backends`.")
]
TimeLimitOpt = Annotated[
    float, typer.Option("--time-limit", min=0, metavar="SECONDS", help="Wall-clock limit.")
]
ThreadsOpt = Annotated[
    int | None, typer.Option("--threads", min=1, metavar="N", help="Default: the machine's cores.")
]
SeedOpt = Annotated[int, typer.Option("--seed", min=0, metavar="N", help="The solver's random seed.")]
MemoryLimitOpt = Annotated[str, typer.Option("--memory-limit", metavar="SIZE", help="Such as 500MB or 4GB.")]
JobsOpt = Annotated[
    int | None, typer.Option("--jobs", min=1, metavar="N", help="Solves at a time. Default: the cores.")
]
SchedulerOpt = Annotated[str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on Dask.")]
FormulationOpt = Annotated[str, typer.Option("--formulation", metavar="tight|paper", help="The model.")]
NoPresolveOpt = Annotated[bool, typer.Option("--no-presolve", help="The same as -O0.")]
LEVEL_FLAGS = ("-O", "--optimise", "--optimize")
OptimiseOpt = Annotated[
    int | None,
    typer.Option(
        *LEVEL_FLAGS,
        metavar="0|1|2",
        help="0: no presolve. 1: presolve. 2, the default: also price rows and a short search.",
    ),
]
FromOpt = Annotated[
    Path | None, typer.Option("--from", metavar="PLAN.json", help="Make the fewest moves from this plan.")
]
MaxMovesOpt = Annotated[
    int | None, typer.Option(min=0, metavar="N", help="With --from: move at most N tasks and operators.")
]
WorkLimitOpt = Annotated[
    float | None,
    typer.Option(
        min=0, metavar="N", help="Search for about N seconds of one core, the same way on every run."
    ),
]

INTERRUPTED = 130  # the exit code that shells give to Ctrl-C
OVERHEAD_SECONDS = 0.3
QUIET_SECONDS = 1.5  # a run shorter than this shows no progress
STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # SIGBREAK is Ctrl-Break on Windows


class Then(StrEnum):
    penalty = "penalty"
    smooth = "smooth"
    none = "none"


ThenOpt = Annotated[
    list[Then] | None,
    typer.Option(
        metavar="penalty|smooth|none",
        help="A further objective, at the best count. Repeat it in order of priority.",
    ),
]


def goals(then: list[Then] | None) -> list[str] | None:
    return [goal.value for goal in then] if then else None


def in_bytes(size: str) -> int:
    match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?([MGT])(?:I?B)?", size.strip().upper())
    if not match:
        raise InputError(f"--memory-limit {size}: give a size with its unit, such as 500MB or 4GB")
    return int(float(match[1]) * 1024 ** ("MGT".index(match[2]) + 2))


def write_text(text: str | Iterable[str], output: Path | None, inputs: Iterable[StrPath] = ()) -> None:
    chunks = [text] if isinstance(text, str) else text
    if output is None or str(output) == "-":
        sys.stdout.writelines(chunks)
        sys.stdout.flush()
    else:
        with atomic_write(output, inputs=inputs) as stream:
            stream.writelines(chunks)


def deadline_in(time_limit: float) -> float:
    """The limit is for the whole command, and starting and ending Python take some of it."""
    return time.monotonic() + time_limit - min(time_limit / 10, OVERHEAD_SECONDS)


class ProgressLine:
    """Shows best, bound and time: one rewritten line on a terminal, a line per change elsewhere."""

    def __init__(self, stop: threading.Event | None = None) -> None:
        self.stop = stop or threading.Event()
        self.done = threading.Event()
        self._state = ""
        self._live = sys.stderr.isatty()
        self._width = 0  # of the text that is on the terminal's last line

    def hooks(self) -> dict[str, Any]:
        """The keywords that tie `solve` to this."""
        return {"notify": self.notify, "progress": self.progress, "stop": self.stop}

    def progress(self, progress: "Progress") -> None:
        best = "none yet" if progress.best is None else progress.best
        choice = f"for {progress.choice}, " if progress.choice else ""
        self._state = f"{choice}{progress.objective}: best {best}, bound {progress.bound}"

    def notify(self, message: str) -> None:
        self._rewrite("")
        remark(message)

    def tick(self) -> None:
        began, shown = time.monotonic(), ""
        self.done.wait(QUIET_SECONDS)
        while not self.done.wait(0.25):
            text = f"{time.monotonic() - began:6.1f} s  {self._state}"
            self._rewrite(text)
            if not self._live and shown != self._state:
                shown = self._state
                remark(text)
        self._rewrite("")

    def _rewrite(self, text: str) -> None:
        if self._live:
            # Spaces erase the old text, because the Windows console may print an escape code as it is.
            print(f"\r{text:{self._width}}\r{text}", end="", file=sys.stderr, flush=True)
            self._width = len(text)


@contextmanager
def on_stop_signal(stop: Callable[[], None]) -> Iterator[None]:
    """Call `stop` at Ctrl-C, SIGTERM or a closed terminal, so that the run can clean up."""
    in_main = threading.current_thread() is threading.main_thread()
    signals = [getattr(signal, name) for name in STOP_SIGNALS if hasattr(signal, name)]
    # nohup asks for SIGHUP to stay ignored.
    wanted = [s for s in signals if in_main and (s == signal.SIGINT or signal.getsignal(s) != signal.SIG_IGN)]
    with ExitStack() as stack:
        for number in wanted:
            stack.callback(signal.signal, number, signal.signal(number, lambda *_: stop()))
        yield


@contextmanager
def showing_progress(stop: threading.Event | None = None) -> Iterator[ProgressLine]:
    """A signal to stop sets `stop`, so that the run gives its best plan."""
    line = ProgressLine(stop)
    ticker = threading.Thread(target=line.tick, daemon=True)
    with on_stop_signal(line.stop.set):
        ticker.start()
        try:
            yield line
        finally:
            line.done.set()
            ticker.join()


@contextmanager
def showing_count() -> Iterator[Callable[[int, int], None]]:
    """The `progress` of a sweep or a batch: a bar on a terminal, and now and then a line elsewhere."""
    bar, shown = None, time.monotonic()

    def progress(done: int, total: int) -> None:
        nonlocal bar, shown
        if sys.stderr.isatty():
            if bar is None:  # the first call tells its length
                opened = typer.progressbar(length=total, label="Solving", show_pos=True, file=sys.stderr)
                bar = stack.enter_context(opened)
            bar.update(done - bar.pos)
        elif done and time.monotonic() > shown + QUIET_SECONDS:
            shown = time.monotonic()
            remark(f"Solved {done}/{total}")

    with ExitStack() as stack:
        yield progress


def remark(message: str) -> None:
    """Tell the user something that is not the command's result."""
    typer.echo(message, err=True)
