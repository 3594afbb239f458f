"""Gets the compiled kernel: from the cache, or from a process that compiles it while the search goes on."""

import atexit
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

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

Notify = Callable[[str], None]

ready: Kernel | None = None  # the plain kernel, if compiling has failed
_build: "_Build | None" = None
_lock = threading.Lock()


class _Build:
    """The process that compiles. It outlives this run if it must, or short runs would never leave a cache."""

    def __init__(self) -> None:
        folder = cache.writable_folder()
        self.scratch = (
            None if folder else tempfile.TemporaryDirectory(prefix="tdalbpc-", ignore_cleanup_errors=True)
        )
        self.path = Path(self.scratch.name if self.scratch else str(folder)) / cache.file_name()
        self.errors = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "tdalbpc.search.native.build", self.path],
            env=os.environ | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[2]), *sys.path])},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=self.errors,
        )
        if self.scratch:  # no later run could use its work
            atexit.register(self.process.kill)

    def result(self, notify: Notify) -> Kernel:
        with self.errors:
            if code := cache.read(self.path):
                return link(code)
            self.errors.seek(0)
            lines = self.errors.read().decode(errors="replace").splitlines()
        notify(
            FAILED.format(lines[-1] if lines else f"the compiler ended with code {self.process.returncode}")
        )
        return PLAIN


def cached() -> Kernel | None:
    """The compiled kernel, if it can be had at once."""
    global ready
    with _lock:
        if not ready and not _build:
            name = cache.file_name()
            if code := next(filter(None, (cache.read(folder / name) for folder in cache.folders())), None):
                ready = link(code)
        return ready


def load(notify: Notify, wait_while: Callable[[], object] | None = None) -> Kernel:
    """The compiled kernel, or the plain one if compiling takes longer than `wait_while` allows."""
    global ready, _build
    if kernel := cached():
        return kernel
    with _lock:
        if not _build:
            try:
                _build = _Build()
            except OSError as error:
                notify(FAILED.format(error))
                ready = PLAIN
            else:
                notify(NO_CACHE if _build.scratch else COMPILING if wait_while else MEANWHILE)
    while wait_while and is_compiling() and wait_while():
        time.sleep(POLL_SECONDS)
    with _lock:
        if _build and not ready and not is_compiling():
            ready = _build.result(notify)
        return ready or PLAIN


def load_now(notify: Notify) -> Kernel:
    """The compiled kernel, however long that takes."""
    return load(notify, lambda: True)


def is_compiling() -> bool:
    return _build is not None and _build.process.poll() is None


def stop_compiling() -> None:
    """For a program that must leave no process behind. The next run then compiles afresh."""
    if _build:
        _build.process.kill()
        _build.process.wait()
