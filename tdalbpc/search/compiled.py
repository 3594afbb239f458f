"""The kernel, compiled by Numba. Its cache falls back on the user's own folder if ours is read-only."""

import hashlib
import inspect
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tdalbpc.line import Line, Task
from tdalbpc.problem import Problem
from tdalbpc.problem.job import Job
from tdalbpc.search import steps
from tdalbpc.search.beam import PLAIN, Kernel, search
from tdalbpc.search.kernel import arrays, children, knapsack, loads, menu
from tdalbpc.search.side import BLENDS, Side
from tdalbpc.search.steps import Array

COMPILING = "Compiling the search. This happens once, and takes 10 to 20 s."
MEANWHILE = "Compiling the search in the background, once. For the next 10 to 20 s it is much slower."

ready: Kernel | None = None
_helper: subprocess.Popen[bytes] | None = None
_lock = threading.Lock()


class _NotCachedError(BaseException):
    """Passes through Numba, which catches Exception."""


def load(job: Job, patient: bool) -> Kernel | None:
    """The compiled kernel, or the plain one while another process compiles. None if the job ends first."""
    outcome: list[Kernel | Exception] = []

    def work() -> None:
        try:
            with _lock:
                outcome.append(ready or _fetch(job, patient))
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=work, daemon=True)  # compiling cannot be interrupted
    thread.start()
    while thread.is_alive() and job.seconds_left:
        thread.join(0.05)
    if outcome and isinstance(error := outcome[0], Exception):
        raise error
    return next((kernel for kernel in outcome if isinstance(kernel, Kernel)), None)


def load_now(notify: Callable[[str], None]) -> Kernel:
    """The compiled kernel, however long that takes."""
    global ready
    with _lock:
        ready = ready or _compile(notify, wait=True)
    return ready


def is_compiling() -> bool:
    return _helper is not None and _helper.poll() is None


def _fetch(job: Job, patient: bool) -> Kernel:
    global ready, _helper
    if is_compiling() and not patient:
        return PLAIN
    try:
        ready = _compile(job.settings.notify, wait=patient or _helper is not None)
    except _NotCachedError:
        # The helper outlives this run if it must, or short runs would never leave a cache.
        job.settings.notify(MEANWHILE)
        null, root = subprocess.DEVNULL, Path(__file__).parents[2]
        _helper = subprocess.Popen(
            [sys.executable, "-m", __name__], cwd=root, stdin=null, stdout=null, stderr=null
        )
        return PLAIN
    return ready


def _compile(notify: Callable[[str], None], wait: bool) -> Kernel:
    from numba.core import event

    kernel, cached = _dispatchers()
    messages = [COMPILING]

    def announce(_: object) -> None:
        if cached and not wait:
            raise _NotCachedError
        if messages:
            notify(messages.pop())

    listener = event.RecordingListener()
    listener.on_start = announce
    with event.install_listener("numba:compile", listener):
        side, one = Side(Problem(Line((Task("a", 1),), cycle=1)), 1, False, None), np.ones(1, np.int64)
        search(kernel, side, side.aim(1, BLENDS[0], 0), 1, 1, lambda: True)
        kernel.best_load(one, one, np.zeros((2, 2), np.int32), np.zeros(1, np.bool_))
    return kernel


def _copy(row: Array, source: Array) -> None:
    for cell in range(len(row)):
        row[cell] = source[cell]


def _improve(row: Array, source: Array, gain: int) -> None:
    for cell in range(len(row)):
        row[cell] = max(row[cell], min(np.int32(source[cell] + np.int32(gain)), np.int32(knapsack.MOST)))


@cache
def _dispatchers() -> tuple[Kernel, bool]:
    """The kernel, to be compiled or loaded at its first call, and whether it has a place for a cache."""
    from numba import njit
    from numba.extending import overload

    def register(function: Callable[..., Any], body: Callable[..., Any]) -> None:
        options = {"_nrt": False, "forceinline": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        overload(function, jit_options=options, strict=False)(lambda *_: body)

    loops: dict[Any, Any] = {knapsack.copy: _copy, knapsack.improve: _improve}
    modules = (knapsack, menu, children, loads)
    for module in modules:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register(function, loops.get(function, function))
    # Numba's cache watches this file and these closures, but not the files that they call.
    sources = "".join(map(inspect.getsource, (steps, arrays, *modules)))
    digest = int(hashlib.sha256(sources.encode()).hexdigest()[:12], 16)

    def expand(graph: Any, run: Any, level: Any, desk: Any, beam: Any, begin: int) -> int:
        return loads.expand(graph, run, level, desk, beam, begin) + 0 * digest

    def best_load(sizes: Array, values: Array, table: Array, load: Array) -> int:
        knapsack.best_load(sizes, values, table, load)
        return digest

    try:
        return Kernel(*map(njit(cache=True, nogil=True), (expand, best_load))), True
    except RuntimeError:
        return Kernel(*map(njit(nogil=True), (expand, best_load))), False


def _help() -> None:
    """Fill the cache. Of several helpers, one compiles and the others wait for it."""
    from filelock import FileLock
    from platformdirs import user_cache_path

    lock = FileLock(user_cache_path("tdalbpc") / "compile.lock")
    with suppress(OSError):
        lock.acquire(timeout=120)
    load_now(print)


if __name__ == "__main__":
    from tdalbpc.search import compiled  # the cache knows the closures by this name, not as __main__

    compiled._help()
