"""A worker process with a temporary folder, neither of which outlives its parent."""

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from tdalbpc.backends.cleanup import clean_up

Message = tuple[str, Any]

# Plain `python -c`, since multiprocessing would import the user's script again.
WORKER = "import sys; sys.path[:] = sys.argv[1:]; from tdalbpc.backends.worker import main; main()"
# The guard's input ends only if the parent dies. It is a process of its own, since a thread in the
# worker would never run while a solver holds the interpreter's lock.
GUARD = """import sys
leader = sys.stdin.read()
sys.path[:] = sys.argv[2:]
from tdalbpc.backends.cleanup import clean_up
clean_up(sys.argv[1], int(leader) if leader else None)"""


class Child:
    """The parent's end. Every line that the worker prints arrives as a "log" message."""

    def __init__(self, process: subprocess.Popen[bytes], folder: Path) -> None:
        self.process = process
        self.folder = folder
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._dismissed = threading.Event()

    def start(self, request: object) -> None:
        """Talk to the worker on threads, so that no pipe can block the one that watches the clock."""
        log = _in_background(self._read_log)
        _in_background(lambda: self._read_messages(log))
        _in_background(lambda: self._write(request))

    def receive(self, timeout: float) -> Message | None:
        """The next message. The last is ("exit", the exit code)."""
        try:
            return self._messages.get(timeout=timeout)
        except queue.Empty:
            return None

    def ask_to_stop(self) -> None:
        self._dismissed.set()

    def _write(self, request: object) -> None:
        with suppress(OSError), _pipe(self.process.stdin) as pipe:
            pickle.dump(request, pipe)
            pipe.flush()
            self._dismissed.wait()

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
def child_process(request: object) -> Iterator[Child]:
    folder = tempfile.mkdtemp(prefix="tdalbpc-")
    with ExitStack() as stack:
        stack.callback(clean_up, folder, None)
        guard = stack.enter_context(_python(GUARD, [folder], folder, subprocess.DEVNULL))
        stack.callback(guard.kill)
        worker = _python(WORKER, [], folder, subprocess.PIPE)
        stack.callback(worker.wait)
        stack.callback(clean_up, folder, worker.pid)
        # The worker starts nothing before it has its request, and ends if that never comes.
        _pipe(guard.stdin).write(b"%d" % worker.pid)
        _pipe(guard.stdin).flush()
        child = Child(worker, Path(folder))
        stack.callback(child.ask_to_stop)
        child.start(request)
        yield child


def _python(code: str, arguments: list[str], folder: str, output: int) -> subprocess.Popen[bytes]:
    """In a session of its own, so that the terminal's Ctrl-C reaches the parent alone."""
    return subprocess.Popen(
        [sys.executable, "-c", code, *arguments, *map(os.path.abspath, sys.path)],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
        env={**os.environ, "TMPDIR": folder, "OPENBLAS_NUM_THREADS": "1", "PYTHONUNBUFFERED": "1"},
        start_new_session=True,
    )


def _pipe(pipe: IO[bytes] | None) -> IO[bytes]:
    assert pipe is not None
    return pipe


def _in_background(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread
