"""A worker process with a temporary folder, neither of which outlives its parent."""

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from tdalbpc.backends.process.channel import STOP_FILE, Channel
from tdalbpc.backends.process.cleanup import REAPING_SECONDS, Family, clean_up

Message = tuple[str, Any]
Work = Callable[[Channel], None]  # it is pickled, and called in the worker

# The clock that dates a process is coarser than time.time.
CLOCK_SLACK_SECONDS = 1.0

# Plain `python -c`, since multiprocessing would import the user's script again.
WORKER = """import sys
sys.path[:] = sys.argv[2:]
from tdalbpc.backends.process.channel import serve
serve(sys.argv[1])"""
# The guard's input ends only if the parent dies. It is a process of its own, since a thread in the
# worker would never run while a solver holds the interpreter's lock.
GUARD = """import sys
family = sys.stdin.read().split()
sys.path[:] = sys.argv[2:]
from tdalbpc.backends.process.cleanup import Family, clean_up
clean_up(sys.argv[1], Family(int(family[0]), float(family[1])) if family else None)"""


class Child:
    """The parent's end. Every line that the worker prints arrives as a "log" message."""

    def __init__(self, process: subprocess.Popen[bytes], family: Family, folder: Path) -> None:
        self.process = process
        self.family = family
        self.folder = folder
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()

    def start(self, work: Work) -> None:
        """Talk to the worker on threads, so that no pipe can block the one that watches the clock."""
        log = _in_background(self._read_log)
        _in_background(lambda: self._read_messages(log))
        _in_background(lambda: self._write(work))

    def receive(self, timeout: float) -> Message | None:
        """The next message. The last is ("exit", the exit code)."""
        try:
            return self._messages.get(timeout=timeout)
        except queue.Empty:
            return None

    def ask_to_stop(self) -> None:
        with suppress(OSError):  # the worker is killed a moment later in any case
            (self.folder / STOP_FILE).touch()

    def _write(self, work: Work) -> None:
        with suppress(OSError), _pipe(self.process.stdin) as pipe:
            pickle.dump(work, pipe)

    def _read_log(self) -> None:
        with _pipe(self.process.stderr) as pipe:
            for line in pipe:
                self._messages.put(("log", line.decode(errors="replace").rstrip()))

    def _read_messages(self, log: threading.Thread) -> None:
        with suppress(EOFError, pickle.UnpicklingError), _pipe(self.process.stdout) as pipe:
            while True:
                self._messages.put(pickle.load(pipe))
        code = self.process.wait()
        log.join(0.1)
        self._messages.put(("exit", code))


@contextmanager
def child_process(work: Work) -> Iterator[Child]:
    folder, since = tempfile.mkdtemp(prefix="tdalbpc-"), time.time() - CLOCK_SLACK_SECONDS
    with ExitStack() as stack:
        stack.callback(clean_up, folder, None)
        guard = _python(GUARD, folder, subprocess.DEVNULL)
        stack.enter_context(_pipe(guard.stdin))
        stack.callback(_end, guard)
        worker = _python(WORKER, folder, subprocess.PIPE)
        stack.callback(_end, worker)
        family = Family(worker.pid, since)
        stack.callback(clean_up, folder, family)
        # The worker starts nothing before it has its work, and ends if that never comes.
        _pipe(guard.stdin).write(b"%d %f" % family)
        _pipe(guard.stdin).flush()
        child = Child(worker, family, Path(folder))
        child.start(work)
        yield child


def _python(code: str, folder: str, output: int) -> subprocess.Popen[bytes]:
    environment = {
        **os.environ,
        **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), folder),
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONUNBUFFERED": "1",
        "PYTHONIOENCODING": "utf-8:replace",  # the log is read as UTF-8, whatever the system's code page
    }
    return subprocess.Popen(
        [sys.executable, "-c", code, folder, *map(os.path.abspath, sys.path)],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
        env=environment,
        **_away_from_the_terminal(),
    )


def _away_from_the_terminal() -> dict[str, Any]:
    """Ctrl-C, or closing the terminal, must reach the parent alone."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    # On Windows, Ctrl-C cannot interrupt a wait that has no timeout.
    with suppress(subprocess.TimeoutExpired):
        process.wait(REAPING_SECONDS)


def _pipe(pipe: IO[bytes] | None) -> IO[bytes]:
    assert pipe is not None
    return pipe


def _in_background(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread
