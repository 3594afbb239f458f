"""Gets the compiled kernel: from the cache, or from a process that compiles it while the search goes on."""

import atexit
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from tdalbpc.errors import TdalbpcWarning
from tdalbpc.search.beam import PLAIN, Kernel
from tdalbpc.search.native import cache
from tdalbpc.search.native.link import link

COMPILING = "Compiling the search. This happens once, and takes about 20 s."
MEANWHILE = "Compiling the search in the background, once. For about 20 s it is much slower."
NO_CACHE = (
    "Compiling the search, which takes about 20 s. There is no folder in which to keep the result, so "
    "every run does this: set NUMBA_CACHE_DIR to one that can be written."
)
FAILED = "The search could not be compiled, so it runs in plain Python, which is far slower: {}"
POLL_SECONDS = 0.05
MOST_ATTEMPTS = 3  # a compiler that is killed again and again may be short of memory
# The exit codes of a process that was ended from outside, as opposed to one that failed or crashed.
KILLED = {-number for number in signal.Signals if number.name in ("SIGHUP", "SIGINT", "SIGKILL", "SIGTERM")}

Notify = Callable[[str], None]

ready: Kernel | None = None  # the plain kernel, if compiling has failed
_build: "_Build | None" = None
_lock = threading.Lock()


class _Build:
    """The process that compiles. It outlives this run if it must, or short runs would never leave a cache."""

    def __init__(self, attempt: int) -> None:
        self.attempt = attempt
        folder = cache.writable_folder()
        self.scratch = (
            None if folder else tempfile.TemporaryDirectory(prefix="tdalbpc-", ignore_cleanup_errors=True)
        )
        self.path = Path(self.scratch.name if self.scratch else str(folder)) / cache.file_name()
        self.errors = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "tdalbpc.search.native.build", self.path],
            env=_environment(),
            cwd=cache.PACKAGE,  # Numba would obey a .numba_config.yaml in the user's working directory
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=self.errors,
            # Out of reach of the terminal's Ctrl-C, on POSIX and on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        if self.scratch:  # no later run could use its work
            atexit.register(self.kill)

    def kill(self) -> None:
        if self.process.poll() is None and sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)  # with the process in which it tries out its code
        self.process.kill()
        self.process.wait()

    def finish(self) -> None:
        """Set `ready` from what the ended process left, unless it was killed and is worth another attempt."""
        with self.errors:
            self.errors.seek(0)
            lines = self.errors.read().decode(errors="replace").strip().splitlines()
        if code := cache.read(self.path):
            _link(code, self.path)
        elif self.process.returncode not in KILLED:
            _give_up(lines[-1] if lines else f"the compiler ended with code {self.process.returncode}")
        elif self.attempt == MOST_ATTEMPTS:
            _give_up(f"the compiler was killed {self.attempt} times")


def _environment() -> dict[str, str]:
    """Without the user's settings for Numba, which could leave slow code for every later run.

    Numba would optimise each function anew with every one that calls it, so `build` does that once instead.
    """
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    if folder := os.environ.get("NUMBA_CACHE_DIR"):
        environment["NUMBA_CACHE_DIR"] = os.path.abspath(folder)
    paths = [str(Path(__file__).parents[2]), *map(os.path.abspath, sys.path)]
    return environment | {"NUMBA_OPT": "0", "PYTHONPATH": os.pathsep.join(paths)}


def _link(code: bytes, path: Path) -> None:
    global ready
    try:
        ready = link(code, path)
    except Exception as error:  # the code ran when it was made, but this process may have other settings
        _give_up(error)


def _give_up(reason: object) -> None:
    global ready
    ready = PLAIN
    warnings.warn(FAILED.format(reason), TdalbpcWarning, stacklevel=2)


def cached() -> Kernel | None:
    """The compiled kernel, if it can be had at once."""
    with _lock:
        if not ready and not _build:
            name = cache.file_name()
            for folder in cache.folders():
                if code := cache.read(folder / name):
                    _link(code, folder / name)
                    break
        return ready


def load(notify: Notify, wait_while: Callable[[], object] | None = None) -> Kernel:
    """The compiled kernel, or the plain one if compiling takes longer than `wait_while` allows."""
    while not cached():
        _keep_compiling(notify, COMPILING if wait_while else MEANWHILE)
        if ready or not (wait_while and wait_while()):
            break
        time.sleep(POLL_SECONDS)
    return ready or PLAIN


def _keep_compiling(notify: Notify, remark: str) -> None:
    """Take the result of a compiler that has ended, and start one if there is still no kernel."""
    global _build
    with _lock:
        if ready or is_compiling():
            return
        if _build:
            _build.finish()
        if not ready:
            try:
                _build = _Build(_build.attempt + 1 if _build else 1)
            except OSError as error:
                _give_up(error)
            else:
                notify(NO_CACHE if _build.scratch else remark)


def load_now(notify: Notify) -> Kernel:
    """The compiled kernel, however long that takes."""
    return load(notify, lambda: True)


def is_compiling() -> bool:
    return _build is not None and _build.process.poll() is None


def stop_compiling() -> None:
    """For a program that must leave no process behind. The next run then compiles afresh."""
    global _build
    with _lock:
        if _build:
            _build.kill()
            _build.errors.close()
            _build = None
