"""What surrounds a long run in a terminal: its progress, and the signals that stop it."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import typer

from tdalbpc.cli.common import remark

if TYPE_CHECKING:
    from tdalbpc.solving.solve import Progress

INTERRUPTED = 130  # the exit code that shells give to Ctrl-C
OVERHEAD_SECONDS = 0.3
QUIET_SECONDS = 1.5  # a run shorter than this shows no progress
STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # SIGBREAK is Ctrl-Break on Windows


def deadline_in(time_limit: float) -> float:
    """The limit is for the whole command, and starting and ending Python take some of it."""
    return time.monotonic() + time_limit - min(time_limit / 10, OVERHEAD_SECONDS)


class Watch:
    """Shows best, bound and time: one rewritten line on a terminal, a line per change elsewhere."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.done = threading.Event()
        self._state = ""
        self._live = sys.stderr.isatty()
        self._width = 0  # of the text that is on the terminal's last line

    def hooks(self) -> dict[str, Any]:
        """The keywords that tie `solve` to this."""
        return {"notify": self.notify, "progress": self.progress, "stop": self.stop}

    def progress(self, progress: "Progress") -> None:
        best = "none yet" if progress.best is None else progress.best
        self._state = f"{progress.objective}: best {best}, bound {progress.bound}"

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
def watching() -> Iterator[Watch]:
    """Ctrl-C, SIGTERM and a closed terminal set `stop`, so that the run cleans up and gives its best plan."""
    watch = Watch()
    in_main = threading.current_thread() is threading.main_thread()
    signals = [getattr(signal, name) for name in STOP_SIGNALS if hasattr(signal, name)]
    # nohup asks for SIGHUP to stay ignored.
    wanted = [s for s in signals if in_main and (s == signal.SIGINT or signal.getsignal(s) != signal.SIG_IGN)]
    before = {number: signal.signal(number, lambda *_: watch.stop.set()) for number in wanted}
    ticker = threading.Thread(target=watch.tick, daemon=True)
    ticker.start()
    try:
        yield watch
    finally:
        watch.done.set()
        ticker.join()
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def counting(total: int) -> Iterator[Callable[[int], None]]:
    """A progress bar on a terminal, and now and then a line elsewhere. Ctrl-C ends the block quietly."""
    done, shown = 0, time.monotonic()

    def log(steps: int) -> None:
        nonlocal done, shown
        done += steps
        if time.monotonic() > shown + QUIET_SECONDS:
            shown = time.monotonic()
            remark(f"Solved {done}/{total}")

    with suppress(KeyboardInterrupt):
        if sys.stderr.isatty():
            with typer.progressbar(length=total, label="Solving", show_pos=True, file=sys.stderr) as bar:
                yield bar.update
        else:
            yield log
